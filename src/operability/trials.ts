/** Tries a structure on each upset: on the model first, and where that gives out, on the balances for a proof. */

import { cached, memoised } from "../math/collections.js";
import type { Bounds, Branch } from "../math/continuation.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { assumedStreams } from "../plant/assumptions.js";
import { isExternal } from "../plant/topology.js";
import type { Wiring } from "../structure/wiring.js";
import { disproof, isBeyondAnyStructure } from "./balance-proof.js";
import { handingOn } from "./handing-on.js";
import { buildUpOf, driftingAt, endingEntry, type Limit, limitOf } from "./limit.js";
import { boundsOf, type SteadyModel, steadyModel } from "./steady-model.js";
import { type SteadyStates, steadyStatesOf } from "./steady-states.js";
import { nameOf, RESERVE, type Upset, USABLE_ROOM } from "./upsets.js";

export interface Trial {
  upset: Upset;
  /** The share of the upset that is held; infinite where no limit was found. */
  margin: number;
  basis: "balances" | "model";
  /** What gives out; a proof may need several things to. */
  limits: Limit[];
  /** The component that builds up on the way. */
  buildUp?: number;
  /** The assumed flows and volumes that the margin depends on. With any, it is a guess and decides nothing. */
  assumed: (Flow | Holdup)[];
  /** Set where the balances rule the upset out for every structure, so that it counts against none. */
  excused?: true;
  /** For a failure: any structure that sets these flows' equations in the same way fails too. */
  causes?: Flow[];
  /** For a failure to balance what enters the plant against what leaves: the components that drift. */
  drifting?: number[];
}

export const isFailure = ({ margin, assumed, excused }: Trial): boolean =>
  margin < 1 && assumed.length === 0 && !excused;

interface Subject {
  plant: Plant;
  wiring: Wiring;
  model: SteadyModel;
  states: SteadyStates;
  bounds: Bounds;
  hasFreeFlows: boolean;
  /** For a structure with backups or overrides. */
  handOn?: ReturnType<typeof handingOn>;
}

const isAssumedInput = (flow?: Flow): boolean => flow?.input !== undefined && flow.source === "assumed";

/** The floating inventory of a closed circuit takes up what the others gain, so it depends on all their sizes. */
export const storesInCircuit = ({ circuits, holdups }: Plant, { id }: Holdup): Holdup[] =>
  (circuits.find((members) => members.includes(id)) ?? []).map((at) => holdups[at]).filter(({ isStore }) => isStore);

/** Whatever their sizes, flows that all change in the upset's own proportion meet no limit that the file does not state. */
function restsOn(
  { plant, model: { nominal } }: Subject,
  upset: Upset,
  branch: Branch,
  limit?: Limit,
): Trial["assumed"] {
  const own = upset.cause === "composition" ? 0 : upset.share * branch.t;
  const moved = assumedStreams(plant).filter(({ id, max }) => {
    const change = (branch.x[id] - nominal[id]) / nominal[id];
    return Math.abs(change) > 1e-6 && (Math.abs(change - own) > 1e-6 || (max !== undefined && change > 0));
  });
  if (branch.reach >= 1 || !limit) return moved;
  if (limit.kind === "valve" && isAssumedInput(limit.flow)) return [...moved, limit.flow];
  const stores = limit.kind === "inventory" ? storesInCircuit(plant, limit.holdup) : [];
  return [...moved, ...stores.filter(({ volume }) => volume === undefined)];
}

/** An input of assumed size may have more range than it seems to. What gives out with any range is a limit all the same. */
function branchOf({ plant, states, bounds }: Subject, upset: Upset, upTo: number): Branch {
  const branch = states.along(upset, bounds, upTo);
  const { end, reach } = branch;
  if (reach >= 1 || typeof end !== "object" || !isAssumedInput(plant.flows[end.entry])) return branch;
  const lifted = (limits: Float64Array, none: number): Float64Array =>
    limits.map((limit, entry) => (isAssumedInput(plant.flows[entry]) ? none : limit));
  const further = states.along(upset, { low: lifted(bounds.low, -Infinity), high: lifted(bounds.high, Infinity) }, 1);
  return further.reach < 1 ? further : branch;
}

/** The throughput rises only as far as the bottleneck allows: a flow that has less room than the step itself. */
function withinBottleneck(trial: Trial): Trial | undefined {
  const {
    upset,
    margin,
    limits: [limit],
  } = trial;
  if (upset.cause !== "throughput" || upset.share < 0 || margin * USABLE_ROOM >= 1) return trial;
  if (limit?.kind !== "valve" || limit.side !== "high") return trial;
  if (USABLE_ROOM * ((limit.flow.max as number) / limit.flow.nominal - 1) > upset.share) return trial;
  const share = upset.share * margin * USABLE_ROOM;
  return share < 1e-3 ? undefined : { ...trial, upset: { ...upset, share }, margin: 1 / USABLE_ROOM };
}

