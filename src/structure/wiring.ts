/** A structure with its names looked up: what sets each flow, and what holds each inventory. */
import { cached } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { cascadeOf } from "../plant/cascades.js";
import { InputError } from "../plant/problem.js";
import { sensedBy } from "../plant/topology.js";
import { type Controlled, controlledVariable } from "./variables.js";

export interface Loop {
  /** The controlled variable's name. */
  name: string;
  variable: Controlled;
  /** The manipulated variable's name. */
  valve: string;
  /** Absent where the valve is a further input, outside the balances. */
  flow?: Flow;
  /** What it moves, where that is not the valve itself but a setpoint or a ratio on the way to it. */
  moves?: string;
  /** In a cascade: the loops between this one and the valve, the outermost first. */
  inner?: Loop[];
  /** The ratio through which it moves the valve. */
  trims?: RatioLoop;
}

export interface RatioLoop {
  flow: Flow;
  to: Flow;
  plus: Flow[];
}

/** What sets a flow. A given one is set from outside the inventory control: the TPM, an unused valve, another task. */
export type Role =
  { kind: "given" } | { kind: "free" } | { kind: "loop"; loop: Loop } | { kind: "ratio"; ratio: RatioLoop };

/** A structure with its names looked up in the plant. */
export interface Wiring {
  tpm?: Flow;
  /** At steady state a cascade is its outer variable held by the innermost valve, so its inner loops are not here. */
  loops: Loop[];
  /** Those that no loop trims. */
  ratios: RatioLoop[];
  /** By flow. */
  roles: Role[];
  /** By flow: those whose ratio refers to it. */
  followers: Map<Flow, Flow[]>;
  /** By holdup. */
  inventoryLoops: (Loop | undefined)[];
}

const GIVEN: Role = { kind: "given" };
const FREE: Role = { kind: "free" };

/** A loop that holds the flow through its own valve is a flow controller, whatever it measures. */
export const setsOwnFlow = ({ variable, flow }: Loop): boolean => variable.kind === "flow" && variable.flow === flow;

export const isQualityLoop = ({ variable }: Loop): boolean =>
  variable.kind === "profile" || variable.kind === "composition";

export const isValveOf =
  ({ flowByName, spec }: Plant) =>
  (name: string): boolean =>
    flowByName.has(name) || spec.inputs.some((input) => input.name === name);

/** A loop and those inside it, the outermost first. */
export const withInner = (loop: Loop): Loop[] => [loop, ...(loop.inner ?? [])];

export const everyLoop = ({ loops }: Wiring): Loop[] =>
  loops.some(({ inner }) => inner) ? loops.flatMap(withInner) : loops;

/** Whether the balances hold a loop's variable and its valve. The flow through a valve follows its setpoint at once. */
export const isModelled = (loop: Loop): loop is Loop & { flow: Flow } =>
  loop.flow !== undefined && loop.variable.kind !== "objective" && !setsOwnFlow(loop);

/** A ratio that involves a further input follows something outside the balances, so its flow is given. */
function ratiosOf(plant: Plant, { ratios = {} }: Structure): RatioLoop[] {
  return Object.entries(ratios).flatMap(([name, ratio]): RatioLoop[] => {
    const [flow, to] = [plant.flowByName.get(name), plant.flowByName.get(ratio.to)];
    return flow && to
      ? [{ flow, to, plus: (ratio.plus ?? []).flatMap((added) => plant.flowByName.get(added) ?? []) }]
      : [];
  });
}

/** The outer loops. A further objective moves its setpoint or ratio from outside the balances, which take that as fixed. */
function loopsOf(plant: Plant, structure: Structure, ratios: RatioLoop[]): Loop[] {
  const isValve = isValveOf(plant);
  const cascades = Object.entries(structure.loops ?? {}).map(([name, moves]) => {
    const variable = controlledVariable(plant, name);
    if (!variable)
      throw new InputError([
        { cause: `${name} is not a controlled variable of this plant.`, remedy: "Check its spelling." },
      ]);
    const { inner, valve = moves, trims } = cascadeOf(structure, name, isValve);
    const loop: Loop = { name, variable, valve, flow: plant.flowByName.get(valve) };
    if (moves !== valve) loop.moves = moves;
    if (trims && variable.kind !== "objective") loop.trims = ratios.find(({ flow }) => flow === loop.flow);
    return { loop, inner };
  });
  const masters = cascades.filter(({ loop, inner }) => inner.length > 0 && loop.variable.kind !== "objective");
  for (const { loop, inner } of masters)
    loop.inner = inner.flatMap((name) => cascades.find((other) => other.loop.name === name)?.loop ?? []);
  const slaves = new Set(masters.flatMap(({ inner }) => inner));
  return cascades.flatMap(({ loop }) => (slaves.has(loop.name) ? [] : [loop]));
}

export function wiringOf(plant: Plant, structure: Structure): Wiring {
  const stated = ratiosOf(plant, structure);
  const loops = loopsOf(plant, structure, stated);
  const trimmed = new Set(loops.map(({ trims }) => trims));
  const ratios = stated.filter((ratio) => !trimmed.has(ratio));
  const manual = new Set(structure.manual);
  const roles = plant.flows.map((flow) =>
    (flow.kind === "free" || manual.has(flow.name)) && sensedBy(plant, flow).length > 0 ? FREE : GIVEN,
  );
  const followers = new Map<Flow, Flow[]>();
  for (const ratio of ratios) {
    roles[ratio.flow.id] = { kind: "ratio", ratio };
    for (const leader of [ratio.to, ...ratio.plus]) cached(followers, leader, () => []).push(ratio.flow);
  }
  const inventoryLoops: Wiring["inventoryLoops"] = plant.holdups.map(() => undefined);
  for (const loop of loops) {
    for (const part of withInner(loop))
      if (part.variable.kind === "inventory") inventoryLoops[part.variable.holdup.id] = part;
    if (isModelled(loop)) roles[loop.flow.id] = { kind: "loop", loop };
  }
  for (const [name, valves] of Object.entries(structure.parallel ?? {})) {
    const variable = controlledVariable(plant, name) as Controlled;
    for (const valve of valves) {
      const loop = { name, variable, valve, flow: plant.flowByName.get(valve) };
      if (isModelled(loop)) roles[loop.flow.id] = { kind: "loop", loop };
    }
  }
  const tpm = structure.tpm === undefined ? undefined : plant.flowByName.get(structure.tpm);
  return { tpm, loops, ratios, roles, followers, inventoryLoops };
}

/** The flow itself, and those that move with it through ratios. */
export function withFollowers({ followers }: Wiring, leader: Flow): Flow[] {
  return followers.has(leader) ? [...reachable([leader], (flow) => followers.get(flow) ?? [])] : [leader];
}

/** By flow: whether anything in the plant moves it. A ratio to a given flow is as given as that flow. */
export function movingFlows(wiring: Wiring): boolean[] {
  const moving = wiring.roles.map(({ kind }) => kind === "loop" || kind === "free");
  const leaders = [...wiring.followers.keys()].filter(({ id }) => moving[id]);
  for (const leader of leaders) for (const { id } of withFollowers(wiring, leader)) moving[id] = true;
  return moving;
}
