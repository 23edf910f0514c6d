/** What a design does with the valves that the search leaves over. */
import { exactModel } from "../balances/linear.js";
import { steadySystem } from "../balances/steady-gain.js";
import type { Judgement } from "../check/judge.js";
import { namesOf } from "../check/phrases.js";
import { whySaturates } from "../check/saturation.js";
import { effectOnThroughput } from "../check/throughput.js";
import { memoised, unique } from "../math/collections.js";
import { connectedParts } from "../math/graph.js";
import { vesselOf } from "../model/phases.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Ratio, Structure } from "../model/spec.js";
import { type PairingFault, whyItFails } from "../operability/assess.js";
import type { Trial } from "../operability/trials.js";
import { isCirculatingAgent } from "../plant/agents.js";
import { endsOf, isExternal, isFeed } from "../plant/topology.js";
import { wiringOf } from "../structure/wiring.js";

interface Judged {
  structure: Structure;
  judgement: Judgement;
}

export function spareValves(plant: Plant, { tpm, loops = {}, ratios = {} }: Structure): string[] {
  const busy = new Set([tpm, ...Object.values(loops), ...Object.keys(ratios)]);
  const names = namesOf([...plant.flows.filter(({ kind }) => kind === "valve"), ...plant.spec.inputs]);
  return unique(names.filter((name) => !busy.has(name)));
}

/** By holdup: its train. One that exchanges no material with the TPM's has a rate of its own. */
const trainsOf = memoised((plant: Plant): number[] =>
  connectedParts(plant.holdups.length, [
    ...plant.flows.map(endsOf),
    ...plant.holdups.map(({ id }) => [id, vesselOf(plant, id)]),
  ]),
);

/** Returns the test of whether a flow should rise and fall with the TPM. */
function scalesWith(plant: Plant, tpm: string): (flow: Flow) => boolean {
  const trains = trainsOf(plant);
  const trainOf = (name: string): number => trains[endsOf(plant.flowByName.get(name) as Flow)[0]];
  return ({ name, nominal }) => nominal > 0 && plant.mainFeed !== undefined && trainOf(name) === trainOf(tpm);
}

const raisesThroughput = (plant: Plant, judgement: Judgement): boolean => {
  const { tpm } = judgement.wiring;
  return tpm !== undefined && tpm.nominal > 0 && effectOnThroughput(plant, judgement, tpm) === "raises";
};

/** Puts some of the spare flows on ratio to the TPM. No loop moves that, so they add no feedback and change no verdict. */
function addRatios(plant: Plant, given: Judged, chosen: (flow: Flow) => boolean): Judged {
  const { structure, judgement: judged } = given;
  const scales = scalesWith(plant, structure.tpm as string);
  const following = spareValves(plant, structure).filter((name) => {
    const flow = plant.flowByName.get(name);
    return flow && scales(flow) && chosen(flow);
  });
  if (following.length === 0) return given;
  const added = following.map((name): [string, Ratio] => [name, { to: structure.tpm as string }]);
  const scaled = { ...structure, ratios: Object.fromEntries([...Object.entries(structure.ratios ?? {}), ...added]) };
  const { ratios, followers, roles } = wiringOf(plant, { ratios: scaled.ratios });
  const merged = judged.wiring.roles.map((role, id) => (roles[id].kind === "ratio" ? roles[id] : role));
  const wiring = { ...judged.wiring, ratios, followers, roles: merged };
  const judgement = { ...judged, wiring, system: steadySystem(plant, exactModel(plant), wiring) };
  return raisesThroughput(plant, judgement) ? { structure: scaled, judgement } : given;
}

export const withUsualRatios = memoised(
  (judgement: Judgement, plant: Plant, structure: Structure): Judged =>
    addRatios(plant, { structure, judgement }, (flow) => isExternal(flow) || isCirculatingAgent(plant, flow)),
);

interface Completed extends Judged {
  /** Why it fails its upsets, with whichever ratios. */
  failure?: Trial | PairingFault;
}

/**
 * Table 1, step 7: the external flows that are left go on ratio, and so do solvents and return sludge. The inner ones stay
 * fixed, unless the design then fails a change of throughput that it would hold with them on ratio too.
 */
function complete(plant: Plant, found: Judged): Completed {
  const usual = withUsualRatios(found.judgement, plant, found.structure);
  const failure = whyItFails(plant, usual.structure, usual.judgement);
  if (!failure || !("upset" in failure) || failure.upset.cause !== "throughput") return { ...usual, failure };
  const scaled = addRatios(plant, usual, ({ name }) => whySaturates(plant, name) === undefined);
  const second = scaled === usual ? failure : whyItFails(plant, scaled.structure, scaled.judgement);
  if (!second) return scaled;
  // An instability belongs to this pairing alone, so it must not bar the others.
  if (!("upset" in second)) return { ...usual, failure: second };
  return { ...usual, failure: { ...failure, causes: unique([...(failure.causes ?? []), ...(second.causes ?? [])]) } };
}

const completed = memoised(
  (judgement: Judgement, plant: Plant, structure: Structure): Completed => complete(plant, { structure, judgement }),
);

/** The search needs this to judge a proposal's operability, and the result to describe it. */
export function withRatios(plant: Plant, structure: Structure, judgement: Judgement): Completed {
  return completed(judgement, plant, structure);
}

/**
 * A composition loop on a fresh feed trims that feed's ratio to the TPM, so that a change of throughput needs no error
 * to build up first. The steady state and the feedback are the same, so the judgement stands. A loop that the existing
 * structure, `base`, already has is left as it is.
 */
export function withTrims(plant: Plant, { structure, judgement }: Judged, base: Structure = {}): Structure {
  const [tpm, existing] = [structure.tpm as string, new Map(Object.entries(base.loops ?? {}))];
  const onFeeds = judgement.wiring.loops.filter(
    ({ name, variable, valve, flow }) =>
      variable.kind === "composition" && flow && isFeed(flow) && valve !== tpm && existing.get(name) !== valve,
  );
  if (onFeeds.length === 0 || !raisesThroughput(plant, judgement)) return structure;
  const scales = scalesWith(plant, tpm);
  // A stream that is itself called FB.ratio would be read in the ratio's place.
  const trims = onFeeds.filter(({ flow, valve }) => scales(flow as Flow) && !plant.flowByName.has(`${valve}.ratio`));
  return {
    ...structure,
    loops: { ...structure.loops, ...Object.fromEntries(trims.map(({ name, valve }) => [name, `${valve}.ratio`])) },
    ratios: { ...structure.ratios, ...Object.fromEntries(trims.map(({ valve }) => [valve, { to: tpm }])) },
  };
}
