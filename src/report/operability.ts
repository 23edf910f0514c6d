/** Whether a structure would run, as text and CSV. The page uses the same words. */
import type { Operability, UpsetMargin } from "../check/finding.js";
import { figure, listOf } from "../plant/wording.js";
import { type Cell, type CsvFiles, groupedCsv } from "./csv.js";
import { paragraph, paragraphs, type Row, type Text, table } from "./layout.js";
import { byReason } from "./passages.js";

const BASES: Record<UpsetMargin["basis"], string> = {
  balances: "proved by the balances",
  model: "estimated on the model",
};

export const MARGIN_LEGEND = "A margin is how many times its size an upset can be held; below 1 it is not held.";
const isHeld = ({ margin }: UpsetMargin): boolean => margin === null || margin >= 1;

export const upsetRow = ({ name, margin, basis, limit }: UpsetMargin): Row => ({
  Upset: name,
  Margin: margin === null ? "ample" : figure(margin),
  Basis: basis === "balances" ? "proved" : "estimated",
  "What gives out": limit,
});

/** Such as "it holds the standard upsets". */
export function upsetsClause({ status, upsets, unsettled }: Operability, subject = "it"): string {
  if (status === "unknown") return "the file says too little to judge its upsets";
  if (status === "holds") return `${subject} holds the standard upsets`;
  if (unsettled) return `${subject} does not settle in simulation after ${unsettled}`;
  return `${subject} ${upsets.every(isHeld) ? "is unstable" : "fails the standard upsets"}`;
}

/** An upset of this many times the standard size is of no practical interest. */
const FAR = 10;

function worstText({ status, upsets: [worst], unsettled }: Operability): string {
  if (!worst || unsettled || (worst.margin === null && status === "unknown")) return "";
  if (worst.margin === null) return " Nothing was found that gives out.";
  if (status === "holds" && worst.margin >= FAR)
    return ` Nothing gives out below ${figure(worst.margin)} times any upset.`;
  if (worst.room !== undefined)
    return ` The throughput can ${worst.room > 0 ? "rise" : "fall"} by ${figure(Math.abs(worst.room))}%, until ${worst.limit} (${BASES[worst.basis]}).`;
  const which = status === "unknown" ? "Of those that can be judged, the worst" : "The worst";
  const extent = worst.margin === 0 ? "At once" : `At ${figure(worst.margin)} times that upset`;
  return ` ${which} is ${worst.name}. ${extent}, ${worst.limit} (${BASES[worst.basis]}).`;
}

function stabilityText({ status, stable, upsets, unsettled }: Operability): string {
  if (stable === null) return status === "unknown" ? " or its stability" : "; its stability is unknown";
  if (stable)
    return status === "holds" ? ", and is stable" : `, though it is stable${unsettled ? " for small changes" : ""}`;
  return upsets.every(isHeld) ? "" : ", and is unstable";
}

/** The status, stability and the worst upset. */
export function operabilitySummary(operability: Operability, subject?: string): string {
  const clause = upsetsClause(operability, subject);
  return `${clause[0].toUpperCase()}${clause.slice(1)}${stabilityText(operability)}.${worstText(operability)}`;
}

export function operabilityText(indent: string, operability: Operability, verbose: boolean): Text {
  const { status, upsets, notes } = operability;
  const answer = { holds: "Yes", fails: "NO", unknown: "Unknown" }[status];
  return [
    paragraph(`${indent}Would it run? `, `${answer}. ${operabilitySummary(operability)}`),
    paragraphs(`${indent}  - `, notes),
    verbose &&
      upsets.length > 0 && [table(upsets.map(upsetRow), { indent: `${indent}  ` }), `${indent}  ${MARGIN_LEGEND}`],
  ];
}

/** Why some rows of a table have "unknown" under Upsets. The first note of each is its reason. */
export const unknownUpsets = (rows: [name: string, Operability | undefined][]): string[] =>
  byReason(
    rows.flatMap(([name, judged]) => (judged?.status === "unknown" ? { name, reason: judged.notes[0] } : [])),
    (group) =>
      `Unknown for ${listOf(
        group.map(({ name }) => name),
        "and",
        3,
      )}`,
  );

function upsetCells({ status, stable, upsets }: Operability): Cell[][] {
  const rows = upsets.map(({ name, margin, basis, limit }) => [name, margin ?? "unlimited", basis, limit]);
  return (rows.length > 0 ? rows : [["", "", "", ""]]).map((upset) => [status, stable ?? "unknown", ...upset]);
}

/** `whose` heads the first column. */
export const upsetsCsv = (whose: string, judged: [Cell, Operability | undefined][]): CsvFiles =>
  groupedCsv("upsets.csv", `${whose},operability,stable,upset,margin,basis,limit`, judged, upsetCells);
