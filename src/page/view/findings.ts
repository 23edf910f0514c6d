/** Why the structure that is shown stands or falls, and its loops. */

import { type Finding, isFault, type Operability, type Repair } from "../../check/finding.js";
import { isSound } from "../../check/judge.js";
import { unique } from "../../math/collections.js";
import { cascadeOf } from "../../plant/cascades.js";
import { counted, figure, listOf } from "../../plant/wording.js";
import { isConflict } from "../../rank/saturation-conflicts.js";
import { caseRow } from "../../report/check.js";
import { type Content, type Markup, markup } from "../../report/diagram/markup.js";
import type { Row } from "../../report/layout.js";
import { MARGIN_LEGEND, upsetRow } from "../../report/operability.js";
import { fixBeside } from "../../report/passages.js";
import { ratioText } from "../../report/ranking.js";
import { controlledVariable, unitsOf } from "../../structure/variables.js";
import { setpointOf } from "../../tuning/holdup-sizes.js";
import { variablesOf } from "../../units/table.js";
import type { Assessed } from "../review.js";
import { badge, button, details, list, options, table, type View } from "./view.js";

const MOST_FINDINGS = 30;

/** Errors and failures are numbered as their boxes are in the diagram. */
export function findingList(findings: Finding[], repair?: Repair): Content {
  const errors = findings.filter(isFault);
  const items = findings.slice(0, MOST_FINDINGS).map((finding) => {
    const [{ message, source, units, streams }, fix] = [finding, fixBeside(finding, repair)];
    const witness = [
      units.length > 0 && `Units: ${listOf(units)}.`,
      streams.length > 0 && `Streams: ${listOf(streams)}.`,
    ];
    return isFault(finding)
      ? markup`<div class="finding error"><p><strong>Fault ${errors.indexOf(finding) + 1}.</strong> ${message}</p>${fix && markup`<p>${fix}</p>`}<p class="quiet">${[...witness, source].filter(Boolean).join(" ")}</p></div>`
      : caution(message, fix);
  });
  return [
    items,
    findings.length > MOST_FINDINGS && markup`<p class="quiet">And ${findings.length - MOST_FINDINGS} more.</p>`,
  ];
}

const caution = (message: string, fix: string): Markup =>
  markup`<div class="finding"><p><strong>Caution.</strong> ${message} ${fix}</p></div>`;

export const repairText = ({ steps, verdict, operability }: Repair, action?: Content): Markup =>
  markup`<div class="finding repair"><p><strong>Smallest repair,</strong> checked as ${badge(verdict)} ${badge(operability?.status)}</p>${list(steps, "ol")}${action}</div>`;

function upsetsOf({ upsets, notes }: Operability): Markup {
  const margins = [table(upsets.map(upsetRow)), markup`<p class="quiet">${MARGIN_LEGEND}</p>`];
  return markup`<h3>Upsets</h3>${list(notes)}${upsets.length > 0 && details(`${counted(upsets.length, "upset")}, worst first`, margins)}`;
}

export function findingsOf({ shown, review, live }: View): Markup {
  if (!shown) return markup`<h2>Findings</h2>${findingList(review.design?.findings ?? [])}`;
  const { findings, repair, check, verdict, design, score, operability } = shown;
  const rest = findings.filter((finding) => !score || !isConflict(finding));
  const conflicts = (design?.details.conflicts ?? score?.conflicts ?? []).map(({ valve, reason, remedy }) =>
    caution(`${valve} ${reason}.`, remedy),
  );
  const noRepair = check ? "No change of pairings repairs it." : live && "Looking for the smallest repair…";
  return markup`<h2>Findings ${badge(verdict)} ${badge(operability?.status)}</h2>${[
    design?.details.beatsNext && markup`<p>${design.details.beatsNext}</p>`,
    findingList(rest, repair),
    conflicts.slice(0, MOST_FINDINGS),
    design?.details.standby?.map(({ valve, remedy }) => markup`<p>${valve} is normally shut. ${remedy}</p>`),
    rest.length + conflicts.length === 0 && markup`<p>No faults and no cautions.</p>`,
    repair
      ? repairText(repair, live && button("repair", "Apply the repair", "", "primary"))
      : !isSound(verdict) && markup`<p>${noRepair}</p>`,
    operability && upsetsOf(operability),
  ]}`;
}

