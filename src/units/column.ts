/** A distillation column: its ports and own inputs, with or without a condenser, a reboiler and a side draw. */
import { tidy } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import { flowsOf, holdupsOf } from "../model/phases.js";
import type { OperatingPoint, Plant, Unit } from "../model/plant.js";
import type { Port, UnitSpec } from "../model/spec.js";
import { columnEquations, listsEnds, separationPerStage } from "./column-equations.js";
import {
  type Connections,
  hasLists,
  type Inventory,
  type OwnInput,
  type UnitDefinition,
  type UnitFault,
} from "./definition.js";

const DEFAULT_REFLUX_RATIO = 2;
/** From this reflux ratio on, the distillate is too small a flow to hold the drum. */
export const HIGH_REFLUX = 4;

// The pressure is usually held by the cooling, and the levels by the products; at high reflux, the drum by the reflux.
const REFLUX: OwnInput = {
  name: "reflux",
  from: "top",
  to: "bottom",
  pairings: ({ refluxRatio = 0, outlets }) => ({
    tpm: 2,
    source: refluxRatio < HIGH_REFLUX && outlets?.includes("top") ? 1 : 0,
    otherInventory: 2,
    movesComposition: true,
  }),
};
const BOILUP: OwnInput = {
  name: "boilup",
  from: "bottom",
  to: "vent",
  pairings: () => ({ tpm: 1, source: 1, otherInventory: 2, movesComposition: true }),
};
const COOLING: OwnInput = {
  name: "cooling",
  from: "vent",
  to: "top",
  pairings: () => ({ tpm: 2, source: 0, otherInventory: 2, movesComposition: false }),
};

export const column: UnitDefinition = {
  keys: ["top", "bottom", "vent", "side", "drum", "sump", "refluxRatio", "volatility", "condenser", "reboiler"],
  traits: { hasProfile: true, isCounterCurrent: true },
  inventories({ condenser, outlets }) {
    // A side draw takes liquid that would have run down to the sump.
    const draws: Port[] = outlets && !outlets.includes("side") ? [] : ["side"];
    const sump: Inventory = { variable: "sump", port: "bottom", draws, sizeKey: "sump" };
    if (condenser === false) return [{ variable: "pressure", port: "top" }, sump];
    // Where all the distillate is vapour, the drum holds the same components.
    const listFrom = outlets?.includes("vent") && !outlets.includes("top") ? "vent" : undefined;
    return [
      { variable: "pressure", port: "vent", listFrom: "top" },
      { variable: "drum", port: "top", sizeKey: "drum", listFrom },
      sump,
    ];
  },
  entry({ condenser, reboiler }, { to }, { inlets }) {
    if (condenser === false) return ["bottom"];
    if (reboiler !== false) return undefined;
    const isVapour = (port?: Port): boolean => port === "bottom" || port === "vent";
    const rises = to?.port ? isVapour(to.port) : !inlets.some((inlet) => isVapour(inlet.to?.port));
    return rises ? ["vent"] : undefined;
  },
  faults: columnFaults,
  ownInputs({ condenser, reboiler }) {
    if (condenser === false) return [{ ...BOILUP, to: "top" }];
    return reboiler === false ? [REFLUX, COOLING] : [REFLUX, BOILUP, COOLING];
  },
  nominalInputs({ refluxRatio, condenser, reboiler }, { arithmetic: { add, sub }, assume, entering, leaving }) {
    if (condenser === false) return { boilup: leaving("top") };
    const overhead = add(leaving("top"), leaving("vent"));
    // Where much is fed above the trays, the reflux must be large enough to leave some boilup.
    const needed = 1.5 * (entering("top") + entering("vent")) - overhead;
    const reflux =
      reboiler === false
        ? sub(leaving("bottom"), entering("bottom"))
        : assume((guess) => Math.max((refluxRatio ?? DEFAULT_REFLUX_RATIO * guess) * overhead, needed));
    const cooling = sub(add(reflux, leaving("top")), entering("top"));
    return { reflux, cooling, boilup: sub(add(cooling, leaving("vent")), entering("vent")) };
  },
  nominalFaults: refluxFaults,
  assumptions: [
    {
      appliesTo: ({ refluxRatio, condenser, reboiler }) =>
        refluxRatio === undefined && condenser !== false && reboiler !== false,
      sentence: (names) => `The reflux ratio of ${names} is taken as ${DEFAULT_REFLUX_RATIO}.`,
    },
    {
      appliesTo: ({ reboiler }) => reboiler === false,
      sentence: (names) =>
        `With no reboiler, the vapour of ${names} is what is fed to the bottom, or else the whole feed.`,
    },
    {
      appliesTo: ({ separation }) => separation === "none",
      sentence: (names) => `With no component lists, the feed of ${names} divides sharply, in its nominal shares.`,
    },
  ],
  dynamicKeys: ({ lists, volatility }) => [
    "trayHoldup",
    "steepness",
    ...(volatility === undefined ? ["refluxGain" as const] : []),
    "refluxLag",
    "impurity",
    ...(lists.vent?.length ? ["blanketing" as const] : []),
  ],
  equations: columnEquations,
};

