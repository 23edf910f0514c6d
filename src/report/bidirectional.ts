/** A bidirectional scheme as text and CSV: its controllers, its selectors, and what they settle into. */

import type { BidirectionalCheck, BottleneckCheck } from "../check/settling.js";
import { counted, figure, listOf } from "../plant/wording.js";
import type { SelectorInput, SideController } from "../structure/bidirectional.js";
import { type Cell, type CsvFiles, groupedCsv } from "./csv.js";
import { paragraph, section, type Text, table } from "./layout.js";

/** With more streams than this, the text lists only the bottlenecks that cost a loop; the CSV has all. */
const FEW = 12;

function inputText(input: SelectorInput): string {
  if (input.kind === "throughput") return "throughput setpoint";
  if (input.kind === "setpoint") return "flow setpoint";
  if (input.kind === "ratio") return `ratio to ${input.to}`;
  return input.kind === "loop" ? input.variable : `${input.variable} ${input.kind}`;
}

/** A pressure's two setpoints lie either side of the nominal one, which the plant file does not give. */
function controllerText(variable: string, controller?: SideController): string {
  if (!controller) return "no valve";
  const at = variable.endsWith(".pressure") ? "" : ` at ${figure(controller.setpoint)}%`;
  return `${controller.valve}${at}${controller.direct ? "" : ", indirectly"}`;
}

function outcomeText({ stream, givesWay, lost }: BottleneckCheck): string {
  if (lost !== undefined) return `no valve is left for ${lost}`;
  return givesWay === stream ? "nothing switches" : `${givesWay} is cut`;
}

export function controllersText({ inventories }: BidirectionalCheck, whose: string): Text {
  const rows = inventories.map(({ variable, high, low, normal }) => ({
    Inventory: variable,
    "High cuts": controllerText(variable, high),
    "Low cuts": controllerText(variable, low),
    Normally: normal,
  }));
  return section(`High and low controllers, ${whose}`, table(rows));
}

export function bidirectionalText(scheme: BidirectionalCheck, whose: string): Text {
  const { selectors, bottlenecks, unchecked } = scheme;
  const inputs = selectors
    .filter((selector) => selector.inputs.length > 1)
    .map(({ valve, inputs: list }) => ({ Valve: valve, Takes: `min(${list.map(inputText).join(", ")})` }));
  const shown = bottlenecks.filter(({ reason, lost }) => bottlenecks.length <= FEW || (reason ?? lost) !== undefined);
  const outcomes = shown.map((each) => ({
    At: each.stream,
    "Settles as": each.verdict,
    Outcome: outcomeText(each),
    "Loops that switch": listOf(each.switched, "and", 3) || "-",
  }));
  const rest = bottlenecks.length - shown.length;
  const others = `${shown.length > 0 ? "the other" : "all"} ${counted(rest, "stream")}`;
  return [
    controllersText(scheme, whose),
    section(`Selectors (normal input first), ${whose}`, table(inputs)),
    section(
      `With a lasting bottleneck, ${whose}`,
      table(outcomes),
      rest > 0 && `  At ${others}, the selectors settle into a sound structure.`,
      unchecked.length > 0 && paragraph("  ", `Not judged, having no valve in use: ${listOf(unchecked)}.`),
    ),
  ];
}

/** One row for each input of each valve. */
function selectorRows({ inventories, selectors }: BidirectionalCheck): Cell[][] {
  const byVariable = new Map(inventories.map((inventory) => [inventory.variable, inventory]));
  return selectors.flatMap(({ valve, inputs }) =>
    inputs.map((input, at) => [
      valve,
      input.kind,
      "variable" in input ? input.variable : "to" in input ? input.to : "",
      input.kind === "high" || input.kind === "low" ? byVariable.get(input.variable)?.[input.kind]?.setpoint : "",
      at === 0 ? "normal" : "override",
    ]),
  );
}

const settledRows = ({ bottlenecks }: BidirectionalCheck): Cell[][] =>
  bottlenecks.map((at) => [at.stream, at.verdict, at.switched.join(", "), at.givesWay, at.lost, at.reason]);

export const bidirectionalCsvs = (schemes: [name: Cell, BidirectionalCheck | undefined][]): CsvFiles => ({
  ...groupedCsv("selectors.csv", "design,valve,input,from,setpoint_percent,role", schemes, selectorRows),
  ...groupedCsv("settled.csv", "design,bottleneck,verdict,switched,gives_way,lost,reason", schemes, settledRows),
});
