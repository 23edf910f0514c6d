/** Mass, moles and volume: which the plant is balanced in, and how the others convert to it. */

import { tidy } from "../../../math/arithmetic.js";
import { sum } from "../../../math/collections.js";
import { type Measure, unitOfMeasure } from "../../../plant/quantity.js";
import { connectionsOf } from "../../../units/table.js";
import { caveatOn, type Notes, noteOn, refuse } from "../imported.js";
import { roundedFractions } from "../steady-state.js";
import { measureIn, plain, type StreamRole } from "./headers.js";
import { isEmpty, roughly } from "./numbers.js";
import { type Flows, inMeasure, type TableStream } from "./streams.js";
import type { Column, Tables } from "./tables.js";
import type { ListedUnits } from "./units.js";

/** In kg/kmol, for names that can mean nothing else. */
const COMMON_MASSES = new Map(
  Object.entries({
    "h2 hydrogen": 2.016,
    helium: 4.003,
    "ch4 methane": 16.043,
    "nh3 ammonia": 17.031,
    "h2o water": 18.015,
    "carbonmonoxide co": 28.01,
    "n2 nitrogen": 28.014,
    "c2h4 ethylene": 28.054,
    "c2h6 ethane": 30.07,
    "o2 oxygen": 31.998,
    "ch3oh methanol": 32.042,
    "h2s hydrogensulfide": 34.08,
    "ar argon": 39.95,
    "co2 carbondioxide": 44.009,
    "c3h8 propane": 44.097,
    "c2h5oh ethanol": 46.069,
    "c6h6 benzene": 78.114,
    toluene: 92.141,
  }).flatMap(([names, mass]) => names.split(" ").map((name) => [name, mass] as const)),
);

/**
 * Leaves one column of flows in use. Mass always balances. Volume is taken only for liquids whose vessels are sized
 * in it, and moles only where the compositions are in moles alone.
 */
export function chooseFlow(columns: Column<StreamRole>[], { units }: Tables, notes: Notes): Flows {
  const flows = columns.filter(({ role, cells }) => role === "flow" && !cells.every(isEmpty));
  for (const column of flows)
    column.measure ??= measureIn(
      "",
      column.cells.map(({ unit, text }) => unit ?? text.replace(/^\S+ ?/, "")).find(Boolean),
    );
  if (
    flows.length < 2 ||
    new Set(flows.map(({ measure }) => measure)).size < flows.length ||
    !flows.every(({ measure }) => measure)
  ) {
    return { columns: flows, measure: flows[0]?.measure };
  }
  const sized = units.flat().find(({ role }) => role === "volume");
  const ofSizes = sized && (unitOfMeasure(sized.unit ?? "m3")?.dimension ?? "volume");
  const measures = new Set(columns.flatMap(({ component, measure }) => (component && measure) || []));
  const hasGas = columns.some(({ role, cells }) =>
    cells.some((cell) =>
      role === "phase" ? /^[vg]|gas|mix/i.test(cell.text) : role === "vapourFraction" && roughly(cell) > 0,
    ),
  );
  const wishes = [
    ofSizes === "volume" && (hasGas || measures.size > 0) ? undefined : ofSizes,
    !measures.has("mass") && measures.has("moles") && "moles",
    "mass",
    "moles",
  ];
  const chosen = wishes.map((wish) => flows.find(({ measure }) => measure === wish)).find(Boolean) ?? flows[0];
  for (const column of flows) if (column !== chosen) column.role = undefined;
  notes.assumed.push(`Of the columns of flows, "${chosen.title.text}" is used.`);
  return { columns: flows, measure: chosen.measure };
}

/** From the stream with most of each component, among those given both by mass and in moles. */
function molarMassesOf(streams: TableStream[]): Map<string, number> {
  const best = new Map<string, { share: number; mass: number }>();
  for (const {
    compositions,
    flows: { mass, moles },
  } of streams) {
    const byMass = new Map(Object.entries(compositions.get("mass") ?? {}));
    for (const [name, share] of Object.entries(compositions.get("moles") ?? {})) {
      const w = byMass.get(name);
      if (mass && moles && w && share > (best.get(name)?.share ?? 0))
        best.set(name, { share, mass: (mass * w) / (moles * share) });
    }
  }
  return new Map([...best].map(([name, { mass }]) => [name, tidy(mass, 5)]));
}

