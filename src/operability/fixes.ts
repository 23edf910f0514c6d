/** What to change so that a structure holds an upset that it fails. */
import { isSound, judge } from "../check/judge.js";
import { largest } from "../math/collections.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { isFeed, isProduct } from "../plant/topology.js";
import type { Loop, Wiring } from "../structure/wiring.js";
import { whyItFails } from "./assess.js";
import { isFailure, type Trial, trialsOn } from "./trials.js";
import { amountsOf } from "./upsets.js";

/** Each change is judged before it is advised, which on a large plant takes a while. */
const MOST_TRIED = 6;

interface Change {
  text: string;
  structure: Structure;
}

/** Gives a valve that is held, in ratio or the TPM the task of a loop. */
function withLoop(structure: Structure, variable: string, valve: Flow): Structure {
  const ratios = Object.entries(structure.ratios ?? {}).filter(([name]) => name !== valve.name);
  return { ...structure, loops: { ...structure.loops, [variable]: valve.name }, ratios: Object.fromEntries(ratios) };
}

/** A fresh feed or a purge that is only held can take a component's balance instead. */
function compositionLoops(plant: Plant, structure: Structure, spare: Flow[], { upset, buildUp }: Trial): Change[] {
  const rank = (flow: Flow): number => (flow === upset.flow ? 0 : flow.components.includes(buildUp ?? -1) ? 1 : 2);
  return spare
    .filter((flow) => plant.components.length > 1 && (isFeed(flow) || isProduct(flow)))
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((valve) => {
      const amounts = amountsOf(plant, valve);
      const main = [...amounts.keys()].find((c) => amounts.get(c) === largest(amounts.values())) as number;
      const component = isProduct(valve) && amounts.has(buildUp ?? -1) ? (buildUp as number) : main;
      const reaction = plant.reactions.find(({ reactants }) => isFeed(valve) && reactants.includes(component));
      const place = isProduct(valve) ? valve : plant.units[plant.holdups[reaction?.holdup ?? valve.to[0]].unit];
      const name = plant.components[component];
      const variable = `${place.name}.x.${name}`;
      if (structure.loops?.[variable] !== undefined) return [];
      return {
        text: `Control ${name} in ${place.name} with ${valve.name}.`,
        structure: withLoop(structure, variable, valve),
      };
    });
}

/** The loop whose valve gives out moves to a larger flow of its inventory; an inventory or a profile with no loop gets one. */
function inventoryLoops(
  plant: Plant,
  structure: Structure,
  wiring: Wiring,
  spare: Flow[],
  { limits }: Trial,
): Change[] {
  return limits.flatMap((limit): Change[] => {
    const role = limit.kind === "valve" ? wiring.roles[limit.flow.id] : undefined;
    const loop: Loop | undefined = role?.kind === "loop" ? role.loop : undefined;
    const holdup =
      loop?.variable.kind === "inventory"
        ? loop.variable.holdup
        : limit.kind === "inventory"
          ? limit.holdup
          : undefined;
    const holdups = holdup ? [holdup.id] : limit.kind === "profile" ? limit.unit.holdups : [];
    const variable = holdup?.variable ?? ("unit" in limit ? `${limit.unit.name}.profile` : "");
    const around = new Set(holdups.flatMap((id) => [...plant.holdups[id].inflows, ...plant.holdups[id].outflows]));
    const given = plant.flows.find(({ kind }) => kind === "given");
    return [...spare, ...(wiring.tpm?.kind === "valve" && given ? [wiring.tpm] : [])]
      .filter(({ id }) => around.has(id))
      .sort((a, b) => b.nominal - a.nominal)
      .map((valve) => {
        const moved = withLoop(structure, variable, valve);
        return valve === wiring.tpm
          ? {
              text: `Hold ${variable} with ${valve.name}, and let ${given?.name} set the throughput.`,
              structure: { ...moved, tpm: given?.name },
            }
          : { text: `Hold ${variable} with ${valve.name}.`, structure: moved };
      });
  });
}

/** Flows that stay as they are while the throughput changes follow it instead. */
function ratiosToTpm(structure: Structure, { tpm, roles }: Wiring, spare: Flow[], { upset }: Trial): Change[] {
  const fixed = spare.filter(({ id }) => roles[id].kind === "given");
  if (upset.cause !== "throughput" || !tpm || fixed.length === 0) return [];
  const change = (flows: Flow[], subject: string): Change => ({
    text: `Hold ${subject} in ratio to ${tpm.name}.`,
    structure: {
      ...structure,
      ratios: { ...structure.ratios, ...Object.fromEntries(flows.map(({ name }) => [name, { to: tpm.name }])) },
    },
  });
  return [fixed.length === 1 ? change(fixed, fixed[0].name) : change(fixed, "the flows that are now fixed")];
}

/** The first simple change that is sound and holds the upset. */
function changeFor(plant: Plant, structure: Structure, wiring: Wiring, trial: Trial): Change | undefined {
  const spare = plant.flows.filter(
    (flow) =>
      flow.kind === "valve" &&
      flow !== wiring.tpm &&
      flow.nominal > 0 &&
      ["given", "ratio"].includes(wiring.roles[flow.id].kind),
  );
  const kinds = [
    compositionLoops(plant, structure, spare, trial),
    inventoryLoops(plant, structure, wiring, spare, trial),
  ];
  const [first, second] = trial.buildUp === undefined ? kinds.reverse() : kinds;
  const changes = [...first.slice(0, MOST_TRIED / 2), ...ratiosToTpm(structure, wiring, spare, trial), ...second];
  return changes.slice(0, MOST_TRIED).find((change) => {
    const judgement = judge(plant, change.structure);
    if (!isSound(judgement.verdict)) return false;
    const { upset } = trial;
    // A meter's error is no upset to a valve that a loop now moves, and a new TPM has upsets of its own.
    if (upset.cause !== "composition" && judgement.wiring.roles[upset.valve.id].kind === "loop")
      return upset.cause === "meter";
    const retried = trialsOn(plant, judgement.wiring, change.structure)?.(upset, 1);
    return retried !== undefined && !isFailure(retried);
  });
}

export function fixFor(plant: Plant, structure: Structure, wiring: Wiring, trial: Trial): string {
  const [limit] = trial.limits;
  if (limit?.kind === "overrun")
    return `Hold ${limit.unit.name}.profile with a larger flow than ${limit.flow.name}, or give ${limit.flow.name} more capacity.`;
  const change = changeFor(plant, structure, wiring, trial);
  if (change) return change.text;
  const larger = limit?.kind === "valve" && limit.side === "high" ? `, or give ${limit.flow.name} more capacity` : "";
  const smaller = trial.upset.cause === "composition" ? " If the feed is steadier than this, say so under upsets." : "";
  return `None of the single changes that were tried is enough. Start from a design that holds${larger}.${smaller}`;
}

/** A sound structure after one such change for each upset that it fails, if it then fails none. */
export function mended(plant: Plant, structure: Structure, changesLeft = MOST_TRIED): Structure | undefined {
  const judgement = judge(plant, structure);
  const failure = whyItFails(plant, structure, judgement);
  if (!failure) return structure;
  const change = "upset" in failure && changesLeft > 0 && changeFor(plant, structure, judgement.wiring, failure);
  return change ? mended(plant, change.structure, changesLeft - 1) : undefined;
}
