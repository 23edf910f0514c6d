/** A bumpless start: the value of each state at which the controllers ask for the flows that the plant has now. */
import { type Expr, evaluate, greatest, least, variable, variablesIn } from "../../math/expression.js";
import { type Definition, evaluationOrder, type Signal, withRole } from "../../math/ode/system.js";
import { minus, over, sum, times } from "../../simulate/draft.js";
import type { ControllerSignals, Output, Valve } from "../../simulate/model.js";
import { type Controller, trackingTimeOf } from "../../tuning/controllers.js";
import { type ControlSystem, ifSupplied } from "./control-system.js";

/** A ratio is not read from a leader below this share of its nominal flow, which may be shut. */
const LEAST_LEADER = 0.1;
/** In closed-loop time constants. */
const FADING = 4;

export interface Start {
  /** The system's, with the states and definitions that only the start needs. */
  running: Signal[];
  /** The same at the first moment, when each state is a definition. */
  starting: Signal[];
  /** The signals of the flows that the valves start at. */
  flows: number[];
}

interface Equations {
  signals: Signal[];
  /** By signal, at the nominal point. */
  nominal: number[];
  /** The flows of the valves. Formulas are not followed through them, since they belong to other controllers. */
  flows: Set<number>;
}

function nominalValues(signals: Signal[], wanted: number[]): number[] {
  const values = signals.map((each) => (each.role === "parameter" ? each.value : "initial" in each ? each.initial : 0));
  for (const id of evaluationOrder(signals, wanted)) values[id] = evaluate((signals[id] as Definition).expr, values);
  return values;
}

function definitionOf({ signals, flows }: Equations, id: number): Expr | undefined {
  const signal = signals[id];
  return signal.role === "defined" && !flows.has(id) ? signal.expr : undefined;
}

const reads = (equations: Equations, expr: Expr, id: number): boolean =>
  variablesIn(expr).some((each) => each === id || reads(equations, definitionOf(equations, each) ?? 0, id));

/** The value of `id`, which `expr` reads once, at which `expr` equals `target`. Limits are taken to be idle. */
function solved(equations: Equations, expr: Expr, id: number, target: Expr): Expr {
  if (typeof expr === "number") return target;
  if (expr.op === "variable") return solved(equations, definitionOf(equations, expr.id) ?? 0, id, target);
  const at = expr.args.findIndex((arg) => reads(equations, arg, id));
  const [part, others] = [expr.args[at], expr.args.toSpliced(at, 1)];
  const then = (value: Expr): Expr => solved(equations, part, id, value);
  if (expr.op === "sum") return then(minus(target, sum(others)));
  if (expr.op === "difference") return then(at === 0 ? sum([target, ...others]) : minus(others[0], target));
  if (expr.op === "quotient") return then(times(target, ...others));
  if (expr.op !== "product") return then(target);
  const factor = times(...others);
  if (!variablesIn(factor).some((each) => equations.flows.has(each))) return then(over(target, factor));
  const [usual, leader] = [part, factor].map((each) => evaluate(each, equations.nominal));
  return then(sum([usual, over(minus(target, times(usual, factor)), greatest(factor, LEAST_LEADER * leader))]));
}

/** `expr` with the given signals at their nominal values. */
function atRest(equations: Equations, expr: Expr, ids: number[]): Expr {
  if (typeof expr === "number" || !ids.some((id) => reads(equations, expr, id))) return expr;
  if (expr.op === "variable")
    return ids.includes(expr.id)
      ? equations.nominal[expr.id]
      : atRest(equations, definitionOf(equations, expr.id) as Expr, ids);
  const args = expr.args.map((arg) => atRest(equations, arg, ids));
  if (expr.op === "sum") return sum(args);
  if (expr.op === "product") return times(...args);
  if (expr.op === "difference") return minus(args[0], args[1]);
  return expr.op === "quotient" ? over(args[0], args[1]) : ({ op: expr.op, args } as Expr);
}

