/** The shape of a plant file. The reader checks files against it, and schema/plant.schema.json is made from it. */
import { DYNAMIC_KEYS, DYNAMIC_PARAMETERS, type DynamicKey } from "../../model/dynamics.js";
import { UNIT_TYPE_NAMES } from "../../units/table.js";
import {
  byName,
  type Checked,
  either,
  flag,
  keyword,
  list,
  name,
  optional,
  quantity,
  type Shape,
  text,
  withKeys,
} from "./shape.js";

export const FORMAT_VERSION = 1;

/** What a design in the JSON results holds beside its structure. A structure may carry these; they are ignored. */
const DESIGN_FIELDS = [
  "rank",
  "floating",
  "verdict",
  "setpoints",
  "saturationConflicts",
  "longLoopCost",
  "bufferTime",
  "bufferTimes",
  "changes",
  "details",
  "operability",
];

const names = list(name);

const levels = withKeys({
  min: optional("The lowest level allowed, in per cent. Default 0.", quantity),
  low: optional("The low setpoint, in per cent. Default 10.", quantity),
  high: optional("The high setpoint, in per cent. Default 90.", quantity),
  max: optional("The highest level allowed, in per cent. Default 100.", quantity),
});

const tuning = withKeys({
  tauC: optional("The closed-loop time constant. Default: chosen for each loop.", quantity),
  mode: optional("How inventories are held. Default: tight.", keyword("tight", "averaging")),
  controller: optional("P-only or PI control of levels. Default: chosen for each loop.", keyword("P", "PI")),
  flowChange: optional("The largest disturbance for averaging control: a flow, or a share. Default: 100%.", quantity),
});

const dynamics = withKeys(
  Object.fromEntries(
    DYNAMIC_KEYS.map((key) => {
      const { about, standard, kind } = DYNAMIC_PARAMETERS[key];
      return [key, optional(`${about}. Default ${standard}${kind === "time" ? " min" : ""}.`, quantity)];
    }),
  ) as Record<DynamicKey, Shape<string>>,
);

const unit = withKeys({
  type: optional("Default: tank.", keyword(...UNIT_TYPE_NAMES)),
  phase: optional("What a tank, reactor or separator holds. Default: liquid.", keyword("liquid", "gas")),
  volume: optional("The capacity, in the basis amount or with a unit.", quantity),
  area: optional("The cross-section of a tank or reactor; a bare number is in m2.", quantity),
  height: optional("The height of a tank or reactor; a bare number is in m.", quantity),
  reactions: optional('In a reactor, flash or absorber, such as "A + B -> 2 C".', list(text)),
  orders: optional("For each reaction in turn, the order of its rate by reactant. Default 1.", list(byName(quantity))),
  duty: optional("Whether a flash has a heat duty that can be manipulated.", flag),
  vapor: optional("The components in the vapour of a flash or absorber.", names),
  liquid: optional("The components in the liquid of a flash or absorber.", names),
  light: optional("The components in a decanter's light phase.", names),
  heavy: optional("The components in a decanter's heavy phase.", names),
  top: optional("The components in a column's distillate.", names),
  bottom: optional("The components in a column's bottoms.", names),
  vent: optional("The components that leave by a column's vent.", names),
  side: optional("The components in a column's side draw.", names),
  overflow: optional("The components in a separator's overflow, filtrate or permeate.", names),
  underflow: optional("The components in a separator's underflow, cake or retentate.", names),
  condenser: optional("false for a column with no condenser and drum of its own.", flag),
  reboiler: optional("false for a column whose vapour comes from a feed.", flag),
  drum: optional("The capacity of a column's reflux drum.", quantity),
  sump: optional("The capacity of a column's sump.", quantity),
  refluxRatio: optional("A column's reflux over its distillate.", quantity),
  volatility: optional("The relative volatility of a column's key components.", quantity),
  levels: optional("Overrides the plant's levels.", levels),
  tuning: optional("Overrides the plant's tuning.", tuning),
  dynamics: optional("Overrides the plant's dynamics.", dynamics),
});

const stream = withKeys({
  from: optional("A unit, or unit.port. Leave out for a feed.", name),
  to: optional("A unit, or unit.port. Leave out for a product.", name),
  kind: optional("valve (default); given: set elsewhere; free: has no valve.", keyword("valve", "given", "free")),
  role: optional("What it is for. Default: inferred, and listed.", keyword("main", "utility", "purge", "make-up")),
  flow: optional("The nominal flow. Default: from the mass balances.", quantity),
  max: optional("The largest flow.", quantity),
  min: optional("The smallest flow.", quantity),
  delay: optional("The transport delay.", quantity),
  composition: optional("Fractions by component, adding up to 1.", byName(quantity)),
  saturates: optional("Whether the valve is likely to reach a limit.", flag),
  price: optional("For one basis amount: earned for a product, and paid for any other stream.", quantity),
});

const bottleneck = withKeys({
  stream: name,
  drop: optional("The flow lost, or its share of the nominal flow, such as 50%.", quantity),
  duration: optional("Leave out for a permanent bottleneck.", quantity),
  weight: optional("Its importance in the ranking. Default 1.", quantity),
});

const input = withKeys({
  saturates: optional("Whether the input is likely to reach a limit.", flag),
  max: optional("The largest flow of a unit's own input.", quantity),
  price: optional("Paid for one basis amount of a unit's own input.", quantity),
});