function columnFaults(unit: UnitSpec, { inlets, outlets }: Connections): UnitFault[] {
  const { name, condenser, reboiler, lists } = unit;
  const faults: UnitFault[] = [];
  const report = (key: string, cause: string, remedy: string): void =>
    void faults.push({ path: ["units", name, key], cause, remedy });
  const leavesBy = (port: Port): boolean => outlets.some(({ from }) => from?.port === port);
  if (condenser === false && reboiler === false) {
    report("reboiler", `${name} has neither a condenser nor a reboiler.`, 'Make it "type: absorber".');
    return faults;
  }
  const lacking = condenser === false ? "condenser" : reboiler === false ? "reboiler" : undefined;
  const idle = (key: string, remedy = "Remove it."): void =>
    report(key, `"${key}" does not apply to ${name}, which has no ${lacking}.`, remedy);
  if (lacking && unit.refluxRatio) idle("refluxRatio", "Remove it: the flows of the streams settle the reflux.");
  if (condenser === false) {
    for (const key of ["volatility", "drum"] as const) if (unit[key]) idle(key);
    if (lists.vent) idle("vent");
  }
  if (lists.side?.length && !leavesBy("side")) {
    const remedy = `Add a stream with "from: ${name}.side", or remove the list.`;
    report("side", `${name} has a list for a side draw, but no stream leaves there.`, remedy);
  }
  if (leavesBy("side") && hasLists(unit) && !listsEnds(unit))
    report("side", `The lists of ${name} do not say what leaves at its top and bottom.`, 'Add "top" and "bottom".');
  if (condenser === false && !leavesBy("top")) {
    const remedy = `Add a stream with "from: ${name}.top".`;
    report("condenser", `${name} has no condenser, and no stream takes its vapour.`, remedy);
  }
  if (reboiler === false && inlets.every(({ to }) => to?.port === "top" || to?.port === "side")) {
    const remedy = `Add a stream with "to: ${name}.bottom".`;
    report("reboiler", `${name} has no reboiler, and no stream brings it vapour.`, remedy);
  }
  return faults;
}

function refluxFaults(unit: Unit, plant: Pick<Plant, "holdups" | "flows">, { massFlows }: OperatingPoint): UnitFault[] {
  const { name, volatility } = unit;
  const entering = flowsOf(plant, holdupsOf(plant, unit), "inflows");
  const reflux = entering.find(({ input }) => input === "reflux");
  if (!reflux) return [];
  // The balances fix the reflux of a column with no reboiler, and may ask for less than none.
  if (reflux.nominal < 0) {
    const cause = `${reflux.name} would be ${tidy(reflux.nominal, 4)}: more leaves at the top than enters as vapour.`;
    const remedy =
      "Give the flows of its vapour feed and its distillate, with the first the larger, or give it a reboiler.";
    return [{ path: ["units", name], cause, remedy }];
  }
  // Below some reflux, no number of stages gives the nominal purities.
  const fed = sum(entering.map(({ id, input }) => (input ? 0 : massFlows[id])));
  if (volatility === undefined || separationPerStage(volatility, massFlows[reflux.id], fed) > 0) return [];
  const cause = `At a volatility of ${volatility}, the reflux of ${name} is too small to separate its feed.`;
  return [
    { path: ["units", name, "volatility"], cause, remedy: "Give a larger refluxRatio, or check the volatility." },
  ];
}
