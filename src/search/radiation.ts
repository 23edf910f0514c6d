/**
 * Rule 2, the radiation rule, as linear constraints. A change at the TPM travels from loop to loop, and the ILP follows
 * it along up to three paths, each conserved at every inventory:
 * - "feed": to the main feed, which it must raise;
 * - "exit": from the TPM's other end out of the plant, apart from the first path, or else the two would cancel;
 * - "bottleneck": to the permanent bottleneck, at a cost of tauC for each loop.
 * Each choice is offered once for each role that it can play on these paths.
 */

import type { Flow, Plant } from "../model/plant.js";
import { isTankNetwork } from "../plant/topology.js";
import { missCost, targetOf, ticks } from "../rank/long-loop-cost.js";
import type { DirectEffect } from "../structure/influence.js";

/** One flow's answer to a change at a node. */
export interface Response {
  /** Absent for the exchange between two phases in equilibrium. */
  flow?: Flow;
  /** Whether a rise at the node raises the flow (1) or lowers it (−1); 0 where that is not known. */
  sign: number;
  /** The other nodes that the flow moves. */
  effects: DirectEffect[];
}

/** A choice that passes a change on: a loop, a self-regulated holdup, or, with no node, the TPM. */
export interface SignalLink {
  node?: number;
  lag: number;
  /** A composition can be moved from anywhere in its recycle, so the feed path may start at its loop. */
  isComposition?: boolean;
  responses: Response[];
}

/** A role on the paths: terms by row, and what it adds to the long-loop cost. */
export interface PathRole {
  terms: [row: number, coefficient: 1 | -1][];
  cost: number;
}

export const IDLE: PathRole = { terms: [], cost: 0 };
/** The one inequality: the exit path may be left out only if the feed path branches. All other rows sum to zero. */
export const BRANCHING = -1;
/** The other rows are numbered by node and path. The feed path has one for each sign: −1, 0 or 1. */
const feedRow = (node: number, sign: number): number => 5 * node + 1 + sign;
const exitRow = (node: number): number => 5 * node + 3;
const bottleneckRow = (node: number): number => 5 * node + 4;

/** With so few inventories, an unsigned feed path costs more than the checker's cuts on the TPMs that it would bar. */
const FEW = 8;
/** Phases and components make the path branch, and the cuts on degrees of freedom then do its work for less. */
const FEW_WITH_PHASES = 40;

const join = (a: PathRole, b: PathRole): PathRole =>
  a === IDLE ? b : b === IDLE ? a : { terms: a.terms.concat(b.terms), cost: a.cost + b.cost };
const role = (terms: PathRole["terms"], cost = 0): PathRole => ({ terms, cost });

const branches = ({ node, responses }: SignalLink): boolean =>
  responses.length > 1 ||
  responses.some(
    ({ sign, effects }) =>
      sign === 0 || effects.length > (node === undefined ? 2 : 1) || effects.some((effect) => effect.sign === 0),
  );

/** The roles on the path to the bottleneck. A TPM may also miss it, at a price. */
function bottleneckPath(plant: Plant): (link: SignalLink) => PathRole[] {
  const target = targetOf(plant);
  if (!target) return () => [IDLE];
  const miss = role([], ticks(plant, missCost(plant)));
  const bottleneckRoles = ({ node, lag, responses }: SignalLink): PathRole[] => {
    const taken: PathRole["terms"] = node === undefined ? [] : [[bottleneckRow(node), -1]];
    return responses.flatMap(({ flow, effects }) =>
      flow === target
        ? [role(taken, ticks(plant, lag))]
        : effects.map((effect) => role([...taken, [bottleneckRow(effect.node), 1]], ticks(plant, lag + effect.delay))),
    );
  };
  return (link) => {
    if (link.node !== undefined) return [IDLE, ...bottleneckRoles(link)];
    return link.responses[0].flow === target ? bottleneckRoles(link) : [miss, ...bottleneckRoles(link)];
  };
}

/** With `signed` false, as among long loops, the feed path is followed without its sign and there is no exit path. */
export function radiation(plant: Plant, signed: boolean): (link: SignalLink) => PathRole[] {
  const { length } = plant.holdups;
  const leftToCuts = isTankNetwork(plant)
    ? !signed && length <= FEW
    : length <= FEW_WITH_PHASES || (!signed && plant.spec.components.length > 0);
  const mainFeed = leftToCuts ? undefined : plant.flows[plant.mainFeed ?? -1];
  const toBottleneck = bottleneckPath(plant);
  /** The signs that a change may have at a node; a composition's is not followed. */
  const signsAt = (node: number, sign: number): number[] =>
    !signed || node >= plant.holdups.length ? [0] : sign === 0 ? [1, -1] : [sign];
  const feedRoles = (link: SignalLink): { role: PathRole; to?: number }[] => {
    const { node, responses } = link;
    const branching: PathRole["terms"] = signed && branches(link) ? [[BRANCHING, 1]] : [];
    const found: { role: PathRole; to?: number }[] = [];
    for (const arriving of node === undefined ? [1] : signsAt(node, 0)) {
      const taken: PathRole["terms"] = node === undefined ? [] : [[feedRow(node, arriving), -1], ...branching];
      for (const { flow, sign, effects } of responses) {
        const isFeed = flow !== undefined && flow === mainFeed;
        if (isFeed && arriving * sign >= 0) found.push({ role: role(taken) });
        for (const { node: to, sign: effect } of isFeed ? [] : effects)
          for (const leaving of signsAt(to, arriving * sign * effect))
            found.push({ role: role([...taken, [feedRow(to, leaving), 1]]), to });
      }
    }
    return found;
  };
  const exitRoles = (link: SignalLink): PathRole[] => {
    if (!signed || link.node === undefined || link.node >= plant.holdups.length) return [];
    const [only] = link.responses;
    if (!branches(link) && only?.flow === mainFeed) return [];
    const onward: PathRole["terms"] =
      branches(link) || !only?.effects.length ? [] : [[exitRow(only.effects[0].node), 1]];
    return [role([[exitRow(link.node), -1], ...onward])];
  };
  const tpmRoles = (link: SignalLink): PathRole[] => {
    const [{ flow, effects }] = link.responses;
    return feedRoles(link).flatMap(({ role: start, to }) => {
      const other = effects.find(({ node }) => node !== to);
      if (!signed || flow === mainFeed || branches(link) || !other) return [start];
      return [join(start, role([[exitRow(other.node), 1]])), join(start, role([[BRANCHING, -1]]))];
    });
  };

  const anywhere = plant.holdups.length + plant.units.length + 1;
  const viaComposition = signed ? [] : [role([[feedRow(anywhere, 0), 1]])];
  const loopRoles = (link: SignalLink): PathRole[] => {
    const starts = link.isComposition && !signed ? [link, { ...link, node: anywhere }] : [link];
    return [IDLE, ...starts.flatMap(feedRoles).map((found) => found.role), ...exitRoles(link)];
  };

  return (link) => {
    const isTpm = link.node === undefined;
    const first = !mainFeed ? [IDLE] : isTpm ? [...tpmRoles(link), ...viaComposition] : loopRoles(link);
    const second = toBottleneck(link);
    const roles: PathRole[] = [];
    for (const a of first) for (const b of second) roles.push(join(a, b));
    return roles;
  };
}
