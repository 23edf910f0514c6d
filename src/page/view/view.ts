/** What the page shows at one moment. The same functions write its first view and every later one. */

import type { Operability, Verdict } from "../../check/finding.js";
import { atTrueBottleneck } from "../../commands/true-bottleneck.js";
import { withUpsets } from "../../design/request.js";
import type { Plant } from "../../model/plant.js";
import { Sheets } from "../../report/diagram/diagram.js";
import type { Layout } from "../../report/diagram/layout.js";
import { type Content, type Markup, markup } from "../../report/diagram/markup.js";
import type { Subject } from "../../report/diagram/subject.js";
import { headingsOf, type Row } from "../../report/layout.js";
import { type Assessed, assess, type Choice, choicesOf, firstChoice, type Review } from "../review.js";

export interface View {
  plant: Plant;
  review: Review;
  choices: Choice[];
  sheets: Sheets;
  layout: Layout;
  /** Absent where the plant has no design and no structure. */
  shown?: Assessed;
  /** The structure that the shown one is compared with. */
  other?: Assessed;
  /** The variable that waits for a valve to be chosen. */
  pairing?: string;
  /** Whether the diagram is at its full size, and scrolls. */
  zoomed?: boolean;
  /** The temporary bottleneck whose buffer times are shown, counted from 1; 0 for their mean. */
  drop?: number;
  /** The scenario to simulate; absent for the standard one. */
  scenario?: string;
  /** What to say of a study that is under way, or has failed. */
  comparing?: string;
  simulating?: string;
  /** Whether the script runs, so that controls work. */
  live: boolean;
}

/** With no design, the diagram shows what stands in the way of one. */
export const subjectOf = ({ shown, review }: Pick<View, "shown" | "review">): Subject =>
  shown ?? { findings: review.design?.findings };

/** `title` names the choice to prefer. */
export async function firstView(given: Plant, review: Review, live: boolean, title?: string): Promise<View> {
  const plant = await atTrueBottleneck(withUpsets(given, review.options));
  const [choices, sheets] = [choicesOf(plant, review), new Sheets(plant, review.placements)];
  const first = choices.find((choice) => choice.title === title) ?? firstChoice(choices, review);
  const shown = first && assess(plant, first);
  const layout = await sheets.layout(sheets.focusOf(subjectOf({ shown, review })));
  const [scenario] = review.run ? [review.run.chosen] : plant.spec.scenarios.keys();
  return { plant, review, choices, sheets, layout, shown, scenario, live };
}

/** The verdicts, and whether a structure holds its upsets. */
const BADGES: Record<Verdict | Operability["status"], [style: string, sign: string]> = {
  local: ["good", "✓"],
  consistent: ["fair", "✓"],
  interlocked: ["bad", "✕"],
  inconsistent: ["bad", "✕"],
  holds: ["good", "✓"],
  unknown: ["fair", "?"],
  fails: ["bad", "✕"],
};

export function badge(word: keyof typeof BADGES | undefined): Content {
  const [style, sign] = BADGES[word as Verdict] ?? [];
  return style ? markup`<span class="badge ${style}"><span aria-hidden="true">${sign}</span> ${word}</span>` : word;
}

export const list = (items: readonly Content[], tag: "ul" | "ol" = "ul"): Content =>
  items.length > 0 && markup`<${tag}>${items.map((item) => markup`<li>${item}</li>`)}</${tag}>`;

const isNumber = (cell: Content): boolean =>
  /^(-?\d[\d.e+-]*( \+ unknown)?|-|unknown|unlimited|ample|undefined)$/.test(String(cell));

/**
 * The first cell of each row is its heading. The others carry their column's, which a phone shows beside them.
 * `current` is the row to mark.
 */
export function table(rows: Row<Content>[], current = -1): Content {
  const [first, ...rest] = headingsOf(rows);
  const aligns = rest.map((heading) => rows.every((row) => isNumber(row[heading])) && markup` class="number"`);
  const cell = (row: Row<Content>, heading: string, column: number): Markup => {
    const content = heading === "Verdict" || heading === "Upsets" ? badge(row[heading] as Verdict) : row[heading];
    return markup`<td${aligns[column]} data-label="${heading}">${content}</td>`;
  };
  const head = rest.map((heading, column) => markup`<th scope="col"${aligns[column]}>${heading}</th>`);
  const body = rows.map(
    (row, at) =>
      markup`<tr${at === current && markup` aria-current="true"`}><th scope="row">${row[first]}</th>${rest.map((heading, column) => cell(row, heading, column))}</tr>\n`,
  );
  return (
    rows.length > 0 &&
    markup`<div class="scroll"><table><thead><tr><th scope="col">${first}</th>${head}</tr></thead><tbody>${body}</tbody></table></div>`
  );
}

/** What a reader unfolds. */
export const details = (summary: Content, content: Content): Markup =>
  markup`<details><summary>${summary}</summary>${content}</details>`;

export const button = (action: string, label: Content, value = "", style = ""): Markup =>
  markup`<button type="button" class="${style}" data-action="${action}" data-value="${value}">${label}</button>`;

export const options = (entries: (readonly [value: string, label: string])[], chosen = ""): Content =>
  entries.map(([value, label]) => markup`<option value="${value}"${value === chosen && " selected"}>${label}</option>`);

export const select = (action: string, label: string, content: Content): Markup =>
  markup`<label>${label} <select data-action="${action}" aria-label="${label}">${content}</select></label>`;

/** A link that shows the structure with this key. Without the script it is plain text. */
export const link = ({ live }: View, key: string, label: string): Content =>
  live ? button("show", label, key, "link") : label;
