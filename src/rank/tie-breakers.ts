/** What decides between designs that tie on every criterion. */

import { SIDE_STREAM } from "../buffers/side-streams.js";
import { namesOf } from "../check/phrases.js";
import { snowballRecycles } from "../check/recycles.js";
import { scramble } from "../math/arithmetic.js";
import { byText, largest } from "../math/collections.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import { isFeed, isProduct } from "../plant/topology.js";
import { listOf } from "../plant/wording.js";
import { entriesOf } from "./changes.js";
import type { Measure, RankedDesign } from "./criterion.js";
import type { Task, Valve } from "./tasks.js";

/** A share of 1, as a whole number. */
const SHARE = 1e6;

function hashOf(...names: string[]): number {
  let hash = 0;
  for (const character of names.join("\n")) hash = scramble(hash + (character.codePointAt(0) as number));
  return hash % SHARE;
}

/** Table 1, step 5: how much smaller a flow is than the largest on its side of the holdup. A column's inputs stand apart. */
function smallness({ flows }: Plant, { id, inflows, outflows }: Holdup, flow: Flow): number {
  const side = (outflows.includes(flow.id) ? outflows : inflows).map((other) => flows[other]);
  const rivals = side.filter(({ input }) => !input || (input === "cooling" && !flow.input));
  const greatest = largest(rivals.map(({ nominal }) => nominal));
  // A dividing feed is a handle on one phase only as far as it goes there.
  const share = flow.shares[flow.to.indexOf(id)] ?? 1;
  return flow.input || greatest === 0 ? 0 : Math.round(SHARE * (1 - (share * flow.nominal) / greatest));
}

/**
 * How far a task departs from the usual use of a column's or a heater's inputs: pressure on the cooling, levels on the
 * products (at high reflux, the drum on the reflux), and the profile on anything but the feed, the cooling or a purge.
 * Nor is it usual to give the main feed to a composition, or to set the throughput with a purge.
 */
function unusualness(plant: Plant, flow: Flow | undefined, task: Task): number {
  const controlled = task.kind === "loop" ? task.variable.controlled : undefined;
  if (!flow) return 0;
  if (controlled?.kind === "profile")
    return Number(
      flow.pairings?.movesComposition === false ||
        !controlled.unit.holdups.includes(flow.from) ||
        flow.role === "purge",
    );
  if (controlled?.kind === "composition" && flow.id === plant.mainFeed) return 1;
  if (task.kind === "tpm" && !flow.input)
    return 3 * Number(flow.nominal < SIDE_STREAM * (plant.flows[plant.mainFeed ?? -1]?.nominal ?? 0));
  if (!flow.pairings) return 0;
  if (task.kind === "tpm") return flow.pairings.tpm;
  if (controlled?.kind !== "inventory") return 0;
  return controlled.holdup.id === flow.from ? flow.pairings.source : flow.pairings.otherInventory;
}

/** By how much a flow is smaller than the main feed, or else than the largest flow. */
function belowMainFlow({ flows, mainFeed }: Plant): (flow: Flow) => number {
  const main = flows[mainFeed ?? -1]?.nominal || largest(flows.map(({ nominal }) => nominal)) || 1;
  return ({ nominal }) => Math.round(SHARE * Math.max(0, 1 - nominal / main));
}

function alphabeticalPlaces(valves: Valve[]): Map<string, number> {
  return new Map(
    namesOf(valves)
      .sort(byText)
      .map((name, place) => [name, place]),
  );
}

/** The pairings that only the worse design has. */
function instead(better: RankedDesign, worse: RankedDesign): string {
  const own = entriesOf(better.loops);
  const others = Object.entries(worse.loops).filter(([variable, valve]) => own.get(variable) !== valve);
  return (
    listOf(
      others.map(([variable, valve]) => `${variable} with ${valve}`),
      "and",
      3,
    ) || `${worse.tpm} as the TPM`
  );
}

const tie =
  (merit: (better: RankedDesign, worse: RankedDesign) => string): Measure["whyBetter"] =>
  (_, better, worse) =>
    `It ties with design ${worse.rank} on every criterion, and ${merit(better, worse)}.`;

const byNames: Measure["whyBetter"] = (_, better, worse) =>
  `It ties with design ${worse.rank} on every criterion and tie-breaker, so the names decide: that one has ${instead(better, worse)}.`;

const longLoops: Measure = {
  bound: () => ({ ofTask: (_, task) => Number(task.kind === "loop" && task.long) }),
  value: (_, judgement) => judgement.longLoops.length,
  whyBetter: tie(() => "has fewer long loops"),
};

const unusualPairings: Measure = {
  bound: (plant) => ({ ofTask: ({ flow }, task) => unusualness(plant, flow, task) }),
  whyBetter: tie((better, worse) => `its pairings are the more usual ones; that one has ${instead(better, worse)}`),
};

const snowball: Measure = {
  bound(plant) {
    const recycles = snowballRecycles(plant);
    const isInside = (flow: Flow): boolean =>
      recycles.some(({ streams, units }) =>
        flow.input ? units.includes(plant.holdups[flow.from].unit) : streams.includes(flow),
      );
    return { ofTask: ({ flow }, { kind }) => Number(kind === "tpm" && recycles.length > 0 && !isInside(flow as Flow)) };
  },
  whyBetter: tie(() => "has its TPM inside a recycle that could snowball"),
};

