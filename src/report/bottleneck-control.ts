/** The alternatives for tighter bottleneck control, as text and CSV. */
import { groupBy } from "../math/collections.js";
import { figure, listOf } from "../plant/wording.js";
import type { Alternative, AlternativeKind, BottleneckControl } from "../simulate/schemes/result.js";
import type { Basis } from "./buffers.js";
import { type Cell, toCsv } from "./csv.js";
import { blocks, bullets, paragraph, section, table } from "./layout.js";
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

/** Alternatives with the same remark share a line. */
const grouped = (items: { kind: AlternativeKind; reason?: string }[]): string[] =>
  [...groupBy(items, ({ reason }) => reason)].flatMap(([reason, list]) =>
    reason ? [`${list.map(({ kind }) => inProse(kind)).join("; ")}: ${reason}`] : [],
  );

const remarkOn = ({ failure, beyondLimits = [], saturated = [] }: Alternative): string =>
  [
    failure,
    beyondLimits.length > 0 && `Beyond the level limits: ${listOf(beyondLimits)}.`,
    saturated.length > 0 && `At a limit for a time: ${listOf(saturated)}.`,
  ]
    .filter(Boolean)
    .join(" ");

function volumesText({ volumes }: BottleneckControl, { amount, time }: Basis): string {
  if (volumes.length === 0) return "";
  const header = ["Inventory", `tauG (${time})`, "Eq. 1", `tauV (${time})`, "Eq. 2", "Capacity needed", "Has", ""];
  const rows = volumes.map(({ variable, tauG, forThroughput, tauV, forDisturbance, needed, volume }) => [
    variable,
    ...[tauG, forThroughput, tauV, forDisturbance, needed, volume].map(shown),
    needed === null ? "its setpoint is at a limit" : needed > (volume ?? Infinity) ? "too small" : "",
  ]);
  return section(`Volume that each inventory needs for this, in ${amount}`, [
    table([header, ...rows]),
    paragraph(
      "  ",
      "Eq. 1 is tauG times the change of throughput, and Eq. 2 is tauV times the disturbance. The capacity fits the larger between the setpoint and the nearer limit.",
    ),
  ]);
}

export function bottleneckControlText(control: BottleneckControl, basis: Basis): string {
  const { reason, bottleneck, scenario, alternatives, rejected, assumptions } = control;
  if (reason !== undefined) return section("Tighter bottleneck control", [paragraph("  ", reason)]);
  const { amount, time } = basis;
  const header = [
    "Alternative",
    "Loops changed",
    `Error (${amount})`,
    `Back-off (${amount}/${time})`,
    "Won",
    "Largest excursion",
    "",
  ];
  const rows = alternatives.map(
    ({ kind, workList, changes, integratedError, backOff, throughputWon, excursion, beyondLimits }) => [
      `${LABELS[kind]}${workList.length === 0 && kind !== "existing" ? " (now)" : ""}`,
      String(changes),
      shown(integratedError),
      shown(backOff),
      throughputWon === undefined ? "-" : `${throughputWon.toFixed(2)}%`,
      excursion ? `${excursion.points.toFixed(1)} ${excursion.variable}` : "-",
      beyondLimits?.length ? "over a limit" : "",
    ],
  );
  const test =
    scenario &&
    `${scenario.events.map((event) => eventText(event, basis)).join(" ")} Error is the integrated absolute error up to ${figure(scenario.until)} ${time}. Won is the back-off saved, as a share of the throughput. Excursions are in points of level.`;
  // The retrofits' own work lists are shown with them.
  const added = alternatives.filter(
    ({ structure: { feedforward, mpc }, workList }) => (feedforward ?? mpc) && workList.length > 0,
  );
  return blocks(
    section(`Tighter control of the bottleneck, ${bottleneck}`, [
      table([header, ...rows]),
      ...(test ? [paragraph("  ", test)] : []),
    ]),
    bullets("Remarks on the runs", grouped(alternatives.map((each) => ({ kind: each.kind, reason: remarkOn(each) })))),
    bullets("Alternatives that do not apply", grouped(rejected)),
    section(
      "Work lists of those that use the inventories",
      added.map(({ kind, workList }) =>
        section(
          `  ${LABELS[kind]}`,
          workList.map((step) => paragraph("     [ ] ", step)),
        ),
      ),
    ),
    volumesText(control, basis),
    bullets("Assumptions of these runs", assumptions),
  );
}

/** By file name. */
export function bottleneckControlCsvs({
  reason,
  alternatives,
  rejected,
  volumes,
}: BottleneckControl): Record<string, () => string> {
  const header = [
    ...["alternative", "tpm", "verdict", "changes", "integrated_error", "back_off", "throughput_won_percent"],
    ...["largest_excursion", "excursion_of", "beyond_limits", "saturated", "work_list", "no_figures_because"],
  ];
  const row = ({ kind, structure, excursion, ...each }: Alternative): Cell[] => [
    ...[kind, structure.tpm, each.verdict, each.changes, each.integratedError, each.backOff, each.throughputWon],
    ...[excursion?.points, excursion?.variable, each.beyondLimits?.join(", "), each.saturated?.join(", ")],
    ...[each.workList.join(" "), each.failure],
  ];
  const absent = [...rejected, ...(reason === undefined ? [] : [{ kind: "", reason }])].map((each) => [
    each.kind,
    ...header.slice(2).map(() => ""),
    each.reason,
  ]);
  const needs = volumes.map((each) => [
    each.variable,
    each.tauG,
    each.forThroughput,
    each.tauV,
    each.forDisturbance,
    each.needed,
    each.volume,
  ]);
  return {
    "bottleneck-control.csv": () => toCsv([header, ...alternatives.map(row), ...absent]),
    "bottleneck-volumes.csv": () =>
      toCsv([["variable", "tau_g", "for_throughput", "tau_v", "for_disturbance", "needed", "volume"], ...needs]),
  };
}
