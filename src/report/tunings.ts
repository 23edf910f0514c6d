/** The settings of the inventory controllers, as text and CSV. */

import { figure } from "../plant/wording.js";
import type { LoopTuning } from "../tuning/settings.js";
import { type Basis, hintsText, timeCell, timeText } from "./buffers.js";
import { type Cell, toCsv } from "./csv.js";
import { aligned, paragraphs, section, type Text } from "./layout.js";

export function tuningsText(heading: string, tunings: LoopTuning[], { amount, time }: Basis): Text {
  if (tunings.length === 0) return "";
  const gains: [string, keyof LoopTuning & `gain${string}`][] = [
    ["Kc (1/m)", "gainPerMetre"],
    ["Kc (%/%)", "gainPercent"],
    [`Kc (${amount}/${time}/%)`, "gainFlow"],
  ];
  const known = gains.filter(([, key]) => key === "gainPercent" || tunings.some((each) => each[key] !== undefined));
  const header = ["Controlled", "Valve", "Action", "Setpoint", "Rule", ...known.map(([title]) => title)];
  const paired = tunings.some(({ override }) => override);
  const rows = tunings.map((each) => [
    each.variable,
    each.valve,
    each.action,
    each.setpoint === undefined ? (paired && each.side) || "nominal" : `${figure(each.setpoint)}%`,
    each.rule,
    ...known.map(([, key]) => timeText(each[key])),
    ...[each.integralTime, each.trackingTime].map((value) => (each.rule === "P-only" ? "none" : timeText(value))),
  ]);
  const warnings = [...new Set(tunings.flatMap(({ warning }) => warning ?? []))];

  const lines = aligned([[...header, `tauI (${time})`, `tauT (${time})`], ...rows]);
  return section(heading, lines, paragraphs("  warning: ", warnings), hintsText(tunings));
}

export function tuningsCsv(groups: [control: string, tpm: string, LoopTuning[]][]): string {
  const rows = groups.flatMap(([control, tpm, tunings]) =>
    tunings.map((each): Cell[] => [
      control,
      tpm,
      each.variable,
      each.valve,
      each.side,
      each.override ? "override" : "normal",
      each.action,
      each.setpoint,
      each.rule,
      ...[each.tauC, each.gainPerMetre, each.gainPercent, each.gainFlow].map(timeCell),
      ...[each.integralTime, each.trackingTime].map((value) => (each.rule === "P-only" ? "none" : timeCell(value))),
      each.hint,
      each.warning,
    ]),
  );
  const header = [
    "control",
    "tpm",
    "controlled",
    "valve",
    "side",
    "role",
    "action",
    "setpoint_percent",
    "rule",
    "tau_c",
  ];
  const settings = ["gain_per_metre", "gain_percent", "gain_flow", "integral_time", "tracking_time", "hint"];
  return toCsv([[...header, ...settings, "warning"], ...rows]);
}
