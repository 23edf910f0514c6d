/** What a steady state must keep within: the valves' limits, the specifications, and the range of the model. */
import { measurement } from "../balances/measure.js";
import { REALS } from "../math/arithmetic.js";
import { largest } from "../math/collections.js";
import { algebraOf, type Expr, variable } from "../math/expression.js";
import type { Inequality } from "../math/nonlinear-program.js";
import { dynamicValue } from "../model/dynamics.js";
import { shareAt } from "../model/phases.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import { PROFILE_RANGE, RUNAWAY } from "../operability/steady-model.js";
import { type Controlled, controlledVariable } from "../structure/variables.js";
import { followsStages, REFLUX_RANGE } from "../units/column-equations.js";
import type { SteadySpace } from "./steady-space.js";

export interface Constraint extends Inequality {
  /** `<variable> min` or `<variable> max`. */
  name: string;
  variable: string;
  side: "min" | "max";
  expr: Expr;
  bound: number;
  /** The change of the variable that is one unit of slack. */
  scale: number;
  /** "missing" stands in for a max that the file does not give, and "model" is where the model ceases to hold. */
  source: "plant" | "missing" | "model";
  /** Absent for a quantity that no loop could hold. */
  controlled?: Controlled;
}

/** Beyond this impurity, a column no longer makes the split that its lists describe. */
const MOST_IMPURITY = 0.3;
/** A limit that nature sets gives way far less than one that the file sets. */
const FIRM = 0.02;

const { times, minus } = algebraOf(REALS);

/** A flow's `max`, or what a permanent `drop` leaves of it. */
export function limitOf({ spec }: Plant, flow: Flow): number | undefined {
  const left = spec.bottlenecks.flatMap(({ stream, drop, duration }) =>
    stream === flow.name && drop && duration === undefined
      ? [flow.nominal - ("flow" in drop ? drop.flow : drop.share * flow.nominal)]
      : [],
  );
  const limits = flow.max === undefined ? left : [...left, flow.max];
  return limits.length > 0 ? Math.min(...limits) : undefined;
}

function constraint(expr: Expr, rest: Omit<Constraint, "name" | "expr" | "slack" | "give">, margin = 0): Constraint {
  const { variable, side, bound, scale, source } = rest;
  const slack = times((side === "min" ? 1 : -1) / scale, minus(expr, bound + margin));
  return { ...rest, expr, name: `${variable} ${side}`, slack, give: source === "plant" && bound !== 0 ? 1 : FIRM };
}

/**
 * A holdup that nothing passes through has no steady composition, so its only inlet counts as shut at a trickle. A stream
 * that only sheds some of itself there, as an absorber's gas does into the solvent, is no such inlet.
 */
function trickleOf({ holdups, flows }: Plant, flow: Flow): number {
  const isOnlyInlet = ({ id, inflows, components }: Holdup): boolean =>
    components.length > 1 && inflows.every((at) => at === flow.id || shareAt(flows[at], id) < 0.5);
  return flow.to.some((id) => isOnlyInlet(holdups[id])) ? 1e-4 * flow.nominal : 0;
}