function remarkOn(
  { plant }: View,
  { sides, structure, longLoops, floating, verdict }: Assessed,
  variable: string,
): string {
  const side = Object.hasOwn(sides, variable) ? sides[variable] : undefined;
  const holdup = plant.holdupByVariable.get(variable);
  const long = longLoops.find((loop) => loop.variable === variable);
  const { inner, valve, trims } = cascadeOf(structure, variable);
  return [
    inner.length > 0 ? `master of ${inner[0]}` : trims && `trims the ratio of ${valve}`,
    side && (side === "high" ? "against the flow" : "with the flow"),
    side &&
      holdup?.kind === "level" &&
      `setpoint ${figure(structure.splitRange ? (holdup.levels.low + holdup.levels.high) / 2 : setpointOf(plant, holdup, side, structure.bidirectional === true))}%`,
    long && `long loop${long.worksThrough.length > 0 ? ` through ${listOf(long.worksThrough, "and", 4)}` : ""}`,
    holdup &&
      !side &&
      isSound(verdict) &&
      (floating.includes(variable) ? "floats, in a closed circuit" : "settles without a loop"),
  ]
    .filter(Boolean)
    .join(", ");
}

/** The loops of the sheet that is shown. With the script running, each variable can be given any valve on it. */
export function loopsOf(view: View): Content {
  const { plant, shown, layout, live } = view;
  if (!shown) return false;
  const loops = new Map(Object.entries(shown.structure.loops ?? {}));
  const units = layout.units.map(({ unit }) => unit).sort((a, b) => a.id - b.id);
  const onSheet = (name: string): boolean => {
    const variable = controlledVariable(plant, name);
    const owners = variable ? unitsOf(plant, variable) : [];
    return owners.length === 0 ? layout.sheet === 0 : units.some(({ id }) => owners.includes(id));
  };
  const variables = unique([
    ...units.flatMap((unit) => variablesOf(unit).map((name) => `${unit.name}.${name}`)),
    ...[...loops.keys(), ...plant.spec.objectives.map(({ name }) => name)].filter(
      (name) => layout.sheets === 1 || onSheet(name),
    ),
  ]);
  const valves = layout.valves
    .filter(({ flow }) => !flow || flow.kind === "valve")
    .sort((a, b) => (a.flow?.id ?? plant.flows.length) - (b.flow?.id ?? plant.flows.length))
    .map(({ name }) => name);
  const chooser = (variable: string, valve?: string): Markup => {
    // A loop may also move a ratio, or the setpoint of a loop that is not already its master.
    const slaves = variables.filter(
      (name) => loops.has(name) && name !== variable && !cascadeOf(shown.structure, name).inner.includes(variable),
    );
    const handles = [
      ...valves.filter((name) => Object.hasOwn(ratios, name)).map((name) => `${name}.ratio`),
      ...slaves.map((name) => `${name}.setpoint`),
    ];
    const names = unique([
      ...valves,
      ...(mpc || splitRange ? [] : handles),
      ...(valve === undefined ? [] : [valve]),
    ]).map((name) => [name, name] as const);
    return markup`<select data-action="pair" data-value="${variable}" aria-label="Valve for ${variable}">${options([["", "no loop"], ...names], valve)}</select>`;
  };
  const { tpm, ratios = {}, mpc, splitRange } = shown.structure;
  const row = (Controlled: string, Valve: Content, Remarks: Content): Row<Content> => ({ Controlled, Valve, Remarks });
  const rows = [
    ...(tpm === undefined ? [] : [row("Production rate", tpm, "the throughput manipulator (TPM)")]),
    ...variables.map((name) =>
      row(name, live ? chooser(name, loops.get(name)) : (loops.get(name) ?? "no loop"), remarkOn(view, shown, name)),
    ),
    ...Object.entries(ratios)
      .filter(([valve]) => layout.sheets === 1 || valves.includes(valve))
      .map(([valve, ratio]) =>
        row(ratioText(valve, ratio), valve, ["ratio ", live && button("unratio", "Remove", valve, "link")]),
      ),
  ];
  const cases = table(shown.cases.map(caseRow));
  return markup`<h2>Loops${layout.sheets > 1 && ` on sheet ${layout.sheet + 1}`}</h2>${table(rows)}${cases && markup`<h2>With each backup or override active</h2>${cases}`}`;
}