const excusesOf = memoised((_: Plant) => new Map<string, boolean>());

function isExcused(plant: Plant, upset: Upset): boolean {
  return cached(excusesOf(plant), `${upset.flow.id} ${nameOf(plant, upset)}`, () => isBeyondAnyStructure(plant, upset));
}

/**
 * That other flows stop when the upset flow itself has stopped is no limit. Nor is what an error in a set flow would do
 * beyond that flow's own limits.
 */
function isOutOfReach({ roles, tpm }: Wiring, upset: Upset, { reach }: Branch): boolean {
  if (upset.cause === "composition") return false;
  const { id, nominal, min = 0, max = Infinity } = upset.flow;
  const multiple = 1 + upset.share * reach;
  const isSet = roles[id].kind === "given" && id !== tpm?.id;
  return multiple < 2 * RESERVE || (isSet && reach > 1 && (multiple * nominal > max || multiple * nominal < min));
}

/** Whether the upset flow has merely reached a limit of its own valve. */
export const isOwnLimit = (upset: Upset, limit?: Limit): boolean =>
  upset.cause !== "composition" && limit?.kind === "valve" && limit.flow === upset.flow;

function trialOf(subject: Subject, upset: Upset, branch: Branch, met?: Limit): Trial | undefined {
  const { plant, wiring, model, hasFreeFlows } = subject;
  const limit = isOutOfReach(wiring, upset, branch) ? undefined : met;
  // With one component and no free flow, the model is nothing but the balances.
  const isExact = model.isLinear && !(limit && hasFreeFlows);
  return withinBottleneck({
    upset,
    margin: limit ? branch.reach : Infinity,
    basis: isExact ? "balances" : "model",
    limits: limit ? [limit] : [],
    buildUp: limit && !isOwnLimit(upset, limit) ? buildUpOf(plant, model, branch, limit) : undefined,
    drifting: limit && upset.cause !== "throughput" && isExternal(upset.flow) ? driftingAt(model, branch) : undefined,
    assumed: restsOn(subject, upset, branch, limit),
  });
}

function tryUpset(subject: Subject, upset: Upset, upTo: number): Trial | undefined {
  const { plant, wiring, model, states, bounds, handOn } = subject;
  const handed = handOn?.(upset, upTo);
  const branch = branchOf(subject, upset, upTo);
  const alone = trialOf(subject, upset, branch, limitOf(plant, model, branch));
  const helped = handed && trialOf(subject, upset, handed.branch, handed.limit);
  // A rise in throughput that the bottleneck cuts short need not be held by that bottleneck's backup either.
  const isCutShort = alone?.upset !== upset && (helped?.margin ?? 0) < 1 && handed?.limit?.kind !== "override";
  const trial = handed && !isCutShort ? helped : alone;
  if (!trial || trial.margin >= 1) return trial;
  if (isExcused(plant, upset)) return { ...trial, excused: true };
  // A proof holds the flows that are set in normal running, which a backup or an override may free.
  if (handOn) return trial;
  const isCapped = ({ id, max }: Flow): boolean =>
    bounds.high[id] <= 1.001 * (max as number) * model.balances.massPerAmount[id];
  const proof =
    trial.basis === "balances" && trial.assumed.length === 0 ? undefined : disproof(plant, wiring, upset, isCapped);
  if (proof) return withinBottleneck({ ...trial, ...proof, basis: "balances", assumed: [] });
  return isFailure(trial)
    ? { ...trial, causes: states.causes(upset, branch, endingEntry(plant, model, branch)) }
    : trial;
}

/**
 * Returns the function that tries one upset, up to a multiple of its size; its result is undefined where the bottleneck
 * leaves no room for the upset. There is no such function where the plant's own numbers make the steady state singular.
 */
export function trialsOn(
  plant: Plant,
  wiring: Wiring,
  structure: Structure,
): ((upset: Upset, upTo: number) => Trial | undefined) | undefined {
  const model = steadyModel(plant);
  const states = steadyStatesOf(plant, model, wiring);
  if (!states) return undefined;
  const stage = { structure, wiring, states, bounds: boundsOf(plant, model, wiring) };
  const subject = {
    ...stage,
    plant,
    model,
    hasFreeFlows: wiring.roles.some(({ kind }) => kind === "free"),
    handOn: handingOn(plant, model, stage),
  };
  return (upset, upTo) => tryUpset(subject, upset, upTo);
}
