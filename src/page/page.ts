/** report.html: one file with a first view that needs no script, the data behind it, and the script that makes it live. */

import type { CompareResult } from "../compare/result.js";
import { unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import { Markup, markup } from "../report/diagram/markup.js";
import type { SimulationResult } from "../simulate/result.js";
import { comparisonOf } from "./comparison.js";
import { type Results, type Review, trimmed } from "./review.js";
import { type RunRequest, runOf } from "./run.js";
import { STYLE } from "./style.js";
import { REGIONS, type Region } from "./view/regions.js";
import { button, firstView } from "./view/view.js";

/** The page loads nothing and sends nothing. Validation and simulation compile functions, hence `unsafe-eval`. */
const POLICY = [
  "default-src 'none'",
  "script-src 'unsafe-inline' 'unsafe-eval'",
  "style-src 'unsafe-inline'",
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const EDITOR = markup`<section id="editor" class="live-only no-print"><details><summary><strong>Plant file:</strong> edit it here, or paste a stream table or an SFILES string</summary>
<div class="code"><pre id="lines" aria-hidden="true"></pre><textarea id="source" aria-label="Plant file" spellcheck="false" wrap="off"></textarea></div>
<div class="tools">${button("apply", "Apply (Ctrl+Enter)", "", "primary")}${button("keep", "Add the structure shown")}</div>
<div id="problems" role="alert"></div></details></section>`;

const CHOOSER = markup`<input type="file" id="chooser" data-action="open" hidden><p class="quiet">Or drop a stream table, a DWSIM or SFILES file or a plant file here. It stays on this computer.</p>`;

/** A command's results. */
export interface Outcome extends Pick<Results, "options" | "design" | "checks" | "optimized"> {
  compared?: CompareResult;
  simulated?: RunRequest & { result: SimulationResult };
}

/** `source` is the plant file's text. `script` is the browser bundle, which must hold nothing that ends a script element. */
export async function pageOf(plant: Plant, source: string, outcome: Outcome, script: string): Promise<string> {
  const { design, compared, simulated, ...rest } = outcome;
  const review: Review = {
    name: plant.name,
    source,
    ...rest,
    design: design && trimmed(design),
    comparison: compared && comparisonOf(compared),
    run: simulated && runOf(plant, simulated, simulated.result),
  };
  const view = await firstView(plant, review, false);
  review.placements = { [view.layout.sheet]: view.layout.placement };
  const region = (id: Region, tag = "section", style = ""): Markup =>
    markup`<${tag} id="${id}" class="${style}">${REGIONS[id](view)}</${tag}>\n`;
  const lists: Region[] = ["ranking", "locations", "sizing", "trends", "structures"];
  // What the command was asked for comes first.
  const lead = review.run ? "trends" : review.comparison ? "locations" : review.checks ? "structures" : "ranking";
  const data = JSON.stringify(review).replaceAll("<", "\\u003c");
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}"><link rel="icon" href="data:,">
<title>${plant.name}: inventory control review</title>${STYLE}</head>
<body><header>${region("heading", "div")}<nav class="tools live-only no-print" aria-label="Files">${[
    button("choose", "Open a plant…"),
    button("save", "Save plant", "plant"),
    button("save", "Save diagram", "diagram"),
    button("save", "Save loop list", "loops"),
    button("print", "Print"),
  ]}${CHOOSER}</nav></header>
<main><section id="opened" aria-live="polite"></section>${region("economics")}<section>${region("verdict", "div")}${region("toolbar", "div", "tools")}<p id="status" class="live-only" role="status"></p>${region("diagram", "div")}</section>
<div class="columns">${region("findings")}${region("loops")}</div>
${unique<Region>([lead, ...lists]).map((id) => region(id))}
${region("assumptions")}${EDITOR}</main>
<footer>Written by plantwide, free software under the GPL, version 3 or later. The page holds the whole plant file, and works offline.<noscript> With scripts allowed, it also lets you try other structures.</noscript></footer>
<script type="application/json" id="review">${new Markup(data)}</script>
<script>${new Markup(script)}</script>
</body></html>
`.source;
}