const specification = withKeys({
  min: optional("The least value allowed.", quantity),
  max: optional("The greatest value allowed.", quantity),
});

const pair = withKeys({
  gain: optional("The steady-state gain.", quantity),
  delay: optional("The effective delay.", quantity),
});

const objective = withKeys({
  mayGiveUp: optional("Whether control may be lost when its input saturates.", flag),
  pairs: optional("The valves and inputs that move it.", byName(pair)),
});

const ratio = withKeys({ to: name, plus: optional("Flows added to this one in the ratio.", names) });

const ignored = optional("Part of a design's results; ignored here.", { kind: "ignored" });

const override = withKeys({
  variable: name,
  limit: keyword("high", "low"),
  valve: name,
  setpoint: optional("Where it takes over: in per cent, or as a fraction or a flow.", quantity),
});

export const structure = withKeys({
  tpm: optional("The throughput manipulator: a stream or an input.", name),
  loops: optional(
    "Controlled variable: a valve, its ratio (FB.ratio), or a loop's setpoint (X.setpoint). A list is one controller for each valve.",
    byName(either(name, names)),
  ),
  ratios: optional("Flows held in ratio to another.", byName(ratio)),
  manual: optional("Valves left at a fixed opening.", names),
  backups: optional(
    "Controlled variable: the valves that take over, in order, at a limit.",
    byName(either(name, names)),
  ),
  overrides: optional("Controllers that take a valve through a selector, near a limit.", list(override)),
  parallel: optional(
    "Controlled variable: the valves of further controllers with its setpoint.",
    byName(either(name, names)),
  ),
  bidirectional: optional("High and low controllers with min-selectors.", flag),
  splitRange: optional(
    "With bidirectional: split range in place of two setpoints.",
    keyword("standard", "bias-update"),
  ),
  feedforward: optional("An inventory controller's valve: the flow that its bias is in ratio to.", byName(name)),
  mpc: optional(
    "An MPC runs the loop in which the TPM controls another flow.",
    withKeys({ setpoints: optional("The inventories whose setpoints it moves too.", names) }),
  ),
  ...(Object.fromEntries(DESIGN_FIELDS.map((field) => [field, ignored])) as object),
});

const event = withKeys({
  at: quantity,
  for: optional("How long the change lasts. Default: to the end.", quantity),
  stream: optional("The stream or unit's own input that changes.", name),
  max: optional("A new limit: a flow, or a share of the nominal flow.", quantity),
  flow: optional("A new given flow, or a share of the nominal flow.", quantity),
  throughput: optional("A new setpoint for the TPM, such as 80%.", quantity),
  disturbance: optional("An unmeasured addition to the stream's flow, such as -8%.", quantity),
  composition: optional("New fractions of a feed. Components not named keep their proportions.", byName(quantity)),
});

const scenario = withKeys({ until: quantity, events: optional("The changes.", list(event)) });

const basis = withKeys({
  amount: optional("A unit of volume, mass or moles. Default: m3.", text),
  time: optional("A unit of time. Default: min.", text),
});

const upsetSizes = withKeys({
  meter: optional("The error of each flow that is held or in ratio. Default 2%.", quantity),
  given: optional("The change of each given stream. Default 10%.", quantity),
  composition: optional("The fraction that moves between a feed's main components. Default 3%.", quantity),
  throughput: optional("The change of the throughput. Default 10%.", quantity),
});

const caveat = withKeys({
  message: text,
  fix: optional("What to do about it.", text),
  structure: optional("The one structure that it bears on.", name),
});

export const plantFile = withKeys({
  $schema: optional("Where an editor finds this schema.", text),
  version: optional(`The format version: ${FORMAT_VERSION}.`, quantity),
  name: optional("Default: the file's name.", name),
  description: optional("Free text.", text),
  basis: optional("The units of bare numbers and of the results.", basis),
  components: optional("The names of the chemical components.", names),
  molarMass: optional("By component, all in one unit.", byName(quantity)),
  units: byName(unit),
  streams: byName(stream),
  mainFeed: optional("Default: the largest feed whose role is main. none for a circuit fed only by make-up.", name),
  goal: optional("Default: max-throughput.", keyword("max-throughput", "set-rate")),
  upsets: optional("The upsets that a structure must hold, or none.", either(keyword("none"), upsetSizes)),
  bottlenecks: optional("Flows that limit production, for a time or for good.", list(bottleneck)),
  levels: optional("Limits and setpoints, in per cent of the volume.", levels),
  tuning: optional("Controller tuning.", tuning),
  dynamics: optional("Parameters of the simulated model.", dynamics),
  inputs: optional("Further manipulated variables, or data on a unit's own input.", byName(input)),
  objectives: optional("Further controlled variables.", byName(objective)),
  specs: optional("Limits on controlled variables, such as a product's purity.", byName(specification)),
  structures: optional("Control structures to check or simulate.", byName(structure)),
  scenarios: optional("Disturbances to simulate.", byName(scenario)),
  caveats: optional("What an import dropped or guessed. Each is a finding until it is deleted.", list(caveat)),
});

export type FileData = Checked<typeof plantFile>;
export type UnitData = Checked<typeof unit>;
export type StreamData = Checked<typeof stream>;
export type StructureData = Checked<typeof structure>;
export type OverrideData = Checked<typeof override>;
export type EventData = Checked<typeof event>;
