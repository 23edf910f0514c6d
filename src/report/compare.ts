/** The result of `compare` as text and CSV. */
import type { Buffer } from "../buffers/buffers.js";
import { CONTROLS, type Control } from "../buffers/ride-through.js";
import { type Advice, type CompareResult, judgedUnder, type Location } from "../compare/result.js";
import { figure, listOf } from "../plant/wording.js";
import type { BottleneckControl } from "../simulate/schemes/result.js";
import { bidirectionalCsvs, bidirectionalText } from "./bidirectional.js";
import { bottleneckControlCsvs, bottleneckControlText } from "./bottleneck-control.js";
import { buffersCsv, endsEarly, IF_TIGHT, sizingCsv, sizingText, timeCell, timeText } from "./buffers.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import {
  aligned,
  block,
  bullets,
  footnotes,
  lineCount,
  onScreen,
  paragraph,
  type Row,
  render,
  SCREEN,
  section,
  type Text,
  table,
} from "./layout.js";
import { operabilitySummary, unknownUpsets, upsetsCsv } from "./operability.js";
import { alertsText, assumptionsText, byReason, nextText, plainNotes } from "./passages.js";
import { LAG_LEGEND, SCORE_LEGEND, scoreRow, TPM_LEGEND } from "./ranking.js";
import { retrofitCsv, retrofitText } from "./retrofit.js";
import { tuningsCsv, tuningsText } from "./tunings.js";

type WithTrials = CompareResult & { bottleneckControl?: BottleneckControl };

/** How many drops the text shows side by side. */
const DROPS_ACROSS = 3;

/** Each recommendation, with its location. Its reason is worded to follow the name of the TPM. */
export const recommendationsOf = ({
  advice,
  locations,
}: CompareResult): (Advice & { control: Control; at: Location })[] =>
  CONTROLS.flatMap((control) => {
    const [given, at] = [advice[control], locations.find(({ tpm }) => tpm === advice[control]?.tpm)];
    if (!given || !at) return [];
    const reason = given.reason.startsWith(`${at.tpm} `) ? `It${given.reason.slice(at.tpm.length)}` : given.reason;
    return { ...given, control, at, reason };
  });

export const CONTROL_LEGEND =
  "In fixed control each loop keeps its valve. In bidirectional control, selectors switch them at a bottleneck.";

function recommendationText(result: CompareResult): Text {
  const said = new Set<string | undefined>();
  const lines = recommendationsOf(result).map(({ control, tpm, reason, at }) => {
    const label = `  ${`${control}:`.padEnd(15)}`;
    const { operability } = judgedUnder(control, at);
    const upsets = operability && operabilitySummary(operability, `the design at ${tpm}`);
    const isNew = upsets && !said.has(upsets);
    said.add(upsets);
    return [paragraph(label, `${tpm}. ${reason}`), isNew && paragraph(" ".repeat(label.length), upsets)];
  });
  if (lines.length === 0) return block(`No design for ${result.plant}.`);
  return section(`Where to set the throughput of ${result.plant}`, lines, `  ${CONTROL_LEGEND}`);
}

const listsDrops = ({ locations }: CompareResult): boolean => locations.some(({ buffers }) => buffers.fixed.length > 0);

export const locationRow = (
  { basis, bottleneck }: CompareResult,
  { tpm, best, distanceToBottleneck }: Location,
): Row => ({
  TPM: tpm,
  Rank: best.rank,
  ...scoreRow(best, best.details.longLoops, basis),
  "To bottleneck": distanceToBottleneck ?? (bottleneck === undefined ? "unknown" : "-"),
});

export const LOCATION_LEGEND = `${SCORE_LEGEND} To bottleneck counts loops; a dash means that the TPM does not move that flow.`;

const BUFFER_TIME = `how long storage keeps production up ${IF_TIGHT}.`;
const FIXED_OUTLASTS =
  "Fixed can be the longer: it runs a level to its limit, where selectors cut the TPM at a setpoint.";
export const BUFFER_LEGEND = `${BUFFER_TIME} ${FIXED_OUTLASTS}`;

/** On a short screen it keeps what explains a figure that would look wrong. */
function legendOf(result: CompareResult, isShort: boolean): string {
  const { locations, basis } = result;
  const lagsAtBottleneck = locations.some((at) => at.distanceToBottleneck === 0 && at.best.longLoopCost > 0);
  const fixedOutlasts = locations.some((at) => (at.fixedBufferTime ?? 0) > (at.bidirectionalBufferTime ?? Infinity));
  return [
    isShort ? TPM_LEGEND : LOCATION_LEGEND,
    isShort && lagsAtBottleneck && LAG_LEGEND,
    listsDrops(result) && `Fixed and Bidirectional are buffer times in ${basis.time}: ${BUFFER_TIME}`,
    fixedOutlasts && FIXED_OUTLASTS,
    isShort && "--verbose explains every column.",
  ]
    .filter(Boolean)
    .join(" ");
}

