/** The verdict on a structure, as data. It is the authority: it shares no logic with the search that proposes designs. */

import { exactModel } from "../balances/linear.js";
import { type SteadySystem, steadySystem } from "../balances/steady-gain.js";
import { cached, largest, unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { isOwn, loopPaths, type SignalPath, tauCOf } from "../structure/influence.js";
import { everyLoop, isModelled, isQualityLoop, type Loop, type Wiring, wiringOf } from "../structure/wiring.js";
import { closingOrder } from "./closing-order.js";
import { settles } from "./drift.js";
import type { Verdict } from "./finding.js";
import { type Crossing, crossings, type Locality, localityOf, overControlledCircuits } from "./locality.js";
import { type Witness, witnessesOf } from "./witness.js";

/** A valve with more than one task. */
export interface Clash {
  valve: string;
  tasks: string[];
}

export interface Judgement extends Locality {
  wiring: Wiring;
  verdict: Verdict;
  clashes: Clash[];
  /** Variables with several controllers at one setpoint, and their valves. */
  twins: { variable: string; valves: string[] }[];
  /** Loops on a further input, which moves no balance. */
  powerless: Loop[];
  overControlled: number[][];
  witnesses: Witness[];
  crossings: Crossing[];
  /** Holdups with no loop whose only feedback is positive. */
  runaways: number[];
  /** Inner loops of cascades whose valve has no effect on their variable. */
  idle: Loop[];
  /** The closing order, as far as it goes, and the loops that are then left without a gain. */
  order: Loop[];
  stuck: Loop[];
  paths: Map<Loop, SignalPath>;
  longLoops: Loop[];
  system: SteadySystem;
}

export const isSound = (verdict: Verdict): boolean => verdict === "local" || verdict === "consistent";

function clashesOf(structure: Structure, wiring: Wiring): Clash[] {
  const tasks = new Map<string, string[]>();
  const assign = (valve: string, task: string): void => void cached(tasks, valve, () => []).push(task);
  const loops = unique(everyLoop(wiring));
  for (const { name, valve, moves = valve } of loops) assign(moves, `control ${name}`);
  for (const [name, valves] of Object.entries(structure.parallel ?? {}))
    for (const valve of valves) assign(valve, `control ${name}`);
  for (const [valve, { to }] of Object.entries(structure.ratios ?? {})) assign(valve, `follow ${to} in ratio`);
  for (const valve of new Set(structure.manual)) assign(valve, "stay at a fixed opening");
  // The setpoint of a flow loop can be the TPM, and so can the opening of a manual valve.
  const { tpm } = structure;
  const isSetpoint =
    wiring.loops.some(({ valve, variable }) => valve === tpm && variable.kind === "flow") ||
    structure.manual?.includes(tpm ?? "");
  if (tpm !== undefined && !isSetpoint) assign(tpm, "set the throughput");
  return [...tasks].flatMap(([valve, list]) => (list.length > 1 ? [{ valve, tasks: list }] : []));
}

/** Loops that hand an excess round a circle of their own valves work only together; the slowest is the long one. */
function loopsInCircles(
  plant: Plant,
  wiring: Wiring,
  trapped: number[][],
  order: Loop[],
  paths: Map<Loop, SignalPath>,
): Loop[] {
  return trapped.flatMap((holdups) => {
    const circle = order.filter((loop) => holdups.some((id) => wiring.inventoryLoops[id] === loop));
    const slowest = largest(circle.map(({ variable }) => tauCOf(plant, variable)));
    const long = circle.findLast(({ variable }) => tauCOf(plant, variable) === slowest);
    if (!long) return [];
    const path = paths.get(long) as SignalPath;
    paths.set(long, { ...path, through: [...new Set([...path.through, ...circle.filter((loop) => loop !== long)])] });
    return [long];
  });
}

/** An inner loop is closed before its master, so it needs a gain of its own. */
function idleInnerLoops(plant: Plant, wiring: Wiring, order: Loop[]): Loop[] {
  return order.flatMap((outer) =>
    (outer.inner ?? []).filter(isModelled).filter((inner) => {
      const loops = order.map((loop) => (loop === outer ? inner : loop));
      return closingOrder(plant, exactModel(plant), wiring, loops).stuck.includes(inner);
    }),
  );
}

export function judge(plant: Plant, structure: Structure): Judgement {
  const wiring = wiringOf(plant, structure);
  const model = exactModel(plant);
  const system = steadySystem(plant, model, wiring);
  const judgement: Judgement = {
    wiring,
    system,
    verdict: "inconsistent",
    clashes: clashesOf(structure, wiring),
    twins: everyLoop(wiring).flatMap(({ name, valve }) => {
      const others = Object.hasOwn(structure.parallel ?? {}, name) ? (structure.parallel?.[name] ?? []) : [];
      return others.length > 0 ? [{ variable: name, valves: [valve, ...others] }] : [];
    }),
    powerless: wiring.loops.filter(({ flow, variable }) => !flow && variable.kind !== "objective"),
    overControlled: overControlledCircuits(plant, wiring),
    ...localityOf(plant, wiring),
    witnesses: [],
    crossings: [],
    runaways: [],
    idle: [],
    order: [],
    stuck: [],
    paths: new Map(),
    longLoops: [],
  };
  if (judgement.clashes.length > 0 || judgement.twins.length > 0) return judgement;
  if (!system.regular) return { ...judgement, witnesses: witnessesOf(plant, model, system) };
  judgement.crossings = crossings(plant, wiring, judgement.floating);
  // A long loop or a quality loop may be what holds such an inventory, and then the sign proves nothing.
  const plain = (): boolean =>
    plant.deadEnds.length === 0 && wiring.loops.every((loop) => !isQualityLoop(loop) && isOwn(plant, wiring, loop));
  const loose = judgement.trapped.filter((holdups) => plain() && !holdups.some((id) => wiring.inventoryLoops[id]));
  judgement.runaways = loose.map(([first]) => first).filter((id) => !settles(plant, wiring, plant.holdups[id]));
  const faults = [
    plant.deadEnds,
    judgement.powerless,
    judgement.overControlled,
    judgement.crossings,
    judgement.runaways,
  ];
  if (faults.some((list) => list.length > 0)) return judgement;

  const remote = new Set(wiring.loops.filter((loop) => !isOwn(plant, wiring, loop)));
  const reach = (loop: Loop): number => (remote.has(loop) ? 2 : 0) + Number(loop.variable.kind !== "inventory");
  const active = wiring.loops.filter(isModelled);
  const { order, stuck } = closingOrder(
    plant,
    model,
    wiring,
    active.sort((a, b) => reach(a) - reach(b)),
  );
  const paths = loopPaths(plant, wiring, order);
  const idle = stuck.length > 0 ? [] : idleInnerLoops(plant, wiring, order);
  if (idle.length > 0) return { ...judgement, idle };
  if (stuck.length > 0) return { ...judgement, verdict: "interlocked", paths, order, stuck };
  const longLoops = [...remote, ...loopsInCircles(plant, wiring, judgement.trapped, order, paths)];
  const verdict = remote.size === 0 && judgement.trapped.length === 0 ? "local" : "consistent";
  return { ...judgement, verdict, paths, order, longLoops };
}
