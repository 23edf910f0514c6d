/** For each saturation conflict of a design, a backup or override that can be pasted into the file. Each is judged first. */

import { takeoverWarnings } from "../check/cases.js";
import { isSound } from "../check/judge.js";
import { whySaturates } from "../check/saturation.js";
import { outcomeOf, settle } from "../check/settling.js";
import { takeoversOf } from "../check/takeovers.js";
import { groupBy, unique } from "../math/collections.js";
import { flowsOf } from "../model/phases.js";
import type { Plant } from "../model/plant.js";
import type { Override, Scheme, Structure } from "../model/spec.js";
import { inYaml } from "../plant/file/write.js";
import { isShut } from "../plant/topology.js";
import { listOf } from "../plant/wording.js";
import type { SaturationConflict } from "../rank/criterion.js";
import { bidirectionalScheme, takeoversOfScheme } from "../structure/bidirectional.js";
import { type Loop, type Wiring, wiringOf } from "../structure/wiring.js";
import type { Design, Standby } from "./result.js";

/** Beyond this many overrides in a row, bidirectional control says the same in one line. */
const LONGEST_CHAIN = 12;
/** Each scheme takes a verdict, so only this many designs, and conflicts of each, get one. */
const MOST_ADVISED = 10;

/** The valves that could back a loop up without taking another's task: the shut ones first, and then the largest. */
function spareValvesOf(plant: Plant, wiring: Wiring, { variable, valve }: Loop): string[] {
  const isBusy = (name: string): boolean =>
    name === wiring.tpm?.name || wiring.loops.some((loop) => loop.valve === name);
  if (variable.kind === "objective") {
    const isOptional = (name: string): boolean =>
      wiring.loops.some(
        (loop) => loop.valve === name && loop.variable.kind === "objective" && loop.variable.objective.mayGiveUp,
      );
    const others = [...variable.objective.pairs]
      .filter(([name, { gain }]) => name !== valve && gain !== 0)
      .map(([name]) => name);
    return [...others.filter((name) => !isBusy(name)), ...others.filter(isOptional)];
  }
  if (variable.kind !== "inventory") return [];
  // A valve that is merely too small hands over to any larger one. One at a bottleneck needs a way round it.
  const least = whySaturates(plant, valve) ? Infinity : (plant.flowByName.get(valve)?.nominal ?? 0);
  return (["outflows", "inflows"] as const)
    .flatMap((side) => flowsOf(plant, [variable.holdup], side))
    .filter(({ kind, name, nominal }) => kind === "valve" && !isBusy(name) && (nominal === 0 || nominal > least))
    .sort((a, b) => Number(b.nominal === 0) - Number(a.nominal === 0) || b.nominal - a.nominal)
    .map(({ name }) => name);
}

/** The overrides that hand a bottleneck on to a flow that can give way, one inventory after another. */
function chainFrom(plant: Plant, structure: Structure, valve: string): Scheme[] {
  const scheme = bidirectionalScheme(plant, structure);
  const { switched, structure: settled } = settle(structure, scheme, valve);
  if (switched.length === 0 || !isSound(outcomeOf(plant, settled).verdict)) return [];
  if (switched.length > LONGEST_CHAIN) return [{ bidirectional: true }];
  const seconds = new Map(takeoversOfScheme(scheme).map((each) => [each.variable, each]));
  const overrides = switched.map((name): Override => {
    const { variable, limit, valve: second } = seconds.get(name) as Override;
    return { variable, limit, valve: second };
  });
  return [{ overrides }];
}

/** From those that keep the throughput to those that cut it. */
function* candidatesFor(plant: Plant, structure: Structure, wiring: Wiring, valve: string): Generator<Scheme> {
  const loop = wiring.loops.find((each) => each.valve === valve);
  const tpm = wiring.tpm?.kind === "valve" ? wiring.tpm.name : undefined;
  if (loop) {
    for (const spare of spareValvesOf(plant, wiring, loop)) yield { backups: { [loop.name]: [spare] } };
    yield* chainFrom(plant, structure, valve);
  }
  if (tpm === undefined || tpm === valve) return;
  if (!loop) yield { overrides: [{ variable: `${valve}.flow`, limit: "high", valve: tpm }] };
  else if (loop.variable.kind === "objective") yield { backups: { [loop.name]: [tpm] } };
  else for (const limit of ["high", "low"] as const) yield { overrides: [{ variable: loop.name, limit, valve: tpm }] };
}

/** Whether the scheme acts when the valve is fully open, never raises the throughput, and passes in every case. */
function works(plant: Plant, structure: Structure, wiring: Wiring, valve: string, scheme: Scheme): boolean {
  if (scheme.bidirectional) return true;
  const whole = { ...structure, ...scheme };
  const takeovers = takeoversOf(plant, whole);
  return (
    takeovers.some(({ after, variable }) =>
      after ? after.valve === valve && after.at === "max" : variable === `${valve}.flow`,
    ) &&
    takeovers.every((each) => each.valve !== structure.tpm || each.selector === "min") &&
    takeoverWarnings(plant, whole, wiring).every(({ rule }) => rule === "relative-gain")
  );
}

