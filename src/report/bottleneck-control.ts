/** The alternatives for tighter bottleneck control, as text and CSV. */

import { figure, listOf } from "../plant/wording.js";
import type { Alternative, AlternativeKind, BottleneckControl } from "../simulate/schemes/result.js";
import type { Basis } from "./buffers.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import { bullets, paragraph, section, type Text, table } from "./layout.js";
import { byReason } from "./passages.js";
import { workListText } from "./retrofit.js";
import { eventText } from "./simulation.js";

/** The numbers are those of Aske and Skogestad (2009), Figs. 1 and 2. */
const LABELS: Record<AlternativeKind, string> = {
  existing: "as it is",
  manual: "manual",
  "long-loop": "1  long loop",
  "long-loop-ratio": "1D long loop, ratio",
  "lost-task": "2  lost task",
  "lost-task-ratio": "2D lost task, ratio",
  reconfigure: "3  reconfigured",
  mpc: "4  MPC",
  "split-range": "3, split range",
  "split-range-bias-update": "3, bias update",
};

const inProse = (kind: AlternativeKind): string => LABELS[kind].replace(/^(\dD?) +(.*)/, "$1 ($2)");
const shown = (value?: number | null): string => (typeof value === "number" ? figure(value) : "-");

const grouped = (items: { kind: AlternativeKind; reason?: string }[]): string[] =>
  byReason(items, (group) => group.map(({ kind }) => inProse(kind)).join("; "));

const remarkOn = ({ failure, beyondLimits = [], saturated = [] }: Alternative): string =>
  [
    failure,
    beyondLimits.length > 0 && `Beyond the level limits: ${listOf(beyondLimits)}.`,
    saturated.length > 0 && `At a limit for a time: ${listOf(saturated)}.`,
  ]
    .filter(Boolean)
    .join(" ");

function volumesText({ volumes }: BottleneckControl, { amount, time }: Basis): Text {
  const rows = volumes.map(({ variable, tauG, forThroughput, tauV, forDisturbance, needed, volume }) => ({
    Inventory: variable,
    [`tauG (${time})`]: shown(tauG),
    "Eq. 1": shown(forThroughput),
    [`tauV (${time})`]: shown(tauV),
    "Eq. 2": shown(forDisturbance),
    "Capacity needed": shown(needed),
    Has: shown(volume),
    "": needed === null ? "its setpoint is at a limit" : needed > (volume ?? Infinity) ? "too small" : "",
  }));
  const legend =
    "Eq. 1 is tauG times the change of throughput, and Eq. 2 is tauV times the disturbance. The capacity fits the larger between the setpoint and the nearer limit.";
  return (
    rows.length > 0 &&
    section(`Volume that each inventory needs for this, in ${amount}`, table(rows), paragraph("  ", legend))
  );
}

export function bottleneckControlText(control: BottleneckControl, basis: Basis): Text {
  const { reason, bottleneck, scenario, alternatives, rejected, assumptions } = control;
  if (reason !== undefined) return section("Tighter bottleneck control", paragraph("  ", reason));
  const { amount, time } = basis;
  const rows = alternatives.map(({ kind, workList, throughputWon, excursion, ...each }) => ({
    Alternative: `${LABELS[kind]}${workList.length === 0 && kind !== "existing" ? " (now)" : ""}`,
    "Loops changed": each.changes,
    [`Error (${amount})`]: shown(each.integratedError),
    [`Back-off (${amount}/${time})`]: shown(each.backOff),
    Won: throughputWon === undefined ? "-" : `${throughputWon.toFixed(2)}%`,
    "Largest excursion": excursion ? `${excursion.points.toFixed(1)} ${excursion.variable}` : "-",
    "": each.beyondLimits?.length ? "over a limit" : "",
  }));
  const test =
    scenario &&
    `${scenario.events.map((event) => eventText(event, basis)).join(" ")} Error is the integrated absolute error up to ${figure(scenario.until)} ${time}. Won is the back-off saved, as a share of the throughput. Excursions are in points of level.`;
  // The retrofits' own work lists are shown with them.
  const workLists = alternatives
    .filter(({ structure: { feedforward, mpc } }) => feedforward ?? mpc)
    .map(({ kind, workList }) => workListText(`  ${LABELS[kind]}`, workList));
  return [
    section(`Tighter control of the bottleneck, ${bottleneck}`, table(rows), test && paragraph("  ", test)),
    bullets("Remarks on the runs", grouped(alternatives.map((each) => ({ kind: each.kind, reason: remarkOn(each) })))),
    bullets("Alternatives that do not apply", grouped(rejected)),
    section("Work lists of those that use the inventories", workLists),
    volumesText(control, basis),
    bullets("Assumptions of these runs", assumptions),
  ];
}

export function bottleneckControlCsvs({ reason, alternatives, rejected, volumes }: BottleneckControl): CsvFiles {
  const header = [
    "alternative,tpm,verdict,changes,integrated_error,back_off,throughput_won_percent",
    "largest_excursion,excursion_of,beyond_limits,saturated,work_list,no_figures_because",
  ];
  const row = ({ kind, structure, excursion, ...each }: Alternative): Cell[] => [
    ...[kind, structure.tpm, each.verdict, each.changes, each.integratedError, each.backOff, each.throughputWon],
    ...[excursion?.points, excursion?.variable, each.beyondLimits?.join(", "), each.saturated?.join(", ")],
    ...[each.workList.join(" "), each.failure],
  ];
  const absent = [...rejected, ...(reason === undefined ? [] : [{ kind: "", reason }])];
  return {
    ...csvFile("bottleneck-control.csv", header.join(), () => [
      ...alternatives.map(row),
      ...absent.map((each) => [each.kind, ...Array(11).fill(""), each.reason]),
    ]),
    ...csvFile("bottleneck-volumes.csv", "variable,tau_g,for_throughput,tau_v,for_disturbance,needed,volume", () =>
      volumes.map((at) => [at.variable, at.tauG, at.forThroughput, at.tauV, at.forDisturbance, at.needed, at.volume]),
    ),
  };
}