/** Gives each stream its composition in the measure of the flows. `isSound` is false where that cannot be done. */
export function convertCompositions(
  streams: TableStream[],
  measure: Measure | undefined,
  notes: Notes,
): { molarMass: Map<string, number>; isSound: boolean } {
  const molarMass = molarMassesOf(streams);
  const [common, unknown]: string[][] = [[], []];
  const other = measure === "moles" ? "mass" : "moles";
  let doubted: Measure | undefined;
  for (const stream of streams) {
    const { compositions } = stream;
    const [[given, first] = []] = compositions;
    stream.composition = compositions.get(measure) ?? compositions.get(undefined);
    if (stream.composition || !first) continue;
    stream.composition = first;
    const fractions = Object.entries(compositions.get(other) ?? {});
    if (!measure || Object.keys(first).length < 2) continue;
    // A gas has the same fractions by volume as in moles, and nothing here converts those of a liquid.
    if (measure === "volume" || fractions.length === 0) {
      if (stream.phase !== "vapor" || measure === "mass" || given === "mass") doubted = given;
      continue;
    }
    for (const [name] of fractions.filter(([name]) => !molarMass.has(name))) {
      const mass = COMMON_MASSES.get(plain(name));
      if (mass) molarMass.set(name, mass);
      (mass ? common : unknown).push(name);
    }
    // Fractions that do not add up are left as they are, to be refused.
    if (fractions.some(([name]) => !molarMass.has(name)) || Math.abs(sum(fractions.map(([, x]) => x)) - 1) > 0.005)
      continue;
    const power = measure === "mass" ? 1 : -1;
    stream.composition = roundedFractions(
      fractions.map(([name, x]) => [name, x * (molarMass.get(name) as number) ** power]),
      8,
    );
  }
  const word = (of?: Measure): string => (of === "moles" ? "mole" : String(of));
  const mismatch = (given?: Measure): string => `The table has ${word(given)} fractions and ${word(measure)} flows`;
  noteOn(notes, common, `${mismatch(other)}. They are converted with the usual molar masses of`);
  const fix = "Give the flows and the fractions in the same measure.";
  caveatOn(
    notes,
    unknown,
    `${mismatch(other)}. The fractions are used unconverted, since no molar mass is known for`,
    fix,
  );
  if (doubted) notes.caveats.push({ message: `${mismatch(doubted)}. The fractions are used unconverted.`, fix });
  return { molarMass, isSound: unknown.length === 0 && !doubted };
}

/** Turns volumes into the mass or moles that fill them, and refuses to balance a gas by volume where that fails. */
export function weighVolumes(
  streams: TableStream[],
  { units }: ListedUnits,
  measure: Measure | undefined,
  notes: Notes,
): void {
  const around = connectionsOf(streams);
  const weighed: string[] = [];
  for (const [name, unit] of measure ? units : []) {
    const { inlets, outlets } = around(name);
    if (measure === "volume") {
      const gas = [...inlets, ...outlets].find(({ phase }) => phase === "vapor");
      const [into, out] = [inlets, outlets].map((ends) => sum(ends.map(({ flow }) => flow ?? Number.NaN)));
      if (gas && Math.abs(into - out) > 0.01 * into) {
        refuse(
          `The flows around ${name} are volumes, which do not balance where ${gas.name} is a gas.`,
          "Give the flows by mass or in moles.",
          gas.row.first.place,
        );
      }
      continue;
    }
    for (const key of ["volume", "drum", "sump"] as const) {
      const volume = typeof unit[key] === "string" ? inMeasure(unit[key], "amount", "volume") : undefined;
      const held = outlets.filter(({ phase, flows }) => flows.volume && (phase === "vapor") === (unit.phase === "gas"));
      const { flow, flows } =
        held.find(({ from }) => from?.port === (key === "drum" ? "top" : "bottom")) ?? held[0] ?? {};
      if (!volume || !flow || !flows?.volume) continue;
      unit[key] = `${tidy((volume * flow) / flows.volume, 6)} ${measure === "mass" ? "kg" : "kmol"}`;
      weighed.push(name);
    }
  }
  noteOn(notes, weighed, "Volumes are converted at the density of the unit's outlet:");
}
