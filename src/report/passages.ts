/** What the texts of several commands have in common. */
import type { ComponentRow, Finding, Repair } from "../check/finding.js";
import { groupBy } from "../math/collections.js";
import { block, bullets, paragraph, paragraphs, type Text, table } from "./layout.js";

export const alertsText = (alerts: string[]): Text => paragraphs("! ", alerts, Infinity);

/** The alerts are notes too, and have been shown already. */
export const plainNotes = ({ notes, alerts }: { notes: string[]; alerts: string[] }): string[] =>
  notes.filter((note) => !alerts.includes(note));

/** Assumptions that hold for every plant, that state the obvious, or that the text has already made plain. */
const ROUTINE =
  /^(In the long-loop cost|During a drop|Reflux, boilup and duties|No temporary bottleneck is|The main feed is|Reaction rates in|Buffer times take|A long loop on|A floating inventory|An inventory that regulates itself passes|The role of \S*(purge|utility|make-up)\S* is taken as \2, by its name\.$)/i;

export function assumptionsText(assumptions: string[], verbose: boolean): Text {
  const shown = assumptions.filter((assumption) => verbose || !ROUTINE.test(assumption));
  return bullets(verbose ? "Assumptions" : "Assumptions that matter", shown);
}

/** Items with the same reason share a line. */
export const byReason = <T extends { reason?: string }>(items: T[], name: (group: T[]) => string): string[] =>
  [...groupBy(items, ({ reason }) => reason)].flatMap(([reason, group]) => (reason ? `${name(group)}: ${reason}` : []));

/** A finding's fix, without the repair that it ends with, since that is shown once for all findings. */
export function fixBeside({ fix }: Finding, repair?: Repair): string {
  if (!repair) return fix;
  if (fix === repair.steps.join(" ") || fix === `Make the ${repair.steps.length} changes of the repair.`) return "";
  return fix.split(" The smallest repair: ")[0];
}

export function findingText(finding: Finding, verbose: boolean, repair?: Repair): string {
  const [{ severity, fails, message, source }, fix] = [finding, fixBeside(finding, repair)];
  return [
    paragraph(`  ${fails ? "failure" : severity}: `, message),
    ...(severity === "error" && verbose ? [paragraph("    rule: ", source)] : []),
    ...(fix ? [paragraph("    fix:  ", fix)] : []),
  ].join("\n");
}

export const componentText = (rows: ComponentRow[]): Text =>
  table(
    rows.map(({ component, enters, leaves, regulated }) => ({
      Component: component,
      Enters: enters.join(", ") || "-",
      Leaves: leaves.join(", ") || "-",
      Regulated: regulated,
    })),
  );

/** Double quotes mean the same in every shell. Only single ones keep a shell from expanding what is in a name. */
function shellWord(word: string): string {
  if (/^[\p{L}\d_./=:+-]+$/u.test(word)) return word;
  return /["$`!]/.test(word) ? `'${word.replaceAll("'", `'"'"'`)}'` : `"${word}"`;
}

export const shellLine = (words: string[]): string => words.map(shellWord).join(" ");

/** The command has a line to itself, so that it can be pasted. */
export const nextText = (advice: string, command?: string[]): Text =>
  block(paragraph("Next: ", advice), command && `      ${shellLine(command)}`);
