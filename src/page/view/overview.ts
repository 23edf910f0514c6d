/** The top of the page: the verdict in a line, the controls, and the diagram. */

import { isSound } from "../../check/judge.js";
import type { Plant } from "../../model/plant.js";
import { doubtAboutMainFeed } from "../../plant/roles.js";
import { counted, figure } from "../../plant/wording.js";
import { fails } from "../../rank/operability.js";
import { MEANING } from "../../report/check.js";
import { type Content, type Markup, markup } from "../../report/diagram/markup.js";
import { sceneOf } from "../../report/diagram/scene.js";
import type { Subject } from "../../report/diagram/subject.js";
import { svgOf } from "../../report/diagram/svg.js";
import { operabilitySummary } from "../../report/operability.js";
import { differences } from "../difference.js";
import type { Assessed } from "../review.js";
import { badge, button, options, select, subjectOf, table, type View } from "./view.js";

/** A wide diagram is shrunk to fit most screens. */
const isWide = ({ bounds }: View["layout"]): boolean => bounds.right - bounds.left > 1000;

export function headerOf({ plant }: View): Markup {
  const size = [counted(plant.units.length, "unit"), counted(plant.spec.streams.length, "stream")];
  const limit = plant.bottleneck === undefined ? [] : [`bottleneck at ${plant.flows[plant.bottleneck].name}`];
  return markup`<p class="kicker">Inventory control review</p><h1>${plant.name}</h1><p class="quiet">${[...size, ...limit].join(" · ")}</p>`;
}

function headline(plant: Plant, { verdict, operability, structure: { tpm } }: Assessed): string {
  if (!isSound(verdict)) return "not fit to run";
  if (fails({ operability })) return "it balances, but would not keep running";
  if (tpm === undefined) return "every balance is held";
  return `set the production rate at ${tpm}${plant.flows[plant.bottleneck ?? -1]?.name === tpm ? ", the bottleneck" : ""}`;
}

function keyNumbersOf(plant: Plant, { score, longLoops, bufferTime }: Assessed): Content {
  if (!score) return false;
  const numbers: [string, string][] = [
    ["Saturation conflicts", String(score.saturationConflicts)],
    ["Long loops", String(longLoops.length)],
  ];
  if (bufferTime !== undefined)
    numbers.push(["Buffer time, with tight control", `${figure(bufferTime)} ${plant.spec.basis.time}`]);
  return markup`<dl class="figures">${numbers.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function summaryOf(plant: Plant, assessed: Assessed): Markup {
  const { title, verdict, operability } = assessed;
  const upsets = operability && markup`<p>${badge(operability.status)} ${operabilitySummary(operability)}</p>`;
  return markup`<div class="summary"><div><h2>${title}: ${headline(plant, assessed)}</h2><p>${badge(verdict)} ${MEANING[verdict].replace(/^./, (first) => first.toUpperCase())}.</p>${upsets}</div>${keyNumbersOf(plant, assessed)}</div>`;
}

export function verdictOf({ plant, shown, review }: View): Markup {
  const alerts = review.design?.alerts ?? [doubtAboutMainFeed(plant) ?? []].flat();
  if (shown)
    return markup`${alerts.map((alert) => markup`<p class="finding alert">${alert}</p>`)}${summaryOf(plant, shown)}`;
  return markup`<div class="summary"><h2>${review.design || review.comparison ? "No sound design exists for this plant" : "The flowsheet"}</h2></div>`;
}

export function toolbarOf({ plant, choices, shown, other, sheets, layout, live, zoomed }: View): Content {
  if (!live) return layout.sheets > 1 && markup`<p class="quiet">Other sheets are drawn when scripts may run.</p>`;
  const drafts = [shown, other].flatMap((one) => (one && !choices.some(({ key }) => key === one.key) ? [one] : []));
  const all = [...choices, ...drafts];
  const entries = [
    ...new Map(all.map(({ key, title, design }) => [key, design ? `${title}, TPM at ${design.tpm}` : title])),
  ];
  const others = entries.filter(([key]) => key !== shown?.key);
  const nameAt = (ids: number[], at: number): string => plant.units[ids.at(at) as number].name;
  const sheetNames = sheets.units.map(
    (ids, at) => [String(at), `${at + 1}: ${nameAt(ids, 0)} to ${nameAt(ids, -1)}`] as const,
  );
  return [
    entries.length > 0 && select("show", "Show", [!shown && options([["", ""]]), options(entries, shown?.key)]),
    shown && select("versus", "Compare with", options([["", "nothing"], ...others], other?.key)),
    shown &&
      markup`<label><input type="checkbox" data-action="bidirectional"${shown.structure.bidirectional && " checked"}> Bidirectional</label>`,
    layout.sheets > 1 && [
      select("sheet", "Sheet", options(sheetNames, String(layout.sheet))),
      markup`<label>Find <input type="search" data-action="find" placeholder="unit or stream"></label>`,
    ],
    isWide(layout) &&
      markup`<label><input type="checkbox" data-action="zoom"${zoomed && " checked"}> Full size</label>`,
    button("undo", "Undo"),
  ];
}

export function diagramOf(view: View): Markup {
  const { plant, layout, shown, other, live } = view;
  const draw = (subject: Subject, id: string): Markup =>
    markup`<figure>${svgOf(plant, [sceneOf(plant, layout, subject)], { id, interactive: live && id === "shown" })}</figure>`;
  if (!shown || !other) return draw(subjectOf(view), "shown");
  const rows = differences(plant, shown.structure, other.structure);
  const changed = rows.map(({ valve }) => valve);
  const panels = [shown, other].map(
    (one) =>
      markup`<div>${summaryOf(plant, one)}${draw({ ...one, changed }, one === shown ? "shown" : "compared")}</div>`,
  );
  // The two may have the same title.
  const tasks = rows.map(({ valve, tasks }) => ({
    Valve: valve,
    [`Shown: ${shown.title}`]: tasks[0],
    [`Compared: ${other.title}`]: tasks[1],
  }));
  const heading = rows.length === 0 ? "The two are the same" : counted(rows.length, "valve differs", "valves differ");
  return markup`<div id="versus"><h3>${heading}</h3>${table(tasks)}</div><div class="pair${!isWide(layout) && " narrow"}">${panels}</div>`;
}
