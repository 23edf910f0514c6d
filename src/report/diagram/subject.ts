/** What a diagram shows on top of the flowsheet. */
import { findingsOf, longLoopsOf } from "../../check/check.js";
import type { Finding, LongLoop } from "../../check/finding.js";
import { isSound, type Judgement, judge } from "../../check/judge.js";
import type { Side } from "../../check/selectors.js";
import { setpointSides } from "../../design/buffer-time.js";
import type { Plant } from "../../plant/model.js";
import type { Structure } from "../../plant/spec.js";

export interface JudgedStructure {
  structure: Structure;
  findings: Finding[];
  longLoops: LongLoop[];
  floating: string[];
  setpoints: Record<string, Side>;
}

/** Without a structure, the bare flowsheet is drawn. */
export interface Subject extends Partial<JudgedStructure> {
  /** The valves whose task differs in a structure that this one is compared with. */
  changed?: string[];
}

export function judged(
  plant: Plant,
  structure: Structure,
  judgement: Judgement = judge(plant, structure),
): JudgedStructure {
  const { verdict, wiring, ways, floating } = judgement;
  const sides = isSound(verdict) ? setpointSides(plant, wiring, ways) : [];
  return {
    structure,
    findings: findingsOf(plant, structure, judgement),
    longLoops: longLoopsOf(plant, judgement),
    floating: floating.map((id) => plant.holdups[id].variable),
    setpoints: Object.fromEntries([...sides].map(([{ name }, side]) => [name, side])),
  };
}
