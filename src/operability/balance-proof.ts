/**
 * How much of an upset has any steady state at all, by the component balances alone. What they rule out is ruled out for
 * any kinetics and any separation. No flow that was only assumed is held here, so no proof rests on one.
 */
import { fractionRange } from "../balances/trapped-components.js";
import { REALS } from "../math/arithmetic.js";
import { largest } from "../math/collections.js";
import { addScaled, type Sparse } from "../math/elimination.js";
import { largestStep, type StepRow } from "../math/largest-step.js";
import type { Flow, Plant } from "../model/plant.js";
import { type SteadyState, steadyState } from "../plant/steady-state.js";
import { crossesPools, isFeed } from "../plant/topology.js";
import type { Wiring } from "../structure/wiring.js";
import type { Limit } from "./limit.js";
import { steadyModel } from "./steady-model.js";
import { amountsOf, fractionsOf, heldFlows, mixedFeeds, RESERVE, type Upset } from "./upsets.js";

/** The LP's tableau is dense, so a larger plant is left to the model. */
const MOST_UNKNOWNS = 400;

type Row = StepRow & { limit?: Limit; valve?: Flow };

/** The unknowns are changes in moles. All rows are in shares of the plant's largest flow. */
interface Program {
  plant: Plant;
  state: SteadyState;
  scale: number;
  /** A flow's amount, or that of one component in it. */
  amount(flow: Flow, component?: number): Sparse;
}

export interface Proof {
  margin: number;
  limits: Limit[];
  /** The flows whose equations the proof uses. */
  causes: Flow[];
}

function programOf(plant: Plant): Program | undefined {
  const { point, flows, holdups } = plant;
  if (flows.length > MOST_UNKNOWNS) return undefined;
  const firstPhase = (unit: number): number =>
    flows.find(({ to }) => to.length > 1 && holdups[to[0]].unit === unit)?.shares[0] ?? 0.5;
  const state = steadyState(REALS, plant, [], {
    firstPhase,
    feed: () => undefined,
    shut: (flow) => !crossesPools(plant, flow),
  });
  const amount = ({ id }: Flow, only?: number): Sparse =>
    new Map(
      [...state.moles[id]]
        .filter(([c]) => (only ?? c) === c)
        .map(([c, unknown]) => [unknown, plant.molar ? 1 : point.molarMass[c]]),
    );
  const scale = largest(flows.map(({ nominal }) => nominal)) || 1;
  return state.size > MOST_UNKNOWNS ? undefined : { plant, state, scale, amount };
}

const negated = (terms: Sparse): Sparse => addScaled(REALS, new Map(), terms, -1);

/** The balances, the feeds' compositions, the valves' limits, and that nothing flows or reacts backward. */
function physicalRows(
  { plant, state, scale, amount }: Program,
  upset: Upset,
  isCapped: (flow: Flow) => boolean,
): Row[] {
  const compositions = mixedFeeds(plant).flatMap((feed) =>
    [...fractionsOf(plant, feed)].slice(1).map(([c, fraction]): Row => {
      const shift = upset.cause === "composition" && upset.flow === feed ? (upset.shift.get(c) ?? 0) : 0;
      const terms = addScaled(REALS, amount(feed, c), amount(feed), -(fraction + shift));
      return { terms, push: (shift * feed.nominal) / scale };
    }),
  );
  const valves = plant.flows
    .filter(({ id }) => state.moles[id].size > 0)
    .flatMap((flow): Row[] => {
      const { nominal, min, max } = flow;
      const parts = [...amountsOf(plant, flow)].map(([component, part]): Row => {
        const isWhole = flow.components.length === 1 || isFeed(flow);
        const limit: Limit = isWhole ? { kind: "valve", flow, side: "low" } : { kind: "absent", flow, component };
        return { terms: negated(amount(flow, component)), slack: part / scale, limit };
      });
      const within = (terms: Sparse, room: number, side: "low" | "high"): Row[] =>
        room >= 0 ? [{ terms, slack: room / scale, limit: { kind: "valve", flow, side } }] : [];
      return [
        ...parts,
        ...(min ? within(negated(amount(flow)), nominal - min, "low") : []),
        ...(max !== undefined && isCapped(flow) ? within(amount(flow), max - nominal, "high") : []),
      ];
    });
  const reactions = plant.reactions.map(
    (reaction, at): Row => ({
      terms: new Map([[state.rates[at], -1]]),
      slack: plant.point.rates[at] / scale,
      limit: { kind: "reaction", reaction },
    }),
  );
  return [...state.rows.map((terms) => ({ terms, push: 0 })), ...compositions, ...valves, ...reactions];
}

