/** A simulated run: its outcome, the places for its plots, and which input each selector passes on. */
import { figure, listOf } from "../../plant/wording.js";
import { type Content, type Markup, markup } from "../../report/diagram/markup.js";
import { eventText, outcomeText, switchesText, tpmText } from "../../report/simulation.js";
import type { SelectorHistory } from "../../simulate/result.js";
import type { Run, Trend } from "../run.js";
import { button, details, list, options, select, type View } from "./view.js";

/** The margins of a plot, which the selectors' bars share so that their times line up. */
export const PLOT_MARGIN = { left: 96, right: 24 };

const MOST_EVENTS = 8;

const COLOURS = ["#1259a8", "#b45309", "#0b6b4a", "#b91c1c", "#7c3aad", "#1f2933", "#0e7490"];
const DASHES = [[], [9, 4], [2, 3], [11, 3, 2, 3], [5, 5], [16, 5]];

/** The lines that are plotted at first all differ in their dashes. */
export function lineStyleOf(trends: Trend[], trend: Trend): { stroke: string; dash: number[] } {
  const place = trends.toSorted((a, b) => Number(b.shown) - Number(a.shown)).indexOf(trend);
  return { stroke: COLOURS[place % COLOURS.length], dash: DASHES[place % DASHES.length] };
}

function plotOf(kind: "levels" | "flows", title: string, trends: Trend[]): Markup {
  const key = (trend: Trend): Markup => {
    const { stroke, dash } = lineStyleOf(trends, trend);
    return markup`<label><input type="checkbox" data-trend="${trends.indexOf(trend)}"${trend.shown && " checked"}><svg width="38" height="10" aria-hidden="true"><path d="M2 5h32" stroke="${stroke}" stroke-width="2" stroke-dasharray="${dash.join(" ")}"/></svg>${trend.name} <output aria-live="off"></output></label>`;
  };
  const rest = trends.filter(({ shown }) => !shown);
  return markup`<div class="plot" id="plot-${kind}" data-keep><h3>${title}</h3><div class="chart" data-chart="${kind}" role="img" aria-label="${title} against time"></div><div class="keys">${trends.filter(({ shown }) => shown).map(key)}</div>${
    rest.length > 0 &&
    markup`<details class="no-print"><summary>${rest.length} more</summary><div class="keys">${rest.map(key)}</div></details>`
  }</div>`;
}

function branchesOf({ valve, active }: SelectorHistory, end: number, unit: string): Markup {
  const bars = active.map(({ from, to, input }) => {
    const share = ((100 * (to - from)) / end).toFixed(3);
    return markup`<span${input !== active[0].input && markup` class="override"`} style="width:${share}%" title="${input}, from ${figure(from)} to ${figure(to)} ${unit}">${input}</span>`;
  });
  return markup`<div class="branch"><b style="width:${PLOT_MARGIN.left}px" title="${valve}">${valve}</b><div style="margin-right:${PLOT_MARGIN.right}px">${bars}</div></div>`;
}

function outcomeOf(run: Run): string {
  const { tpm, productionLost, levels } = run.summary;
  const spilling = levels.filter(({ overflow }) => overflow > 0).map(({ variable }) => variable);
  const lost = `${figure(productionLost)} ${run.basis.amount}${spilling.length > 0 ? `, with overflow at ${listOf(spilling, "and", 4)}` : ""}`;
  return `${outcomeText(run)} ${tpm === null ? "" : `${tpmText(run)}. `}Production lost: ${lost}.`;
}

function resultOf(view: View, run: Run): Content {
  const { basis, scenario, selectors, levels, flows, time, assumptions } = run;
  const events = scenario.events.map((event) => eventText(event, basis));
  const listed = events.length > MOST_EVENTS ? [...events.slice(0, MOST_EVENTS), "The details have the rest."] : events;
  return [
    markup`<p>${listed.join(" ")}</p><p><strong>${outcomeOf(run)}</strong></p>`,
    view.live && [
      plotOf("levels", "Levels and pressures (%)", levels),
      plotOf("flows", `Flows (${basis.amount}/${basis.time})`, flows),
    ],
    selectors.length > 0 &&
      markup`<div class="plot"><h3>The active selector branch: what sets each valve</h3>${selectors.map((one) => branchesOf(one, time[time.length - 1] || 1, basis.time))}</div>`,
    details(
      "Details and assumptions of this run",
      list([...events.slice(MOST_EVENTS), ...selectors.map(switchesText), ...assumptions]),
    ),
  ];
}

export function trendsOf(view: View): Content {
  const { plant, review, shown, live, scenario, simulating } = view;
  const { run } = review;
  if (!shown || !(live || run)) return false;
  const names = [...plant.spec.scenarios.keys()].map((name) => [name, name] as const);
  const fresh = run && isRunOf(view);
  const upset = fresh && run.chosen === undefined && run.scenario.name !== "standard" && run.scenario.name;
  const unnamed = upset ? `the upset ${upset}` : "a rate step, the worst upset and the bottlenecks";
  const waiting = simulating ? markup`<span class="quiet">${simulating}</span>` : button("simulate", "Simulate");
  const chooser = select("scenario", "Scenario", options([["", unnamed], ...names], scenario ?? ""));
  return markup`<div class="${!fresh && "no-print"}"><h2>Simulation: ${shown.title}</h2>${
    live && markup`<p class="tools">${chooser}${!fresh && waiting}</p>`
  }${fresh && resultOf(view, run)}</div>`;
}

/** Whether the review's run is that of the structure and the scenario that are chosen. */
export const isRunOf = ({ review: { run }, shown, scenario }: View): boolean =>
  run !== undefined && run.chosen === scenario && JSON.stringify(run.structure) === JSON.stringify(shown?.structure);
