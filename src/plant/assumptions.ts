/** What the user is told of a plant that has been built: what was taken for granted, and what looks doubtful. */
import { tidy } from "../math/arithmetic.js";
import { memoised } from "../math/collections.js";
import type { Flow, Unit } from "../model/plant.js";
import { UNIT_TYPE_NAMES, UNIT_TYPES } from "../units/table.js";
import { statedIn } from "./routes.js";
import type { Network } from "./topology.js";
import { agree, figure, listOf, sentenceOn } from "./wording.js";

export const assumedStreams = memoised(({ flows }: Pick<Network, "flows">): Flow[] =>
  flows.filter(({ source, input }) => source === "assumed" && !input),
);

export function modelAssumptions(network: Network): string[] {
  const { flows, units, holdups } = network;
  const guessed = assumedStreams(network);
  const reactors = units.filter(({ reactions }) => reactions.length > 0);
  const condensers = flows.filter(({ input, from }) => input === "duty" && holdups[from].kind === "pressure");
  const unrouted = flows.filter((flow) => statedIn(network, flow).some((c) => !flow.components.includes(c)));
  return [
    ...sentenceOn(
      guessed,
      (names) =>
        `The balances leave the ${agree(guessed, "flow", "flows")} of ${names} open; even splits and small purges are assumed.`,
    ),
    ...assumptionsOfUnits(units),
    ...sentenceOn(
      reactors,
      (names) => `Reaction rates in ${names} follow the holdup and each reactant's fraction, at a held temperature.`,
    ),
    ...sentenceOn(condensers, (names) => `${names} is taken to condense, since only vapour enters.`),
    ...sentenceOn(
      unrouted,
      (names) =>
        `The composition of ${names} names a component that no list routes there. It counts as break-through, which is no way out; to make it one, list it at the port.`,
    ),
  ];
}

/** The most elaborate types come first, since their assumptions matter most. */
const assumptionsOfUnits = (units: Unit[]): string[] =>
  UNIT_TYPE_NAMES.toReversed().flatMap((type) =>
    (UNIT_TYPES[type].assumptions ?? []).flatMap(({ appliesTo, sentence }) =>
      sentenceOn(
        units.filter((unit) => unit.type === type && appliesTo(unit)),
        sentence,
      ),
    ),
  );

/** Given flows that had to move to balance, and flows outside their limits. */
export function flowWarnings({ spec, flows }: Network): string[] {
  const moved = flows.filter(
    ({ id, nominal }) => Math.abs(nominal - (spec.streams[id]?.flow ?? nominal)) > 1e-4 * nominal,
  );
  const changes = moved.map(({ id, name, nominal }) => `${name} from ${spec.streams[id].flow} to ${tidy(nominal, 6)}`);
  const scope = spec.components.length > 0 ? " for every component" : "";
  const warnings =
    moved.length > 0
      ? [`The given flows do not quite balance${scope}; the nominal point moves ${listOf(changes)}.`]
      : [];
  for (const { name, nominal, max, min, source } of flows.filter(({ source }) => source !== "assumed")) {
    const warn = (limit: string): number =>
      warnings.push(`The ${source} flow of ${name}, ${figure(nominal)}, is ${limit}.`);
    if (nominal > (max ?? nominal) * (1 + 1e-6)) warn(`above its max of ${max}`);
    else if (nominal < (min ?? 0) * (1 - 1e-6)) warn(`below its min of ${min}`);
  }
  return warnings;
}
