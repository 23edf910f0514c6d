/** The result of `design` as text and CSV. */
import type { Finding } from "../check/finding.js";
import type { Design, DesignResult } from "../design/result.js";
import { groupBy } from "../math/collections.js";
import { figure, listOf } from "../plant/wording.js";
import { isConflict } from "../rank/saturation-conflicts.js";
import { liesOn, type Side } from "../structure/setpoints.js";
import { bidirectionalCsvs, bidirectionalText, controllersText } from "./bidirectional.js";
import { buffersCsv, buffersText, sizingCsv, sizingText } from "./buffers.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import {
  block,
  bullets,
  lineCount,
  onScreen,
  paragraph,
  render,
  SCREEN,
  section,
  type Text,
  table,
  wrapped,
} from "./layout.js";
import { operabilityText, upsetsCsv } from "./operability.js";
import { alertsText, assumptionsText, componentText, findingText, nextText, plainNotes } from "./passages.js";
import { type Ranking, rankingText, ratioText } from "./ranking.js";
import { retrofitCsv, retrofitText } from "./retrofit.js";
import { tuningsCsv, tuningsText } from "./tunings.js";

const setpointText = (side: Side, percent: number): string =>
  liesOn(side, percent) ? `setpoint ${side} (${figure(percent)}%)` : `setpoint ${figure(percent)}%`;

/** A screen has room for a table of so many loops, or for so many pairings of one direction in running text. */
const MOST = { rows: 14, running: 24 };

/** Inventory loops in running text, several to a line. */
function runningText(loops: Design["details"]["loops"]): Text {
  const items = [...groupBy(loops, ({ direction }) => direction)].map(([direction, own]) => {
    const pairings = own.slice(0, MOST.running).map(({ variable, valve }) => `${variable} on ${valve}`);
    if (own.length > MOST.running) pairings.push(`and ${own.length - MOST.running} more with --verbose`);
    const words = pairings.map((pairing, at) => pairing + (at < pairings.length - 1 ? "," : "."));
    return wrapped("  ", [`Held ${direction} the flow:`, ...words]).replaceAll("\n", "\n  ");
  });
  return items.length > 0 && { items, weight: Infinity, keeps: items.length };
}

function loopsText({ details, ratios, setpoints, floating }: Design, verbose: boolean): Text {
  const costs = new Map(details.longLoops.map(({ variable, cost }) => [variable, cost]));
  const isLong = !verbose && details.loops.length > MOST.rows;
  const isPlain = ({ variable, valve, direction }: (typeof details.loops)[number]): boolean =>
    isLong && direction !== undefined && !costs.has(variable) && !Object.hasOwn(ratios, valve);
  const loops = details.loops.filter((loop) => !isPlain(loop));
  const rows = [
    ...loops.map(({ variable, valve, direction, setpoint }) => {
      const remarks = [
        Object.hasOwn(ratios, valve) && "trims its ratio",
        direction && `${direction} the flow`,
        setpoint !== undefined && setpointText(setpoints[variable], setpoint),
        costs.has(variable) && `LONG LOOP${costs.get(variable) === 0 ? ", lag unknown" : ""}`,
      ];
      return { Controlled: variable, Valve: valve, "": remarks.filter(Boolean).join(", ") };
    }),
    ...Object.entries(ratios).map(([name, ratio]) => ({
      Controlled: ratioText(name, ratio),
      Valve: name,
      "": "ratio",
    })),
    ...floating.map((variable) => ({ Controlled: variable, Valve: "-", "": "floats, in a closed circuit" })),
  ];
  // An inventory on its own outflow is what a reader would guess, so those rows are the first to be left out.
  const ranks = rows.map(({ Controlled }, at) =>
    costs.has(Controlled) ? 0 : { with: 2, against: 1, none: 0 }[loops[at]?.direction ?? "none"],
  );
  return [runningText(details.loops.filter(isPlain)), table(rows, { weight: 14, ranks })];
}

function bestText({ plant, designs: [best] }: DesignResult, verbose: boolean): Text {
  const { beatsNext = "No other design was found.", selfRegulated } = best.details;
  const regulated = listOf(selfRegulated, "and", verbose ? Infinity : 8);
  return [
    block(`Best design for ${plant}: set the throughput at ${best.tpm} (${best.verdict}).`, paragraph("", beatsNext)),
    block(loopsText(best, verbose), regulated && paragraph("  ", `Flows with no valve regulate ${regulated}.`)),
    block(best.operability && operabilityText("", best.operability, verbose)),
  ];
}

