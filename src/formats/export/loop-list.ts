/** The loop list for a DCS or another simulator: a row for each signal that reaches a valve, with its settings. */

import { takeoversOf } from "../../check/takeovers.js";
import { tidy } from "../../math/arithmetic.js";
import { groupBy, sum } from "../../math/collections.js";
import type { Flow } from "../../model/plant.js";
import { figure } from "../../plant/wording.js";
import type { Commissioned } from "../../simulate/model.js";
import type { Takeover } from "../../structure/takeover.js";
import { everyLoop, isQualityLoop, type RatioLoop } from "../../structure/wiring.js";
import { type Controller, trackingTimeOf } from "../../tuning/controllers.js";
import { isUnscaled, loopTuning } from "../../tuning/settings.js";
import { schemeCells } from "./schemes.js";

const COLUMNS = [
  "kind",
  "controlled",
  "valve",
  "selector",
  "selected",
  "action",
  "setpoint",
  "gain_percent",
  "gain_per_metre",
  "gain_flow",
  "integral_time",
  "tracking_time",
  "rule",
  "nominal_flow",
  "min_flow",
  "max_flow",
  "flow_unit",
  "time_unit",
  "note",
] as const;

type Cell = string | number | null | undefined;
type Row = Partial<Record<(typeof COLUMNS)[number], Cell>> & {
  valve: string;
  /** How a backup or an override joins the valve's other signals. */
  through?: "min" | "max" | "sum";
};

function controllerRow(control: Commissioned, controller: Controller): Row {
  const { plant, wiring } = control;
  const { loop, override, gain, rule, takeover, slave } = controller;
  const side = takeover?.limit ?? controller.side;
  const row: Row = {
    kind: `${takeover?.kind === "backup" ? "backup" : rule === "P-only" ? "P" : "PI"}${side ? ` ${side}` : ""}`,
    through: takeover?.kind === "backup" && wiring.roles[loop.flow.id].kind !== "loop" ? "sum" : takeover?.selector,
    controlled: loop.name,
    valve: loop.valve,
    selected: takeover?.kind === "backup" ? "as a backup" : override ? "as an override" : "normally",
    action: gain < 0 ? "direct" : "reverse",
    setpoint: tidy(controller.setpoint, 6),
    rule,
  };
  const times = { integral_time: tidy(controller.integralTime, 6), tracking_time: tidy(trackingTimeOf(controller), 6) };
  if (slave !== undefined) {
    const note = `The master of a cascade. Its gain is ${figure(gain)}, in units of ${slave} per unit of ${loop.name}.`;
    return { ...row, ...times, valve: `${slave}.setpoint`, note };
  }
  if (loop.variable.kind === "inventory") {
    const tuning = loopTuning(control, controller);
    return {
      ...row,
      ...(isUnscaled(plant, loop.variable.holdup) && { setpoint: undefined }),
      gain_percent: tuning.gainPercent,
      gain_per_metre: tuning.gainPerMetre,
      gain_flow: tuning.gainFlow,
      integral_time: tuning.integralTime,
      tracking_time: tuning.trackingTime,
      note: [tuning.warning, tuning.hint].filter(Boolean).join(" "),
    };
  }
  if (rule === "nominal") return { ...row, action: undefined, note: `${loop.valve} has no effect on ${loop.name}.` };
  const { gainPercent, warning, hint } = loopTuning(control, controller);
  const unit = loop.variable.kind === "composition" && "The setpoint is a fraction, and gain_flow is per unit of that.";
  const notes = isQualityLoop(loop)
    ? [warning, hint, unit]
    : [warning ?? "Tuned on the simulator's simple model; confirm it with a step test."];
  return {
    ...row,
    ...(isQualityLoop(loop) && { gain_percent: gainPercent }),
    gain_flow: tidy(gain, 6),
    ...times,
    note: notes.filter(Boolean).join(" "),
  };
}

const stated = ({ nominal, source }: Flow): number | undefined => (source === "assumed" ? undefined : nominal);

function ratioRow({ flow, to, plus }: RatioLoop): Row {
  const known = to.nominal > 0 && [flow, to, ...plus].every((part) => stated(part) !== undefined);
  const held = [flow, ...plus];
  return {
    kind: "ratio",
    controlled: `${plus.length > 0 ? `(${held.map(({ name }) => name).join(" + ")})` : flow.name} / ${to.name}`,
    valve: flow.name,
    selected: "normally",
    setpoint: known ? tidy(sum(held.map(({ nominal }) => nominal)) / to.nominal, 6) : undefined,
  };
}

