/** The result of `check` as text and CSV. */
import { type Finding, isFault, type TakeoverCase, type Verdict } from "../check/finding.js";
import { isSound } from "../check/judge.js";
import type { CheckedStructure, CheckResult } from "../design/checked.js";
import { counted, figure, listOf } from "../plant/wording.js";
import { fails } from "../rank/operability.js";
import { bidirectionalCsvs, bidirectionalText } from "./bidirectional.js";
import { type Basis, buffersText } from "./buffers.js";
import type { CsvFiles } from "./csv.js";
import { block, onScreen, paragraph, type Row, render, section, type Text, table } from "./layout.js";
import { MARGIN_LEGEND, operabilityText, upsetRow, upsetsClause, upsetsCsv } from "./operability.js";
import { alertsText, assumptionsText, componentText, findingText, nextText } from "./passages.js";

export const MEANING: Record<Verdict, string> = {
  local: "every inventory is regulated by its own flows",
  consistent: "the balances hold, but not by local loops alone",
  interlocked: "the balances can hold, but the loops cannot be closed one at a time",
  inconsistent: "some balance cannot hold",
};

/** The verdict with one backup or override active. */
export function caseRow(takeover: TakeoverCase): Row {
  const { kind, variable, limit, valve, selector, setpoint, after, verdict, switched, givesWay, lost } = takeover;
  const passes = setpoint === undefined ? limit : `${limit === "high" ? "above" : "below"} ${figure(setpoint)}`;
  const consequences = [
    switched.length > 1 && `switches ${listOf(switched.slice(1), "and", 3)} too`,
    lost !== undefined && `no valve is left for ${lost}`,
    givesWay !== undefined && givesWay !== valve && `${givesWay} gives way`,
  ];
  return {
    Variable: variable,
    When: kind === "backup" ? `${after?.valve} at its ${after?.at}` : passes,
    Then: `${selector === "min" ? "closes" : "opens"} ${valve} (${kind === "backup" ? "split range" : `${selector}-selector`})`,
    Verdict: verdict,
    Consequence: consequences.filter(Boolean).join("; ") || undefined,
  };
}

function structureText(check: CheckedStructure, basis: Basis, verbose: boolean): Text {
  const { name, verdict, operability, findings, closingOrder, floating, repair, cases = [], bidirectional } = check;
  const worded = (chosen: Finding[]): string[] => chosen.map((finding) => findingText(finding, verbose, repair));
  const checked = repair && `${repair.verdict}${repair.operability ? `; ${upsetsClause(repair.operability)}` : ""}`;
  const isOrdered = verdict === "consistent" && closingOrder.length > 1;
  return [
    `${name}: ${verdict} (${MEANING[verdict]})`,
    operability && operabilityText("  ", operability, verbose),
    { items: worded(findings.filter(isFault)), weight: 20 },
    { items: worded(findings.filter((finding) => !isFault(finding))), weight: 3 },
    verbose && isOrdered && paragraph("  closing order: ", closingOrder.join(", ")),
    floating.length > 0 && paragraph("  floating: ", listOf(floating)),
    repair && paragraph("  smallest repair: ", `${repair.steps.join(" ")} It is then ${checked}.`),
    verbose && componentText(check.componentTable),
    section(`With each backup or override active, ${name}`, table(cases.map(caseRow), { weight: 6 })),
    verbose &&
      bidirectional && [
        bidirectionalText(bidirectional, name),
        buffersText(`Buffer times, ${name}`, bidirectional.buffers, basis),
      ],
  ];
}

/** The order in which structures need attention. */
const urgencyOf = (check: CheckedStructure): number => (!isSound(check.verdict) ? 0 : fails(check) ? 1 : 2);

/** The lines that the reasons for several structures share, and the least that one of them gets. */
const REASONS = { all: 36, least: 12 };

/** The answer for all structures, and then the reasons for those that have more to them than their row. */
function severalText({ structures, basis }: CheckResult, verbose: boolean): Text {
  const rows = structures.map(({ name, verdict, operability }) => {
    const worst = operability?.upsets[0]?.margin === null ? undefined : operability?.upsets.map(upsetRow)[0];
    const upsets = { Upsets: operability?.status ?? "-", "Worst upset": worst?.Upset, Margin: worst?.Margin };
    return { Structure: name, Verdict: verdict, ...upsets };
  });
  const remarkable = structures.filter(
    ({ findings, cases = [], floating, operability }) =>
      verbose || [findings, cases, floating, operability?.notes ?? []].some(({ length }) => length > 0),
  );
  const room = verbose ? Infinity : Math.max(REASONS.least, Math.floor(REASONS.all / remarkable.length));
  const items = remarkable.map((check) => `\n${render(structureText(check, basis, verbose), room)}`);
  const noneRuns = structures.every((check) => urgencyOf(check) < 2);
  return [
    section(
      noneRuns ? "None of the structures would run." : counted(structures.length, "structure"),
      table(rows, { weight: 10, ranks: structures.map(urgencyOf) }),
      rows.some(({ Margin }) => Margin) && `  ${MARGIN_LEGEND}`,
    ),
    { items, weight: 15, ranks: remarkable.map(urgencyOf) },
  ];
}

export function checkText(result: CheckResult, verbose = false): string {
  const { structures, basis, alerts, assumptions } = result;
  const text = [
    alertsText(alerts),
    structures.length > 1 ? severalText(result, verbose) : block(structureText(structures[0], basis, verbose)),
    assumptionsText(assumptions, verbose),
    !verbose &&
      nextText(
        "--verbose adds the rules, every upset, the components and any selectors; report.html draws each fault.",
      ),
  ];
  return onScreen(text, verbose);
}

export const checkCsvs = ({ structures }: CheckResult): CsvFiles => ({
  ...upsetsCsv(
    "structure",
    structures.map(({ name, operability }) => [name, operability]),
  ),
  ...bidirectionalCsvs(structures.map(({ name, bidirectional }) => [name, bidirectional])),
});
