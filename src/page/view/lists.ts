/** The ranking, the file's own structures, the sizing and the assumptions. */

import type { CheckedStructure } from "../../design/checked.js";
import { groupBy, unique } from "../../math/collections.js";
import { counted, listOf } from "../../plant/wording.js";
import { IF_TIGHT, sizingAdvice, sizingRows } from "../../report/buffers.js";
import { type Content, markup } from "../../report/diagram/markup.js";
import { plainNotes } from "../../report/passages.js";
import { rankingEntries, rankingTitle, SCORE_LEGEND, unknownUpsetsOf } from "../../report/ranking.js";
import type { Choice } from "../review.js";
import { findingList, repairText } from "./findings.js";
import { details, link, list, table, type View } from "./view.js";

export function rankingOf(view: View): Content {
  const { review, shown, choices } = view;
  if (!review.design) return false;
  const { designs, findings, notes, steps } = review.design;
  if (designs.length === 0) return [markup`<h2>No design</h2>`, shown && findingList(findings), list(notes)];
  const entries = rankingEntries(review.design);
  const listed = entries.map(({ design }) => choices.find((choice) => choice.design === design) as Choice);
  const rows = entries.map(({ row, isVariant }, at) => {
    const name = link(view, listed[at].key, listed[at].title);
    return { ...row, Rank: isVariant ? markup`<span class="variant">${name}</span>` : name };
  });
  const current = listed.findIndex(({ key }) => key === shown?.key);
  const method = steps.map(({ title, result }) => markup`<strong>${title}.</strong> ${result}`);
  return [
    markup`<h2>${rankingTitle(review.design)}</h2>`,
    list(plainNotes(review.design)),
    table(rows, current),
    list(unknownUpsetsOf(entries)),
    markup`<p class="quiet">${SCORE_LEGEND} Buffer is how long production holds during any temporary bottlenecks ${IF_TIGHT}.</p>`,
    details("How design 1 follows Table 1 of Aske and Skogestad (2009)", list(method, "ol")),
  ];
}

export function structuresOf(view: View): Content {
  const choices = view.choices.filter(({ check }) => check);
  const rows = choices.map(({ key, title, structure, check }) => {
    const { verdict, operability, findings, repair } = check as CheckedStructure;
    const [first, ...rest] = findings;
    const summary = [first?.message, rest.length > 0 && ` (${counted(rest.length, "more finding")})`];
    return {
      Name: link(view, key, title),
      TPM: structure.tpm ?? "-",
      Verdict: verdict,
      Upsets: operability?.status ?? "-",
      Findings: first ? details(summary, [findingList(findings, repair), repair && repairText(repair)]) : "None",
    };
  });
  const current = choices.findIndex(({ key }) => key === view.shown?.key);
  return rows.length > 0 && markup`<h2>Structures in the plant file</h2>${table(rows, current)}`;
}

/** Structures that need the same volumes share a table. */
export function sizingsOf({ plant: { spec }, review: { design, comparison } }: View): Content {
  const sized = [
    { title: "design 1", sizing: design?.designs[0]?.details.sizing },
    ...(comparison?.advice ?? []).map(({ control, structure, sizing }) => ({
      title: `${control} control at ${structure.tpm}`,
      sizing,
    })),
  ].flatMap(({ title, sizing }) =>
    sizing?.bottlenecks.length
      ? { title, body: markup`${table(sizingRows(sizing, spec.basis))}${list(sizingAdvice(sizing, spec.basis))}` }
      : [],
  );
  const parts = [...groupBy(sized, ({ body }) => body.source).values()].map(
    (same) => markup`<h3>For ${listOf(same.map(({ title }) => title))}</h3>${same[0].body}`,
  );
  return parts.length > 0 && markup`<h2>Sizing: the volumes that ride through each temporary bottleneck</h2>${parts}`;
}

export function assumptionsOf({ plant, review }: View): Content {
  const assumptions = unique([
    ...plant.warnings,
    ...(review.optimized?.assumptions ?? []),
    ...(review.comparison?.assumptions ?? []),
    ...(review.design?.assumptions ?? plant.assumptions),
  ]);
  return markup`<h2>Assumptions</h2>${list(assumptions) || markup`<p>None: the plant file gives all that was needed.</p>`}`;
}
