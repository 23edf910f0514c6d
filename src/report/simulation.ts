/** The result of `simulate` as text, and its series as CSV. */

import { tidy } from "../math/arithmetic.js";
import type { FlowOrShare, ScenarioChange, ScenarioEvent } from "../model/spec.js";
import { counted, figure, listOf } from "../plant/wording.js";
import type { Incident, OutOfRange, Period, SelectorHistory, SimulationResult } from "../simulate/result.js";
import type { Basis } from "./buffers.js";
import { toCsv } from "./csv.js";
import { bullets, onScreen, paragraph, section, type Text, table } from "./layout.js";
import { nextText } from "./passages.js";

function changeText(change: ScenarioChange, { amount, time }: Basis): string {
  const size = (flow: FlowOrShare): string =>
    "share" in flow ? `${figure(100 * flow.share)}%` : `${figure(flow.flow)} ${amount}/${time}`;
  if ("max" in change) return `${change.stream} is limited to ${size(change.max)}`;
  if ("flow" in change) return `${change.stream} is set to ${size(change.flow)}`;
  if ("disturbance" in change) return `${change.stream} is disturbed by ${size(change.disturbance)}`;
  if ("throughput" in change) return `the throughput is set to ${size(change.throughput)}`;
  const fractions = Object.entries(change.composition).map(([name, fraction]) => `${figure(100 * fraction)}% ${name}`);
  return `${change.stream} changes to ${listOf(fractions)}`;
}

export function eventText(event: ScenarioEvent, basis: Basis): string {
  const length = event.for === undefined ? "" : ` for ${figure(event.for)} ${basis.time}`;
  return `At ${figure(event.at)} ${basis.time}, ${changeText(event, basis)}${length}.`;
}

function trappedText({ component, holdup, nominal, final }: OutOfRange): string {
  const [from, to] = [nominal, final].map((fraction) => `${figure(tidy(Math.round(1e6 * fraction) / 1e4, 2))}%`);
  return `${component} ${final > nominal ? "builds up" : "is depleted"} in ${holdup}, from ${from} to ${to} at the end`;
}

export type RunSummary = Pick<SimulationResult, "summary" | "incidents" | "stopped" | "scenario" | "basis">;

/** What happened and when. An incident is named before a limit that the plant file sets. */
export function outcomeText({ summary, incidents: [incident], stopped, scenario, basis }: RunSummary): string {
  const { outcome, settledAt, firstLimit, lostSetpoints, moving, tpm, finalTpm } = summary;
  const at = (time: number): string => `at ${figure(time)} ${basis.time}`;
  if (outcome === "diverged" && stopped) {
    const before = incident ? `, after this ${at(incident.from)}: ${incidentText(incident)}` : "";
    return `Diverged ${at(stopped.time)}, in ${stopped.variable}${before}.`;
  }
  const trapped = summary.outOfRange.find(({ nominal, final }) => final > nominal) ?? summary.outOfRange[0];
  const also = trapped ? ` At the end, ${trapped.component} is outside its range in ${trapped.holdup}.` : "";
  if (incident) return `Limit reached ${at(incident.from)}: ${incidentText(incident)}.${also}`;
  if (firstLimit)
    return `Limit reached ${at(firstLimit.time)}: ${firstLimit.variable} leaves its allowed range.${also}`;
  if (trapped) return `Limit reached ${at(trapped.time)}: ${trappedText(trapped)}.`;
  if (outcome === "limit")
    return `Setpoint lost ${at(lostSetpoints[0].time)}: ${lostSetpoints[0].variable} does not return to it.`;
  if (settledAt === 0)
    return `Settled from the start${scenario.events.length > 0 ? "" : ", since nothing was disturbed"}.`;
  if (settledAt !== null)
    return `Settled ${at(settledAt)}${finalTpm === tpm ? "" : `, with the throughput limited by ${finalTpm}`}.`;
  if (stopped) return `Still moving ${at(stopped.time)}, when the limit on work was reached: ${stopped.variable}.`;
  return `Still moving at the end, ${at(scenario.until)}: ${listOf(moving, "and", 3)}.`;
}

export function tpmText({ summary: { tpm, finalTpm, gaveWayAt, heldFor }, basis: { time } }: RunSummary): string {
  if (tpm === null) return "none";
  if (gaveWayAt === null) return `${tpm} never had to give way`;
  const end = finalTpm === tpm ? "is the TPM at the end" : `${finalTpm} sets the throughput at the end`;
  return `${tpm} gave way at ${figure(gaveWayAt)} ${time}, ${figure(heldFor ?? 0)} ${time} after the event, and ${end}`;
}

