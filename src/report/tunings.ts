/** The settings of the controllers, as text and CSV. */

import { unique } from "../math/collections.js";
import { figure } from "../plant/wording.js";
import type { LoopTuning } from "../tuning/settings.js";
import { type Basis, hintsText, timeCell, timeText } from "./buffers.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import { paragraphs, section, type Text, table } from "./layout.js";

export function tuningsText(heading: string, tunings: LoopTuning[], { amount, time }: Basis): Text {
  const paired = tunings.some(({ override }) => override);
  const perMetre = tunings.some(({ gainPerMetre }) => gainPerMetre !== undefined);
  const asFlow = tunings.some(({ gainFlow }) => gainFlow !== undefined);
  const rows = tunings.map((each) => ({
    Controlled: each.variable,
    Valve: each.valve,
    Action: each.action,
    Setpoint: each.setpoint === undefined ? (paired && each.side) || "nominal" : `${figure(each.setpoint)}%`,
    Rule: each.rule,
    "Kc (1/m)": perMetre ? timeText(each.gainPerMetre) : undefined,
    "Kc (%/%)": timeText(each.gainPercent),
    [`Kc (${amount}/${time}/%)`]: asFlow ? timeText(each.gainFlow) : undefined,
    [`tauI (${time})`]: each.rule === "P-only" ? "none" : timeText(each.integralTime),
    [`tauT (${time})`]: each.rule === "P-only" ? "none" : timeText(each.trackingTime),
  }));
  const warnings = unique(tunings.flatMap(({ warning }) => warning ?? []));
  return section(heading, table(rows), paragraphs("  warning: ", warnings), hintsText(tunings));
}

const cellsOf = (each: LoopTuning): Cell[] => [
  ...[each.variable, each.valve, each.side, each.override ? "override" : "normal", each.action, each.setpoint],
  ...[each.rule, ...[each.tauC, each.gainPerMetre, each.gainPercent, each.gainFlow].map(timeCell)],
  ...[each.integralTime, each.trackingTime].map((value) => (each.rule === "P-only" ? "none" : timeCell(value))),
  ...[each.hint, each.warning],
];

export const tuningsCsv = (groups: [control: string, tpm: string, LoopTuning[]][]): CsvFiles =>
  csvFile(
    "tunings.csv",
    "control,tpm,controlled,valve,side,role,action,setpoint_percent,rule,tau_c,gain_per_metre,gain_percent,gain_flow,integral_time,tracking_time,hint,warning",
    () => groups.flatMap(([control, tpm, tunings]) => tunings.map((each) => [control, tpm, ...cellsOf(each)])),
  );