/** The backups and overrides of variables that are outside the balances. */
function untunedRows({ plant, structure, controllers }: Commissioned): Row[] {
  const isTuned = ({ variable, valve }: Takeover): boolean =>
    controllers.some(({ loop, takeover }) => takeover && loop.name === variable && loop.valve === valve);
  return takeoversOf(plant, { ...structure, bidirectional: false })
    .filter((takeover) => !isTuned(takeover))
    .map(({ kind, variable, limit, valve, selector, setpoint }) => ({
      kind: `${kind === "backup" ? "backup" : "PI"} ${limit}`,
      controlled: variable,
      valve,
      through: selector,
      selected: kind === "backup" ? "as a backup" : "as an override",
      setpoint,
      note: "Outside the balances; not tuned.",
    }));
}

/** Backups are added first, and the min-selector comes last. */
function selectorText(rivals: Row[]): string {
  const label = ({ controlled, kind }: Row): string => `${controlled} (${kind})`;
  const by = (how: Row["through"]): Row[] => rivals.filter(({ through }) => through === how);
  if (by("max").length + by("sum").length === 0) return `min of ${rivals.map(label).join(", ")}`;
  return (["sum", "max", "min"] as const).reduce((inner, how) => {
    const nested = / of /.test(inner) ? `[${inner}]` : inner;
    return by(how).length > 0 ? `${how} of ${[nested, ...by(how).map(label)].filter(Boolean).join(", ")}` : inner;
  }, by(undefined).map(label).join(", "));
}

/** With its header. An empty cell is unknown, or does not apply. */
export function loopListRows(control: Commissioned): Cell[][] {
  const { plant, structure, wiring, controllers } = control;
  const ofSchemes = schemeCells(control);
  const { amount, time } = plant.spec.basis;
  const others = everyLoop(wiring).filter(({ flow, variable }) => !flow || variable.kind === "objective");
  const taken = new Set(others.map(({ valve, moves = valve }) => moves));
  const unpaired = plant.flows.flatMap((flow): Row[] => {
    const { kind } = wiring.roles[flow.id];
    if (flow.kind === "free" || taken.has(flow.name) || (flow.kind === "given" && flow !== wiring.tpm)) return [];
    if (kind === "free") return [{ kind: "manual", valve: flow.name, selected: "normally" }];
    const row = { controlled: `${flow.name}.flow`, valve: flow.name, selected: "normally", setpoint: stated(flow) };
    return kind === "given" ? [{ kind: flow === wiring.tpm ? "TPM" : "set flow", ...row }] : [];
  });
  const rows: Row[] = [
    ...(structure.tpm !== undefined && !wiring.tpm ? [{ kind: "TPM", valve: structure.tpm }] : []),
    ...unpaired.filter(({ kind }) => kind === "TPM"),
    ...controllers.map((controller) => {
      const row = controllerRow(control, controller);
      const cells = { ...row, ...ofSchemes(controller, row.note) };
      return controller.loop.trims && !controller.slave ? { ...cells, valve: `${row.valve}.ratio` } : cells;
    }),
    ...[...wiring.ratios, ...wiring.loops.flatMap(({ trims }) => trims ?? [])].map(ratioRow),
    ...untunedRows(control),
    ...others.map(({ name, valve, moves = valve }) => ({
      kind: "PI",
      controlled: name,
      valve: moves,
      selected: "normally",
      note: "Outside the balances; not tuned.",
    })),
    ...unpaired.filter(({ kind }) => kind !== "TPM"),
  ];
  const byValve = groupBy(rows, ({ valve }) => valve);
  const cells = rows.map((row) => {
    const [flow, rivals] = [plant.flowByName.get(row.valve), byValve.get(row.valve) as Row[]];
    const whole: Row = {
      ...row,
      selector: rivals.length > 1 ? selectorText(rivals) : undefined,
      nominal_flow: flow && stated(flow),
      min_flow: flow?.min,
      max_flow: flow?.max,
      flow_unit: `${amount}/${time}`,
      time_unit: time,
    };
    return COLUMNS.map((column) => whole[column]);
  });
  return [[...COLUMNS], ...cells];
}