const floatingInventory: Measure = {
  bound: ({ circuits, holdups, units }) => ({
    ofExemption({ controlled, exemption }) {
      if (exemption !== "floats" || controlled.kind !== "inventory") return 0;
      const { id, unit, volume = 0 } = controlled.holdup;
      // A reactor's holdup sets the conversion, so it is the last to float, however large.
      if (units[unit].reactions.length > 0) return 2 * SHARE;
      const circuit = circuits.findLast((members) => members.includes(id)) ?? [];
      const room = largest(circuit.map((member) => holdups[member].volume ?? 0));
      return room && Math.round(SHARE * (1 - volume / room));
    },
  }),
  whyBetter: tie(() => "leaves a more suitable inventory floating: the largest, unless it is a reactor"),
};

/** A product with no task is put on ratio (Table 1, step 7), which passes every change of yield on to another stream. */
const productsOnRatio: Measure = {
  bound: () => ({
    ofTask: ({ flow }, { kind }) =>
      Number(kind === "unused" && flow?.role === "main" && isProduct(flow) && flow.nominal > 0),
  }),
  whyBetter: tie(() => "lets more of its products follow an inventory, where that one holds them in ratio"),
};

const extraLoops: Measure = {
  bound: () => ({
    ofTask(_, task) {
      if (task.kind !== "loop") return Number(task.kind === "ratio");
      const { controlled, exemption } = task.variable;
      // Pressures that free flows join need one loop between them; a level with a small overflow may still want its own.
      const isPressure = controlled.kind === "inventory" && controlled.holdup.kind === "pressure";
      return Number(exemption === "unneeded" || (exemption === "free" && isPressure));
    },
  }),
  whyBetter: tie(() => "needs fewer loops"),
};

/** A reactant that is fed at a set rate keeps coming when the reaction slows, and its recycle then fills with it. */
const blindFeeds: Measure = {
  bound(plant) {
    const recycled = new Set(snowballRecycles(plant).map(({ reactant }) => reactant));
    const feedsRecycle = (flow: Flow): boolean =>
      isFeed(flow) &&
      [...plant.point.componentFlows[flow.id]].some(
        ([c, mass]) => recycled.has(c) && mass > plant.point.massFlows[flow.id] / 2,
      );
    return { ofTask: ({ flow }, { kind }) => Number(kind === "unused" && flow !== undefined && feedsRecycle(flow)) };
  },
  whyBetter: tie(() => "has feedback on more of the fresh reactants"),
};

const smallFlows: Measure = {
  bound(plant) {
    const belowMain = belowMainFlow(plant);
    return {
      ofTask({ flow }, task) {
        if (!flow || task.kind !== "loop" || task.variable.controlled.kind !== "inventory") return 0;
        return task.end === undefined ? belowMain(flow) : smallness(plant, plant.holdups[task.end], flow);
      },
      ofExemption: ({ controlled, exemption, drains }) =>
        exemption === "free" && controlled.kind === "inventory"
          ? Math.min(...drains.map((flow) => smallness(plant, controlled.holdup, flow)))
          : 0,
    };
  },
  whyBetter: tie((better, worse) => `holds its inventories with larger flows; that one has ${instead(better, worse)}`),
};

const complexity: Measure = {
  bound: () => ({
    ofTask: (_, task) => Number(task.kind === "ratio" || (task.kind === "loop" && task.variable.exemption === "free")),
  }),
  whyBetter: tie(
    () => "is the simpler: that one has a ratio that includes a recycle, or a loop on a level that regulates itself",
  ),
};

const againstFlow: Measure = {
  bound: () => ({
    ofTask: ({ flow }, task) =>
      Number(task.kind === "loop" && task.variable.controlled.kind === "inventory" && task.end !== flow?.from),
  }),
  whyBetter: tie(() => "has more of its control in the direction of flow"),
};

const smallTpm: Measure = {
  bound(plant) {
    const belowMain = belowMainFlow(plant);
    return { ofTask: ({ flow }, { kind }) => (kind !== "tpm" || !flow ? 0 : flow.input ? SHARE : belowMain(flow)) };
  },
  whyBetter: tie((_, worse) => `sets the throughput on a main stream, where that one uses ${worse.tpm}`),
};

const alphabetical = (kind: Task["kind"]): Measure => ({
  bound(_, { valves }) {
    const places = alphabeticalPlaces(valves);
    return { ofTask: ({ name }, task) => (task.kind === kind ? (places.get(name) as number) : 0) };
  },
  whyBetter: byNames,
});

/** Settles what is left, in the same way for every solver. */
export const hashOfNames: Measure = {
  bound: () => ({
    ofTask: ({ name }, task) =>
      task.kind === "loop" ? hashOf(task.variable.name, name) : task.kind === "ratio" ? hashOf(name, task.ratio.to) : 0,
    ofExemption: ({ name }) => hashOf(name),
  }),
  whyBetter: byNames,
};

/** In the order in which they decide. */
export const TIE_BREAKERS: Measure[] = [
  longLoops,
  unusualPairings,
  snowball,
  floatingInventory,
  productsOnRatio,
  extraLoops,
  blindFeeds,
  smallFlows,
  complexity,
  againstFlow,
  smallTpm,
  alphabetical("tpm"),
  alphabetical("loop"),
  hashOfNames,
];