function locationsText(result: CompareResult, verbose: boolean, isShort: boolean): Text {
  const { locations, recommended } = result;
  const hasDrops = listsDrops(result);
  const rows = locations.map(
    (each): Row => ({
      ...locationRow(result, each),
      ...(verbose && { "Loops against flow": each.loopsAgainstFlow }),
      ...(hasDrops && { Fixed: timeText(each.fixedBufferTime), Bidirectional: timeText(each.bidirectionalBufferTime) }),
    }),
  );
  const chosen = new Set(Object.values(recommended));
  const ranks = locations.map(({ tpm, best }) => (chosen.has(tpm) ? 0 : best.rank));
  return (
    rows.length > 0 &&
    section(
      "The best design at each location",
      table(rows, { weight: 5, ranks, keeps: chosen.size }),
      footnotes(unknownUpsets(locations.map(({ tpm, best }) => [tpm, best.operability]))),
      paragraph("  ", legendOf(result, isShort)),
    )
  );
}

/** For each drop in turn: what ends its buffer time before the best possible. */
const endingsText = (buffers: Buffer[]): string =>
  buffers.some(endsEarly)
    ? buffers.map((each) => (endsEarly(each) ? (each.limitedBy ?? "a selector") : "-")).join(" / ")
    : "";

const timesText = ({ time, limit }: Buffer): string =>
  typeof time !== "number" && time === limit ? timeText(time) : `${timeText(time)} (${timeText(limit)})`;

function dropsText({ locations, basis: { time } }: CompareResult, control: Control): Text {
  const drops = locations[0]?.buffers[control] ?? [];
  const tables: Text[] = [];
  for (let first = 0; first < drops.length; first += DROPS_ACROSS) {
    const across = (list: Buffer[]): Buffer[] => list.slice(first, first + DROPS_ACROSS);
    const header = across(drops).map(({ stream, duration }) => `${stream} for ${figure(duration)}`);
    const rows = locations.map(({ tpm, buffers }) => [
      tpm,
      ...across(buffers[control]).map(timesText),
      endingsText(across(buffers[control])),
    ]);
    const lines = aligned([["TPM", ...header, "Ended early by"], ...rows]);
    tables.push(first > 0 ? block(lines) : lines);
  }
  return section(
    `Buffer time (and the best possible, with every valve free) in ${time} for each drop, ${control}`,
    tables,
  );
}

function throughputText({ bottleneck, throughput, basis }: CompareResult, verbose: boolean): Text {
  const { measuredAt, nominal, allowed, inLine } = throughput;
  const unit = `${basis.amount}/${basis.time}`;
  const allows =
    allowed === undefined
      ? "the throughput that it allows is unknown"
      : `it allows ${figure(allowed)} ${unit} at ${measuredAt}, which now carries ${timeText(nominal)}`;
  const rows = inLine.slice(0, verbose ? 5 : 2).map((each) => ({
    "In line": each.stream,
    [`Limit (${unit})`]: figure(each.limit),
    [`Allows at ${measuredAt}`]: timeText(each.throughput),
    "Of nominal": `${figure(each.percent)}%`,
  }));
  return block(
    paragraph("", `The permanent bottleneck is ${bottleneck === undefined ? "unknown" : `${bottleneck}; ${allows}`}.`),
    table(rows),
  );
}

/** The limits of further streams change no recommendation, and nor does a simulation of a location that lost. */
export function hintsThatMatter(result: CompareResult): string[] {
  const own = recommendationsOf(result).flatMap(({ at, control }) => at.buffers[control].map(({ hint }) => hint));
  return result.hints.filter((hint) => own.includes(hint) || !/^With no max|simulate this case\.$/.test(hint));
}

export const tpmsByReason = (items: { tpm: string; reason?: string }[]): string[] =>
  byReason(items, (group) => listOf(group.map(({ tpm }) => tpm)));

