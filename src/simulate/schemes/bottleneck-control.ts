/** The table of `compare --from`: every alternative is generated, tuned and put to the same test. */
import { judge } from "../../check/judge.js";
import type { CompareOptions } from "../../compare/result.js";
import type { Retrofit } from "../../design/result.js";
import { linearSystem } from "../../math/ode/linear-system.js";
import type { Plant } from "../../model/plant.js";
import type { Structure } from "../../model/spec.js";
import { figure } from "../../plant/wording.js";
import { changedLoops } from "../../rank/changes.js";
import { workList } from "../../search/repair.js";
import { cautions, dynamicAssumptions } from "../assumptions.js";
import { roundDown, roundUp } from "../changes.js";
import { commission } from "../commission.js";
import { demandOf } from "../valves.js";
import { type Alternatives, alternativesOf } from "./alternatives.js";
import { flowLoopSettings } from "./long-loops.js";
import type { Alternative, AlternativeKind, BottleneckControl } from "./result.js";
import { normalOperation, settledResponse } from "./step-tests.js";
import { type StepTest, scenarioOf, trial } from "./trial.js";
import { volumesNeeded } from "./volumes.js";

/** The paper's: +5% on the bottleneck's setpoint, and −8% in the feed. */
const [STEP, DISTURBANCE] = [0.05, -0.08];
/** With more inventories than this, the alternatives are generated but not run. */
const MOST_SIMULATED = 80;

const nothing = (reason: string): BottleneckControl => ({
  reason,
  alternatives: [],
  rejected: [],
  volumes: [],
  assumptions: [],
});

/** The step goes down where some valve has no room for it to go up. */
function testOf(plant: Plant, settling: number): StepTest {
  const hasRoom = plant.flows.every(({ nominal, max = Infinity }) => nominal * (1 + 1.5 * STEP) <= max);
  const span = roundUp(settling);
  return { at: roundDown(span / 10), span, step: hasRoom ? STEP : -STEP, disturbance: DISTURBANCE };
}

function selectorSteps(from: Structure, to: Structure): string[] {
  if (Boolean(from.bidirectional) === Boolean(to.bidirectional) && from.splitRange === to.splitRange) return [];
  if (!to.bidirectional) return ["Remove the selectors."];
  const update = to.splitRange === "bias-update" ? ", with the bias update" : "";
  return [`Give each inventory a split-range controller${update}, and each valve a min-selector.`];
}

/** The proposals as changes to the existing structure, which is among them. */
function entriesOf(plant: Plant, existing: Structure, { proposals }: Alternatives): Alternative[] {
  const entry = (kind: AlternativeKind, { manual = [], ...rest }: Structure): Alternative => {
    const structure = { ...rest, ...(manual.length > 0 && { manual }) };
    return {
      kind,
      structure,
      verdict: judge(plant, structure).verdict,
      changes: changedLoops(existing, structure).length,
      workList: kind === "existing" ? [] : [...workList(existing, structure), ...selectorSteps(existing, structure)],
    };
  };
  const entries = proposals.flatMap(([kind, proposal]) =>
    typeof proposal === "string" ? [] : [entry(kind, proposal)],
  );
  return entries.some((each) => each.workList.length === 0) ? entries : [entry("existing", existing), ...entries];
}

export async function bottleneckControlOf(
  plant: Plant,
  retrofit: Retrofit,
  options: CompareOptions = {},
): Promise<BottleneckControl> {
  const found = await alternativesOf(plant, retrofit, options);
  if (typeof found === "string") return nothing(found);
  const { feed, bottleneck, manual, between, proposals } = found;
  const kept = retrofit.options.find(({ kind }) => kind === "keep")?.structure;
  const entries = entriesOf(plant, { ...plant.spec.structures.get(retrofit.from), tpm: kept?.tpm }, found);
  const untested = (failure: string): BottleneckControl => ({
    bottleneck: bottleneck.name,
    feed: feed.name,
    alternatives: entries.map((entry) => ({ ...entry, failure })),
    rejected: proposals.flatMap(([kind, reason]) => (typeof reason === "string" ? [{ kind, reason }] : [])),
    volumes: [],
    assumptions: [],
  });
  if (plant.holdups.length > MOST_SIMULATED)
    return untested(
      `With over ${MOST_SIMULATED} inventories, none is run here. Paste one into the file and simulate it.`,
    );

  const control = commission(plant, manual);
  const loop = normalOperation(control);
  const [input, { actual }] = [demandOf(loop, feed), loop.valves[bottleneck.id]];
  const response = settledResponse(control, linearSystem(loop.signals, [input], [actual]), input, feed.nominal);
  if (!response)
    return untested(`After a step in ${feed.name}, ${bottleneck.name} does not settle, so no test was run.`);
  // Time for the plant to settle, and for the long loop too.
  const { tauC } = flowLoopSettings(response, 0);
  const test = testOf(plant, Math.max(3 * response.settling, 12 * tauC, 20 * plant.spec.minute));

  const tried = entries.map((entry): Alternative => {
    const outcome = options.shouldStop?.() ? "The comparison was stopped." : trial(plant, entry.structure, found, test);
    return { ...entry, ...(typeof outcome === "string" ? { failure: outcome } : outcome) };
  });
  const before = tried.find((each) => each.workList.length === 0)?.backOff;
  const won = ({ backOff }: Alternative): Pick<Alternative, "throughputWon"> =>
    before === undefined || backOff === undefined
      ? {}
      : { throughputWon: Number(((100 * (before - backOff)) / bottleneck.nominal).toFixed(2)) + 0 };
  const job = { throughput: STEP, disturbance: -DISTURBANCE, settling: test.span };
  return {
    ...untested(""),
    scenario: scenarioOf(test, feed),
    alternatives: tried.map((each) => ({ ...each, ...won(each) })),
    volumes: volumesNeeded(control, loop, feed, between, job),
    assumptions: [
      `${bottleneck.name} is free to pass its max in the test, and the feed may be disturbed by ${figure(-100 * DISTURBANCE)}% either way, so the back-off is the largest error.`,
      ...cautions(control),
      ...dynamicAssumptions(plant, control),
    ],
  };
}