/** One line of YAML for each key. */
function schemeYaml({ backups = {}, overrides = [], bidirectional }: Scheme): string[] {
  const lists = Object.entries(backups).map(([name, valves]) => `${inYaml(name)}: [${valves.map(inYaml).join(", ")}]`);
  const entries = overrides.map(
    ({ variable, limit, valve }) => `{ variable: ${inYaml(variable)}, limit: ${limit}, valve: ${inYaml(valve)} }`,
  );
  return [
    ...(lists.length > 0 ? [`backups: { ${lists.join(", ")} }`] : []),
    ...(entries.length > 0 ? [`overrides: [${entries.join(", ")}]`] : []),
    ...(bidirectional ? ["bidirectional: true"] : []),
  ];
}

function remedyOf({ loops }: Wiring, valve: string, scheme: Scheme): string {
  const { backups = {}, overrides = [] } = scheme;
  const cuts = overrides.map((each) => `${each.variable} cut back ${each.valve}`);
  const [backup] = Object.values(backups).flat();
  const lost = loops.find((loop) => loop.valve === backup);
  const advice = scheme.bidirectional
    ? "Let each inventory cut back the flow on its other side, through min-selectors"
    : cuts.length > 0
      ? `Let ${cuts.length > 2 ? `${cuts[0]}, and so on to ${overrides.at(-1)?.valve}` : listOf(cuts)}, through ${cuts.length > 1 ? "min-selectors" : "a min-selector"}`
      : `Use split-range control, so that ${backup} takes over${lost ? `, through a selector that gives up ${lost.name},` : ""}`;
  return `${advice} when ${valve} is at its limit. Add to the structure: ${schemeYaml(scheme).join(" ")}`;
}

function merged(schemes: Scheme[]): Scheme {
  const lists = schemes.flatMap((scheme) => Object.entries(scheme.backups ?? {}));
  const backups = [...groupBy(lists, ([name]) => name)].map(([name, own]) => [
    name,
    own.flatMap(([, valves]) => valves),
  ]);
  const overrides = unique(schemes.flatMap((scheme) => (scheme.overrides ?? []).map((each) => JSON.stringify(each))));
  return {
    ...(backups.length > 0 && { backups: Object.fromEntries(backups) }),
    ...(overrides.length > 0 && { overrides: overrides.map((text): Override => JSON.parse(text)) }),
    ...(schemes.some(({ bidirectional }) => bidirectional) && { bidirectional: true }),
  };
}

/** Each normally shut valve that is still free backs up the loop of an inventory next to it, if that passes the checker. */
function standbyOf(plant: Plant, structure: Structure, wiring: Wiring, taken: Scheme): Standby[] {
  const used = new Set(Object.values(taken.backups ?? {}).flat());
  const shut = plant.flows.filter((flow) => isShut(plant, flow) && !used.has(flow.name)).slice(0, MOST_ADVISED);
  return shut.flatMap(({ name: valve, from, to }) => {
    for (const loop of [from, ...to].flatMap((id) => wiring.inventoryLoops[id] ?? [])) {
      const scheme = { backups: { [loop.name]: [valve] } };
      if (!spareValvesOf(plant, wiring, loop).includes(valve)) continue;
      if (takeoverWarnings(plant, { ...structure, ...scheme }, wiring).length > 0) continue;
      return { valve, remedy: remedyOf(wiring, loop.valve, scheme), scheme };
    }
    return [];
  });
}

function advised(plant: Plant, design: Design): Design {
  const { tpm, loops, ratios, details } = design;
  if (details.conflicts.length === 0 && !plant.flows.some((flow) => isShut(plant, flow))) return design;
  const structure = { tpm, loops, ratios };
  const wiring = wiringOf(plant, structure);
  const conflicts = details.conflicts.map((conflict, at): SaturationConflict => {
    const { valve } = conflict;
    for (const scheme of at < MOST_ADVISED ? candidatesFor(plant, structure, wiring, valve) : [])
      if (works(plant, structure, wiring, valve, scheme))
        return { ...conflict, remedy: remedyOf(wiring, valve, scheme), scheme };
    return conflict;
  });
  const remedies = conflicts.flatMap(({ scheme }) => scheme ?? []);
  const standby = standbyOf(plant, structure, wiring, merged(remedies));
  const schemes = [...remedies, ...standby.map(({ scheme }) => scheme)];
  const advice = {
    conflicts,
    ...(standby.length > 0 && { standby }),
    ...(schemes.length > 0 && { scheme: merged(schemes) }),
  };
  return { ...design, details: { ...details, ...advice } };
}

export const withAdvice = (plant: Plant, designs: Design[]): Design[] =>
  designs.map((design, at) => (at < MOST_ADVISED ? advised(plant, design) : design));