/** `design` is the command line that ranks the designs in the same way. */
export function compareText(result: WithTrials, verbose = false, design: string[] = []): string {
  const { locations, ruledOut, retrofit, bottleneckControl, recommended, basis } = result;
  const losses = locations
    .toSorted((a, b) => a.best.rank - b.best.rank)
    .map(({ tpm, losesBy }) => ({ tpm, reason: losesBy.fixed }));
  const details = recommendationsOf(result).map(({ control, tpm, scheme, tunings, sizing }) => {
    const whose = `${control}, TPM at ${tpm}`;
    return [
      scheme && bidirectionalText(scheme, whose),
      tuningsText(`Tunings, ${whose}`, tunings, basis),
      sizingText(`Sizing, ${whose}`, sizing, basis),
    ];
  });
  // A hint has asked for the bottleneck already.
  const assumptions = result.assumptions.filter(
    (text) => verbose || result.bottleneck !== undefined || !text.startsWith("No permanent bottleneck"),
  );
  const more = [
    ...(retrofit ? ["the work lists", "the trials of bottleneck control"] : ["the selectors"]),
    "the tunings",
    ...(listsDrops(result) ? ["each drop's buffer time and sizing"] : []),
  ];
  const text = (isShort: boolean): Text => [
    alertsText(result.alerts),
    recommendationText(result),
    bullets("Notes", plainNotes(result), 6),
    throughputText(result, verbose),
    locationsText(result, verbose, isShort),
    verbose && CONTROLS.map((control) => dropsText(result, control)),
    // The retrofits were asked for, so they have the room.
    !(isShort && retrofit) && [
      bullets("Why not elsewhere, with a fixed structure", tpmsByReason(losses)),
      bullets("Ruled out", tpmsByReason(ruledOut)),
    ],
    retrofit && retrofitText(retrofit, basis, verbose),
    verbose && [bottleneckControl && bottleneckControlText(bottleneckControl, basis), details],
    bullets("Hints", verbose ? result.hints : hintsThatMatter(result)),
    assumptionsText(assumptions, verbose),
    !verbose &&
      recommended.fixed !== undefined &&
      nextText(`--verbose adds ${listOf(more)}. For the loops:`, [...design, "--tpm", recommended.fixed]),
  ];
  return onScreen(text(!verbose && lineCount(render(text(false))) > SCREEN), verbose);
}

function locationsCsv({ locations, ruledOut, recommended }: CompareResult): CsvFiles {
  const header = [
    "tpm,rank,verdict,saturation_conflicts,long_loop_cost,distance_to_bottleneck,loops_against_flow",
    "fixed_buffer_time,bidirectional_buffer_time,recommended,loses_fixed_by,loses_bidirectional_by,loops",
    "ruled_out_by,operability,bidirectional_operability",
  ];
  const row = ({ tpm, best, buffers, losesBy, ...each }: Location): Cell[] => {
    const times = CONTROLS.map((control) => (buffers.fixed.length > 0 ? timeCell(each[`${control}BufferTime`]) : ""));
    const under = CONTROLS.filter((control) => recommended[control] === tpm).join(" and ");
    const loops = Object.entries(best.loops).map(([variable, valve]) => `${variable}: ${valve}`);
    return [
      ...[tpm, best.rank, best.verdict, best.saturationConflicts, best.longLoopCost, each.distanceToBottleneck],
      ...[each.loopsAgainstFlow, ...times, under, losesBy.fixed, losesBy.bidirectional, loops.join(", ")],
      ...["", best.operability?.status, each.bidirectionalOperability?.status],
    ];
  };
  const barred = ruledOut.map(({ tpm, reason }) => [tpm, ...Array(12).fill(""), reason, "", ""]);
  return csvFile("locations.csv", header.join(), () => [...locations.map(row), ...barred]);
}

export function compareCsvs(result: WithTrials): CsvFiles {
  const { locations, throughput, retrofit, bottleneckControl } = result;
  const advised = recommendationsOf(result);
  const buffers = locations.flatMap((each) =>
    CONTROLS.map((control): [Control, string, Buffer[]] => [control, each.tpm, each.buffers[control]]),
  );
  const inLine = throughput.inLine.map((each) => [each.stream, each.limit, timeCell(each.throughput), each.percent]);
  return {
    ...locationsCsv(result),
    ...upsetsCsv(
      "tpm",
      locations.map(({ tpm, best }) => [tpm, best.operability]),
    ),
    ...csvFile("bottlenecks.csv", "stream,limit,throughput,percent_of_nominal", () => inLine),
    ...buffersCsv(buffers),
    ...tuningsCsv(advised.map(({ control, tpm, tunings }) => [control, tpm, tunings])),
    ...sizingCsv(advised.map(({ tpm, sizing }) => [tpm, sizing])),
    ...bidirectionalCsvs(advised.map(({ tpm, scheme }) => [tpm, scheme])),
    ...(retrofit && retrofitCsv(retrofit)),
    ...(bottleneckControl && bottleneckControlCsvs(bottleneckControl)),
  };
}