function cautionsOf({ details: { conflicts, standby = [], warnings } }: Design): string[] {
  const worded = (findings: Finding[]): string[] => findings.map(({ message, fix }) => `${message} ${fix}`);
  return [
    ...conflicts.map(({ valve, reason, remedy }) => `${valve} ${reason}. ${remedy}`),
    ...standby.map(({ valve, remedy }) => `${valve} is normally shut. ${remedy}`),
    // The first failure heads the whole text.
    ...worded(warnings.filter(({ fails }) => fails).slice(1)),
    ...worded(warnings.filter((warning) => !warning.fails && !isConflict(warning))),
  ];
}

function detailsText({ designs: [best], steps, retrofit, basis }: DesignResult, verbose: boolean): Text {
  const { bidirectional, buffers = bidirectional?.buffers ?? [], tunings = [], sizing } = best.details;
  const method = steps.map(({ step, title, result }) => paragraph(`  ${step}. `, `${title}. ${result}`));
  return [
    bullets("Cautions for design 1", cautionsOf(best), 5),
    verbose && section("How design 1 follows Table 1 of Aske and Skogestad (2009)", method),
    retrofit && retrofitText(retrofit, basis, verbose),
    bidirectional && (verbose ? bidirectionalText : controllersText)(bidirectional, "design 1"),
    buffersText("Buffer times, design 1", buffers, basis),
    verbose && [
      tuningsText("Tunings, design 1", tunings, basis),
      sizing && sizingText("Sizing, design 1", sizing, basis),
    ],
  ];
}

interface DesignTextOptions {
  verbose?: boolean;
  /** Whether the user said how many designs to list, so that none may be left out. */
  listsAll?: boolean;
  /** The command line that simulates the first of these designs. */
  simulate: string[];
  /** The section that --verify adds. */
  simulated?: Text;
}

export function designText(
  result: Ranking,
  { verbose = false, listsAll = false, simulate, simulated }: DesignTextOptions,
): string {
  const [best] = result.designs;
  const components = section("Components", componentText(result.componentTable));
  const assumptions = assumptionsText(result.assumptions, verbose);
  if (!best) {
    const findings = { items: result.findings.map((finding) => findingText(finding, verbose)), weight: 20 };
    return onScreen(
      [`No design for ${result.plant}.`, findings, bullets("Notes", result.notes), components, assumptions],
      verbose,
    );
  }
  // What an option asked for is printed whole, on top of the screen.
  const asked = render([listsAll && rankingText(result), simulated]);
  const most = verbose ? Infinity : SCREEN + (asked ? lineCount(asked) : 0);
  const upset = best.operability?.upsets[0]?.name;
  const above = [alertsText(result.alerts), bestText(result, verbose), bullets("Notes", plainNotes(result), 6)];
  const below = [
    block(asked),
    detailsText(result, verbose),
    verbose && components,
    assumptions,
    !verbose &&
      nextText("--verbose adds the method's steps and the tunings, and report.html the diagram. To run design 1:", [
        ...simulate,
        ...(upset === undefined ? [] : ["--upset", upset]),
      ]),
  ];
  const fits = (ranking: Text): boolean => lineCount(render([above, ranking, below])) <= most;
  return render([above, !listsAll && rankingText(result, verbose ? undefined : fits), below], most);
}

function loopCells({ rank, tpm, ratios, floating, setpoints, details }: Design): Cell[][] {
  const long = new Map(details.longLoops.map(({ variable, worksThrough }) => [variable, worksThrough.join(", ")]));
  return [
    [rank, "TPM", "throughput", tpm, "", "", "", ""],
    ...details.loops.map(({ variable, valve, direction, setpoint }) => {
      const [kind, side] = [long.has(variable) ? "long loop" : "loop", direction && setpoints[variable]];
      return [rank, kind, variable, valve, direction, side, setpoint, long.get(variable)];
    }),
    ...Object.entries(ratios).map(([name, ratio]) => [rank, "ratio", ratioText(name, ratio), name, "", "", "", ""]),
    ...floating.map((variable) => [rank, "floating", variable, "", "", "", "", ""]),
  ];
}

export function designCsvs({ designs, retrofit }: DesignResult): CsvFiles {
  const header = "design,kind,controlled,valve,direction,setpoint,setpoint_percent,works_through";
  const loops = csvFile("loops.csv", header, () => designs.flatMap(loopCells));
  if (designs.length === 0) return loops;
  const [{ tpm, details }] = designs;
  const { bidirectional, buffers = bidirectional?.buffers, tunings, sizing } = details;
  const control = bidirectional ? "bidirectional" : "fixed";
  return {
    ...loops,
    ...upsetsCsv(
      "design",
      designs.map(({ rank, operability }) => [rank, operability]),
    ),
    ...(tunings && tuningsCsv([[control, tpm, tunings]])),
    ...(buffers && buffersCsv([[control, tpm, buffers]])),
    ...(sizing && sizingCsv([[tpm, sizing]])),
    ...bidirectionalCsvs(designs.map((design) => [design.rank, design.details.bidirectional])),
    ...(retrofit && retrofitCsv(retrofit)),
  };
}