/** A P-only controller has no integral to take up its error. It gets an offset that fades, as in a DCS. */
function addOffset(signals: Signal[], { tauC }: Controller, { output }: ControllerSignals): number {
  const { name, expr } = signals[output] as Definition;
  const named = (part: string): string => name.replace(/output$/, part);
  const fading = signals.push({ role: "parameter", name: named("fading"), value: FADING * tauC }) - 1;
  const derivative = over(minus(0, variable(signals.length)), variable(fading));
  const offset = signals.push({ role: "state", name: named("offset"), initial: 0, scale: 1, derivative }) - 1;
  signals[output] = { role: "defined", name, expr: sum([expr, variable(offset)]) };
  return offset;
}

/** What a valve's normal demand would be with no error and the nominal integral. */
function nominalFlow(equations: Equations, { flow, demands, max }: Valve, law?: ControllerSignals): Expr {
  const own = [law?.error, law?.integral].filter((id) => id !== undefined);
  const isLag = equations.signals[demands[0].signal].role === "state";
  const demand = isLag ? flow.nominal : atRest(equations, variable(demands[0].signal), own);
  const opened = typeof demand === "number" ? Math.max(flow.min ?? 0, demand) : greatest(flow.min ?? 0, demand);
  return max === undefined ? opened : least(variable(max), opened);
}

/** A waiting override stands off where its error and the tracking balance. One beyond its limit starts at the flow. */
function standOff(controller: Controller, error: number): Expr {
  const { integralTime, takeover } = controller;
  const gap = times(integralTime === Infinity ? 1 : trackingTimeOf(controller) / integralTime, variable(error));
  return (takeover?.selector === "max" ? least : greatest)(0, gap);
}

/** A valve starts at its measured flow, where that is supplied and `readsFlows`, and otherwise at the nominal one. */
export function bumplessStart({ loop, signals, actuators }: ControlSystem, readsFlows: boolean): Start {
  const running = [...signals];
  const laws = [...loop.laws].map(([controller, law]) => ({
    ...law,
    controller,
    integral: law.integral ?? addOffset(running, controller, law),
  }));
  const wanted = [...loop.valves.map(({ actual }) => actual), ...laws.flatMap(({ error }) => error ?? [])];
  const values = nominalValues(loop.signals, wanted);
  const equations: Equations = {
    signals: running,
    nominal: running.map((signal, id) => values[id] ?? (signal.role === "parameter" ? signal.value : 0)),
    flows: new Set(loop.valves.map(({ actual }) => actual)),
  };
  const byDemand = new Map(laws.map((law) => [law.demand, law]));
  const series = new Map(loop.outputs.map((output) => [output.name, output]));
  const measurement = (name: string): Expr => variable((series.get(name) as Output).signal);
  const starts = new Map<number, Expr>();
  const firstFlows = new Map<number, Expr>();
  for (const actuator of actuators) {
    const { flow, demands, actual } = actuator.valve;
    const [{ signal }, name] = [demands[0], `${flow.name}.start`];
    const nominal = nominalFlow(equations, actuator.valve, byDemand.get(signal));
    const expr = readsFlows ? ifSupplied(actuator, variable(actuator.measured), nominal) : nominal;
    firstFlows.set(actual, variable(running.push({ role: "defined", name, expr }) - 1));
    if (running[signal].role === "state") starts.set(signal, firstFlows.get(actual) as Expr);
  }
  for (const { controller, output, demand, error, integral, reading } of laws) {
    const { demands, actual } = loop.valves[controller.loop.flow.id];
    const flow = firstFlows.get(actual) as Expr;
    const start = (from: number, target: Expr): unknown =>
      starts.set(integral, solved(equations, variable(from), integral, target));
    if (reading !== undefined) starts.set(reading, measurement(controller.loop.name));
    if (demand === undefined) start(output, measurement(controller.slave as string));
    else if (running[demand].role === "state") start(output, equations.nominal[output]);
    else if (demand === demands[0].signal) start(demand, flow);
    // The two sides of split range share an integral, which is the normal side's to set.
    else if (!starts.has(integral)) start(demand, sum([flow, standOff(controller, error as number)]));
  }
  const starting = [...running];
  const define = (id: number, expr: Expr): unknown =>
    (starting[id] = { role: "defined", name: running[id].name, expr });
  for (const { id, initial } of withRole(running, "state")) define(id, starts.get(id) ?? initial);
  for (const [id, expr] of firstFlows) if (running[id].role === "defined") define(id, expr);
  return { running, starting, flows: [...firstFlows.values()].flatMap((flow) => variablesIn(flow)) };
}
