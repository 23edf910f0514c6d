/** From the verdict on a structure to its findings: the errors, and the warnings that it earns even if it is sound. */
import { tidy } from "../math/arithmetic.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { agree, listOf } from "../plant/wording.js";
import { costOf, type SignalPath } from "../structure/influence.js";
import { unitsOf } from "../structure/variables.js";
import { isModelled, type Wiring, withFollowers, withInner } from "../structure/wiring.js";
import { casesOf, takeoverWarnings } from "./cases.js";
import { caveatWarnings } from "./caveats.js";
import { componentTable, floatingProfiles, weakRegulation, weakStoichiometry } from "./component-table.js";
import { faultsOf } from "./faults.js";
import type { Finding, LongLoop, StructureCheck } from "./finding.js";
import { isSound, type Judgement, judge } from "./judge.js";
import { objectiveWarnings } from "./objectives.js";
import { namesOf, placeNames, unitNames, warning } from "./phrases.js";
import { recycleWarnings } from "./recycles.js";
import { whyTooSmall } from "./saturation.js";
import { schemeWarnings } from "./schemes.js";
import { backedUpValves, hasTakeovers } from "./takeovers.js";
import { effectOnThroughput, throughputFlows } from "./throughput.js";

export function longLoopsOf(plant: Plant, { longLoops, paths }: Judgement): LongLoop[] {
  return longLoops.map((loop) => {
    const path = paths.get(loop) as SignalPath;
    return {
      variable: loop.name,
      valve: loop.valve,
      worksThrough: namesOf(path.through),
      cost: tidy(costOf(plant, path)),
    };
  });
}

function longLoopWarnings(plant: Plant, judgement: Judgement): Finding[] {
  const { wiring, longLoops, paths, trapped } = judgement;
  const long = longLoops.map((loop) => {
    const through = namesOf((paths.get(loop) as SignalPath).through);
    const how =
      through.length > 0
        ? `it works only through the ${agree(through, "loop", "loops")} on ${listOf(through)}, and fails when ${agree(through, "that", "one of them")} is in manual`
        : "the valve is outside its unit";
    return warning("long-loop", {
      units: unitsOf(plant, loop.variable).map((id) => plant.units[id].name),
      streams: [loop.valve],
      message: `${loop.name} with ${loop.valve} is a long loop: ${how}.`,
      fix:
        through.length > 0
          ? `Close it after ${listOf(through)}, and tune it at least four times slower.`
          : "Allow for the lag between the valve and the measurement when tuning it.",
    });
  });
  const loose = trapped.filter((holdups) => !holdups.some((id) => wiring.inventoryLoops[id]));
  return [
    ...long,
    ...loose.map((holdups) =>
      warning("indirect-regulation", {
        units: unitNames(plant, holdups),
        message: `No loop or free flow regulates what ${listOf(placeNames(plant, holdups))} ${agree(placeNames(plant, holdups), "holds", "hold")}. It settles only by way of reaction, phase change or other loops, and may move far on the way.`,
        fix: `Control ${listOf(
          holdups.map((id) => plant.holdups[id].variable),
          "or",
        )}, or guard it with an override.`,
      }),
    ),
  ];
}

function tpmWarnings(plant: Plant, judgement: Judgement, tpm: string | undefined): Finding[] {
  const { wiring } = judgement;
  const effect = tpm === undefined ? "raises" : wiring.tpm ? effectOnThroughput(plant, judgement, wiring.tpm) : "none";
  // A duty may be a heating or a cooling, so either direction will do.
  if (effect === "raises" || (effect === "lowers" && wiring.tpm?.input === "duty")) return [];
  const feed = listOf(namesOf(throughputFlows(plant)));
  return [
    warning("tpm-without-effect", {
      streams: [tpm as string],
      message: `${tpm} does not set the throughput: raising it, with the other given flows held, ${effect === "none" ? `leaves ${feed} unchanged` : `lowers ${feed}`}.`,
      fix: `Name as the TPM a given flow that ${feed} follows. If there is none, set ${feed} itself, and give its task to another valve.`,
    }),
  ];
}