function modelRange({ plant, model }: SteadySpace): Constraint[] {
  const edge = (name: string, expr: Expr, side: "min" | "max", bound: number, scale = 1): Constraint =>
    constraint(expr, { variable: name, side, bound, scale, source: "model" });
  const states = model.states.flatMap(({ column, account }): Constraint[] => {
    if (account.of === "component") {
      const name = `${plant.units[plant.holdups[account.holdup].unit].name}.x.${plant.components[account.component]}`;
      const isMixed = plant.holdups[account.holdup].components.length > 1;
      return isMixed ? [edge(name, variable(column), "min", -1e-4 * model.scales[column], model.scales[column])] : [];
    }
    const unit = account.of === "condition" ? plant.units[account.unit] : undefined;
    if (!unit?.hasProfile || followsStages(plant, unit)) return [];
    const range = 0.95 * REFLUX_RANGE * dynamicValue(plant.spec, unit, "refluxGain");
    return [
      edge(`${unit.name}.separation`, variable(column), "min", -range),
      edge(`${unit.name}.separation`, variable(column), "max", range),
    ];
  });
  const columns = [...model.balances.columns].flatMap(([id, { profile, impurity }]) => {
    const unit = plant.units[id];
    const most = Math.max(1, MOST_IMPURITY / dynamicValue(plant.spec, unit, "impurity"));
    return [
      edge(`${unit.name}.profile`, profile, "min", -PROFILE_RANGE),
      edge(`${unit.name}.profile`, profile, "max", PROFILE_RANGE),
      ...[...impurity].map(([end, relative]) =>
        edge(`${plant.holdups[end].name}.impurity`, relative, "max", most, most),
      ),
    ];
  });
  return [...states, ...columns];
}

export function constraintsOf(steady: SteadySpace): Constraint[] {
  const { plant, model, space, unheld } = steady;
  const found = new Map<string, Constraint>();
  /** Of two limits on one side of a variable, the tighter stays. */
  const add = (
    name: string,
    controlled: Controlled,
    side: "min" | "max",
    bound: number,
    source: Constraint["source"] = "plant",
  ): void => {
    const known = found.get(`${name} ${side}`);
    if (known && (side === "min" ? known.bound >= bound : known.bound <= bound)) return;
    const scale =
      controlled.kind === "flow"
        ? Math.max(
            source === "missing" ? bound : 0,
            space.scales[controlled.flow.id] / model.balances.massPerAmount[controlled.flow.id],
          )
        : controlled.kind === "composition"
          ? Math.max(1e-6, Math.min(bound, 1 - bound) || 0.01)
          : 50;
    const margin = controlled.kind === "flow" && side === "min" && bound === 0 ? trickleOf(plant, controlled.flow) : 0;
    const expr = measurement(model.balances, plant, controlled);
    found.set(`${name} ${side}`, constraint(expr, { variable: name, controlled, side, bound, scale, source }, margin));
  };
  const specs = plant.spec.specs ?? new Map();
  for (const [name, { min, max }] of specs) {
    const controlled = controlledVariable(plant, name);
    if (!controlled || controlled.kind === "objective") continue;
    if (min !== undefined) add(name, controlled, "min", min);
    if (max !== undefined) add(name, controlled, "max", max);
  }
  const limits = plant.flows.map((flow) => limitOf(plant, flow) ?? specs.get(`${flow.name}.flow`)?.max);
  const endless =
    RUNAWAY * largest(plant.flows.map(({ id, nominal }) => Math.max(nominal, space.isLinear ? (limits[id] ?? 0) : 0)));
  for (const flow of plant.flows) {
    const [name, controlled] = [`${flow.name}.flow`, { kind: "flow", flow } as const];
    add(name, controlled, "min", flow.min ?? 0);
    add(name, controlled, "max", limits[flow.id] ?? endless, limits[flow.id] === undefined ? "missing" : "plant");
  }
  for (const holdup of unheld) {
    const { variable: name, levels, unit, volume } = holdup;
    // A reactor is run between its setpoints. Any other inventory goes where the flows take it.
    const [min, max] = plant.units[unit].reactions.length > 0 ? [levels.low, levels.high] : [levels.min, levels.max];
    const stated = specs.get(name) ?? {};
    const source = volume === undefined ? "model" : "plant";
    if (stated.min === undefined)
      add(name, { kind: "inventory", holdup }, "min", min < (stated.max ?? max) ? min : levels.min, source);
    if (stated.max === undefined)
      add(name, { kind: "inventory", holdup }, "max", max > (stated.min ?? 0) ? max : levels.max, source);
  }
  return [...found.values(), ...modelRange(steady).filter(({ name }) => !found.has(name))];
}