const isKnown = ({ state }: Program, flow: Flow): boolean => flow.source !== "assumed" && state.moles[flow.id].size > 0;

const pushOn = ({ scale }: Program, upset: Upset, flow: Flow): number =>
  upset.cause !== "composition" && upset.flow === flow ? (upset.share * flow.nominal) / scale : 0;

function heldRows(program: Program, wiring: Wiring, upset: Upset): Row[] {
  return heldFlows(program.plant, wiring).flatMap(({ flow, valve }): Row[] => {
    const role = wiring.roles[valve.id];
    const [summed, leaders] = role.kind === "ratio" ? [[flow, ...role.ratio.plus], [role.ratio.to]] : [[flow], []];
    if (![...summed, ...leaders].every((part) => isKnown(program, part))) return [];
    const terms: Sparse = new Map();
    for (const part of summed) addScaled(REALS, terms, program.amount(part), 1);
    const held = summed.reduce((total, { nominal }) => total + nominal, 0);
    for (const to of leaders) if (to.nominal > 0) addScaled(REALS, terms, program.amount(to), -held / to.nominal);
    return [{ terms, push: pushOn(program, upset, flow), valve }];
  });
}

/** That a by-product is down to nothing is better said of the one reaction that makes it. */
function asReaction({ reactions, flows }: Plant, limit: Limit): Limit {
  if (limit.kind !== "absent" || flows.some((flow) => isFeed(flow) && flow.components.includes(limit.component)))
    return limit;
  const [reaction, ...others] = reactions.filter(({ yields }) => yields.has(limit.component));
  return reaction && others.length === 0 ? { kind: "reaction", reaction } : limit;
}

/** Undefined where the balances allow the whole upset. `isCapped` says whether a flow's max is a limit. */
export function disproof(
  plant: Plant,
  wiring: Wiring,
  upset: Upset,
  isCapped: (flow: Flow) => boolean,
): Proof | undefined {
  const program = programOf(plant);
  if (!program || !isKnown(program, upset.flow)) return undefined;
  const found = largestStep(
    [...physicalRows(program, upset, isCapped), ...heldRows(program, wiring, upset)],
    program.state.size,
  );
  if (!found || found.t >= 1 - 1e-6) return undefined;
  const { t, proof } = found;
  return {
    margin: t,
    limits: proof.flatMap(({ limit }) => (limit ? asReaction(plant, limit) : [])),
    causes: proof.flatMap(({ valve }) => valve ?? []),
  };
}

/** Each trapped component stays within its range, in the streams that have their holdup's composition. */
function rangeRows({ plant, scale, amount }: Program): Row[] {
  return [...steadyModel(plant).trapped.values()].flatMap(({ holdup, component }) =>
    holdup.outflows
      .map((id) => plant.flows[id])
      .filter(
        ({ input, nominal, components }) => !input && nominal > 0 && components.length === holdup.components.length,
      )
      .flatMap((flow) => {
        const fraction = fractionsOf(plant, flow).get(component) ?? 0;
        return fractionRange(fraction)
          .filter(Number.isFinite)
          .map((limit): Row => {
            const beyond = addScaled(REALS, amount(flow, component), amount(flow), -limit);
            return {
              terms: limit > fraction ? beyond : negated(beyond),
              slack: (Math.abs(limit - fraction) * flow.nominal) / scale,
            };
          });
      }),
  );
}

/**
 * Whether the balances rule an upset out for every structure, with only the given streams held. A change of composition
 * is to be met without giving up throughput, so the main feed is held for that too.
 */
export function isBeyondAnyStructure(plant: Plant, upset: Upset): boolean {
  const program = programOf(plant);
  if (!program || !isKnown(program, upset.flow)) return false;
  const isHeld = (flow: Flow): boolean =>
    flow.kind === "given" || (upset.cause === "composition" ? flow.id === plant.mainFeed : flow === upset.flow);
  const held = plant.flows
    .filter((flow) => isHeld(flow) && isKnown(program, flow))
    .map((flow): Row => ({ terms: program.amount(flow), push: pushOn(program, upset, flow) }));
  const rows = [...physicalRows(program, upset, () => true), ...rangeRows(program), ...held];
  return (largestStep(rows, program.state.size)?.t ?? Infinity) < 1 + RESERVE;
}
