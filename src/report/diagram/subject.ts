/** What a diagram shows on top of the flowsheet. */

import { findingsOf, longLoopsOf } from "../../check/check.js";
import type { Finding, LongLoop, Operability } from "../../check/finding.js";
import { isSound, type Judgement, judge } from "../../check/judge.js";
import type { Plant } from "../../model/plant.js";
import type { Structure } from "../../model/spec.js";
import { type Operable, operabilityOf } from "../../operability/operability.js";
import { liesOn, loopSides, normalLevel, type Side } from "../../structure/setpoints.js";
import type { Loop } from "../../structure/wiring.js";

export interface JudgedStructure {
  structure: Structure;
  findings: Finding[];
  operability?: Operability;
  longLoops: LongLoop[];
  floating: string[];
  /** For each inventory loop of a sound structure: high where it acts on an inflow. */
  sides: Record<string, Side>;
  /** As `sides`, without the loops whose setpoint is not on that side, as with averaging control or split range. */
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
  operable?: Operable,
): JudgedStructure {
  const { verdict, wiring, floating } = judgement;
  const sides = [...(isSound(verdict) ? loopSides(plant, wiring) : [])];
  const isOnSide = ([{ variable }, side]: [Loop, Side]): boolean =>
    structure.bidirectional
      ? structure.splitRange === undefined
      : variable.kind === "inventory" && liesOn(side, normalLevel(plant, variable.holdup, side, false));
  const byName = (list: [Loop, Side][]): Record<string, Side> =>
    Object.fromEntries(list.map(([{ name }, side]) => [name, side]));
  const { operability, findings } = operable ?? operabilityOf(plant, structure, judgement);
  return {
    structure,
    operability,
    findings: [...findings, ...findingsOf(plant, structure, judgement)],
    longLoops: longLoopsOf(plant, judgement),
    floating: floating.map((id) => plant.holdups[id].variable),
    sides: byName(sides),
    setpoints: byName(sides.filter(isOnSide)),
  };
}