function shutValveWarnings(plant: Plant, { loops }: Wiring): Finding[] {
  return loops
    .filter((loop) => isModelled(loop) && loop.flow.nominal === 0)
    .map(({ name, variable, valve }) =>
      warning("shut-valve", {
        units: unitsOf(plant, variable).map((id) => plant.units[id].name),
        streams: [valve],
        message: `${name} is held by ${valve}, which is normally shut. It cannot close further, so it corrects an upset in one direction only.`,
        fix: `Hold ${name} with a valve that is open, and list ${valve} under "backups".`,
      }),
    );
}

function smallFlowWarnings(plant: Plant, { wiring }: Judgement): Finding[] {
  return wiring.loops.flatMap(({ name, variable, flow }) => {
    if (variable.kind !== "inventory" || !flow || flow.nominal === 0) return [];
    // Flows in ratio to the valve share its work.
    const doubts = withFollowers(wiring, flow).map((member: Flow) => whyTooSmall(plant, variable.holdup, member));
    const [doubt] = doubts;
    if (!doubt || doubts.includes(undefined)) return [];
    return [
      warning(doubt.rule, {
        units: unitNames(plant, [variable.holdup.id]),
        streams: [flow.name],
        message: `${name} is held by ${flow.name}, which ${doubt.reason}. A modest disturbance drives it fully open or shut.`,
        fix: `Hold ${name} with ${doubt.rule === "high-reflux" ? "the reflux" : "a larger flow"} only if a sound structure allows it. Otherwise keep ${flow.name}, and add an override by which ${name} cuts back the throughput when ${flow.name} is at its limit, or a backup. The cautions of design give the line to add.`,
      }),
    ];
  });
}

export function findingsOf(plant: Plant, structure: Structure, judgement: Judgement): Finding[] {
  const { wiring, verdict } = judgement;
  if (!isSound(verdict))
    return [...faultsOf(plant, judgement), ...objectiveWarnings(plant, wiring), ...caveatWarnings(plant)];
  const backedUp = backedUpValves(plant, structure);
  const isOpen = ({ rule, streams }: Finding): boolean => rule === "relative-gain" || !backedUp.has(streams[0]);
  return [
    ...takeoverWarnings(plant, structure, wiring),
    ...shutValveWarnings(plant, wiring),
    ...longLoopWarnings(plant, judgement),
    ...tpmWarnings(plant, judgement, structure.tpm),
    ...schemeWarnings(plant, structure, wiring),
    ...smallFlowWarnings(plant, judgement).filter(isOpen),
    ...recycleWarnings(plant, wiring),
    ...weakRegulation(plant, wiring),
    ...floatingProfiles(plant, wiring),
    ...weakStoichiometry(plant, wiring),
    ...objectiveWarnings(plant, wiring).filter(isOpen),
    ...caveatWarnings(plant),
  ];
}

/** The verdict on one structure, with its findings. The search adds the repair. */
export function checkStructure(
  plant: Plant,
  name: string,
  structure: Structure,
  judgement: Judgement = judge(plant, structure),
): StructureCheck {
  const findings = [...findingsOf(plant, structure, judgement), ...caveatWarnings(plant, name)];
  const sound = isSound(judgement.verdict);
  return {
    name,
    verdict: judgement.verdict,
    findings,
    longLoops: longLoopsOf(plant, judgement),
    closingOrder: sound ? namesOf(judgement.order.flatMap((loop) => withInner(loop).reverse())) : [],
    floating: judgement.floating.map((id) => plant.holdups[id].variable),
    componentTable: componentTable(plant, judgement.wiring, findings),
    ...(sound && hasTakeovers(structure) && { cases: casesOf(plant, structure) }),
  };
}