function summaryText(result: SimulationResult): Text {
  const { firstLimit, productionLost, finalProduction, moving, offSetpoint, outcome } = result.summary;
  const { amount, time } = result.basis;
  const error = Math.max(...result.balances.map((sheet) => sheet.error));
  const facts = {
    Stopped: result.stopped?.message,
    "Production lost": `${figure(productionLost)} ${amount}${finalProduction === null || finalProduction === 100 ? "" : `; the products end at ${figure(finalProduction)}% of nominal`}`,
    TPM: tpmText(result),
    "First limit": firstLimit && `${firstLimit.variable} at ${figure(firstLimit.time)} ${time}`,
    "At the end": moving.length > 0 ? `still moving: ${listOf(moving)}` : outcome === "settled" && "steady",
    "Off setpoint": listOf(offSetpoint),
    Balances: error < 1e-9 ? "close to within 1e-9" : `close to ${error.toExponential(0)}`,
  };
  return Object.entries(facts).map(([label, text]) => (text ? paragraph(`  ${label.padEnd(17)}`, text) : false));
}

/** Those that had no incident and moved least are the first to be left out. */
function levelsText({ summary: { levels }, incidents, basis }: SimulationResult): Text {
  const troubled = new Set(incidents.map(({ variable }) => variable));
  const spills = levels.some(({ overflow }) => overflow > 0);
  const rows = levels.map(({ variable, lowest, highest, final, overflow }) => ({
    "": variable,
    Lowest: lowest.toFixed(1),
    Highest: highest.toFixed(1),
    Final: final.toFixed(1),
    ...(spills && { [`Overflow (${basis.amount})`]: figure(overflow) }),
  }));
  const ranks = levels.map(({ variable, lowest, highest }) => lowest - highest - (troubled.has(variable) ? 100 : 0));
  return section("Inventories, in per cent", table(rows, { weight: 5, ranks }));
}

export function switchesText({ valve, active: [first, ...later] }: SelectorHistory): string {
  const turns = later.slice(0, 6).map(({ input, from }) => `${input} at ${figure(from)}`);
  return `${valve}: ${[first.input, ...turns].join(", then ")}${later.length > 6 ? `, and ${later.length - 6} more` : ""}.`;
}

export function incidentText({ kind, variable }: Pick<Incident, "kind" | "variable">): string {
  if (kind === "breakthrough") return `${variable} is at the end of the column, and a product is off specification`;
  if (variable.endsWith(".pressure")) return `${variable} ${kind === "dry" ? "is lost" : "lifts its relief"}`;
  return `${variable} ${kind === "dry" ? "runs dry" : "overflows"}`;
}

export function simulationText(result: SimulationResult, verbose = false): string {
  const { plant, structure, verdict, scenario, basis, summary, incidents, selectors, assumptions } = result;
  const during = ({ from, to }: Period): string => `from ${figure(from)} to ${figure(to)} ${basis.time}`;
  const events = scenario.events.map((event) => eventText(event, basis));
  const mishaps = incidents.map((incident) => `${incidentText(incident)} ${during(incident)}.`);
  const saturations = summary.saturated.map(({ valve, limit, duration, periods }) => {
    const when =
      periods.length === 1
        ? during(periods[0])
        : `for ${figure(duration)} ${basis.time} in ${counted(periods.length, "period")}, first at ${figure(periods[0].from)}`;
    return `${valve} is at its ${limit} ${when}.`;
  });
  const text = [
    paragraph("", outcomeText(result)),
    paragraph(
      "",
      `${plant}, ${structure} (${verdict}): ${figure(scenario.until)} ${basis.time} of the scenario ${scenario.name ?? "given"}${scenario.upset ? `, which includes the upset ${scenario.upset}` : ""}.`,
    ),
    summaryText(result),
    bullets("Events", events, 3),
    levelsText(result),
    bullets("Incidents", mishaps, 3),
    bullets("Saturated valves", saturations),
    bullets("Selectors", selectors.filter(({ active }) => active.length > 1).map(switchesText)),
    bullets("Assumptions", assumptions, 3),
    nextText("report.html plots the trends. With the same options, export writes the loop list or a model."),
  ];
  return onScreen(text, verbose);
}

export function seriesCsv({ time, series }: SimulationResult): string {
  const columns = Object.values(series);
  const lines = time.map((moment, at) => `${moment},${columns.map((values) => values[at]).join(",")}\n`);
  return toCsv([["time", ...Object.keys(series)]]) + lines.join("");
}

/** Indented, but with each series on one line, which keeps the document a fraction of the size. */
export function simulationJson({ time, series, ...rest }: SimulationResult): string {
  const lines = Object.entries(series).map(
    ([name, values]) => `    ${JSON.stringify(name)}: ${JSON.stringify(values)}`,
  );
  const head = JSON.stringify(rest, null, 2).slice(0, -2);
  return `${head},\n  "time": ${JSON.stringify(time)},\n  "series": {\n${lines.join(",\n")}\n  }\n}\n`;
}
