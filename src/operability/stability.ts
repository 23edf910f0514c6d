/** Whether a structure's loops are stable together: by their signs, which hold for any tuning, and then as tuned. */
import { responseAt, turnoverOf } from "../balances/steady-gain.js";
import { isSound, type Judgement, judge } from "../check/judge.js";
import { REALS } from "../math/arithmetic.js";
import { cached, largest } from "../math/collections.js";
import { dot } from "../math/elimination.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { endsOf, isFeed } from "../plant/topology.js";
import { type Loop, movingFlows } from "../structure/wiring.js";
import { type Control, type Controller, controlOf, isClosedFirst } from "../tuning/controllers.js";
import { trialsOn } from "./trials.js";
import { upsetsOf } from "./upsets.js";

export type Instability =
  /** With the other loops closed, the loop must act against the gain that it has on its own. */
  | { kind: "reversed"; loop: Loop; relativeGain?: number }
  | { kind: "singular"; loop?: Loop }
  | { kind: "feeble"; loop: Loop }
  /** The plant runs away without this loop, and the loop is too slow to catch it after an upset. */
  | { kind: "outrun"; loop: Loop }
  | { kind: "growing"; loops: Loop[]; period?: number };

/** Beyond this relative gain, the loops have in effect one valve between them. */
const SINGULAR = 1e3;
/** The most loops whose relative gains are worked out, since each takes a solution of the whole plant. */
const MOST_LOOPS = 200;

/** In a tree of tanks, each loop sees an integrator of its own and upsets only those further out, so all are stable. */
export function isTreeOfTanks(plant: Plant, { wiring, verdict }: Judgement): boolean {
  if (verdict !== "local" || plant.components.length > 1 || plant.units.some(({ holdups }) => holdups.length > 1))
    return false;
  const moving = movingFlows(wiring);
  return (
    wiring.roles.every(
      (role) =>
        role.kind !== "free" && (role.kind !== "loop" || (role.loop.variable.kind === "inventory" && !role.loop.moves)),
    ) && [...wiring.followers.keys()].every(({ id }) => !moving[id])
  );
}

/**
 * A loop has a gain of its own where its valve moves its variable the same way at first and in the end. The end is taken
 * with the lower layers in automatic and every other loop in manual.
 */
function wrongSign(plant: Plant, judgement: Judgement, { model, controllers }: Control): Instability | undefined {
  const { paths, wiring } = judgement;
  // Loops are commissioned in layers: inventories, then profiles, then the rest.
  const layerOf = (loop: Loop): number =>
    isClosedFirst(judgement, loop) ? 0 : loop.variable.kind === "profile" ? 1 : 2;
  const isInventory = ({ variable }: Loop): boolean => variable.kind === "inventory";
  // The signs of a cascade's loops are left to the eigenvalues.
  const inCascade = new Set(controllers.flatMap(({ loop, slave }) => (slave ? [loop.flow] : [])));
  const doubtful = controllers.filter(
    ({ loop, rule }) =>
      !inCascade.has(loop.flow) &&
      (rule === "frequency response" || rule === "nominal") &&
      !(isInventory(loop) && paths.get(loop)?.through.length),
  );
  if (doubtful.length === 0 || doubtful.length > MOST_LOOPS) return undefined;
  const [slow, fast] = [1e-6 * turnoverOf(model), largest(plant.holdups.map(({ tauC }) => 1 / tauC))];
  const at = (s: number, holds: (loop: Loop) => boolean) => responseAt(plant, model, wiring, s, holds);
  const allHeld = at(slow, () => true);
  const responses = new Map<number, (typeof allHeld)[]>();
  const withLowerLayers = (loop: Loop): (typeof allHeld)[] =>
    cached(responses, layerOf(loop), () =>
      [slow, 10 * slow, fast].map((s) => at(s, (other) => layerOf(other) < layerOf(loop))),
    );
  for (const { loop, gain } of doubtful) {
    const moved = (response: typeof allHeld): number => dot(REALS, model.sensor(loop), response(loop));
    const [own, earlier, atFirst] = withLowerLayers(loop).map(moved);
    if (!(own * atFirst > 0)) continue;
    // A variable that never levels off has no relative gain. An inventory's drift is the loop's own only if the valve adjoins it.
    if (!(Math.abs(own / earlier - 1) < 0.1)) {
      const adjoins = loop.variable.kind !== "inventory" || endsOf(loop.flow).includes(loop.variable.holdup.id);
      if (adjoins && own * gain < 0) return { kind: "reversed", loop };
      continue;
    }
    const relativeGain = own * allHeld(loop)[loop.flow.id];
    if (isInventory(loop) && Math.abs(relativeGain) > SINGULAR) return { kind: "singular", loop };
    if (own * gain < 0 && relativeGain < 0) return { kind: "reversed", loop, relativeGain };
  }
  return undefined;
}

/**
 * The eigenvalues speak only for small changes. A feed that has to be moved very slowly cannot hold a reactant in a plant
 * that, left alone, is unstable or loses its steady state within an upset.
 */
function isOutrun(plant: Plant, structure: Structure, { loop, sluggish, slave }: Controller): boolean {
  const { variable, flow, name } = loop;
  const { upsets } = plant.spec;
  if (!sluggish || slave || !upsets || variable.kind !== "composition" || !isFeed(flow)) return false;
  if (!plant.reactions.some(({ reactants }) => reactants.includes(variable.component))) return false;
  const { [name]: _, ...loops } = structure.loops ?? {};
  const inManual = { tpm: structure.tpm, loops, ratios: structure.ratios, manual: structure.manual };
  const judgement = judge(plant, inManual);
  if (!isSound(judgement.verdict)) return false;
  const attempt = trialsOn(plant, judgement.wiring, inManual);
  return (
    !attempt ||
    upsetsOf(plant, judgement.wiring, upsets).some((upset) => attempt(upset, 1)?.limits[0]?.kind === "fold") ||
    typeof instabilityOf(plant, inManual, judgement) === "object"
  );
}

/** The controllers of normal running. */
export const normalControl = (plant: Plant, structure: Structure, judgement: Judgement): Control =>
  controlOf(plant, { ...structure, bidirectional: false, backups: {}, overrides: [] }, judgement);

/** Undefined where the structure is stable, and "unknown" where too many of its states interact to tell. */
export function instabilityOf(
  plant: Plant,
  structure: Structure,
  judgement: Judgement,
  control: Control = normalControl(plant, structure, judgement),
): Instability | "unknown" | undefined {
  const reversed = wrongSign(plant, judgement, control);
  if (reversed) return reversed;
  const backwards = control.controllers.find(({ reversed, loop }) => reversed && loop.variable.kind === "profile");
  if (backwards) return { kind: "reversed", loop: backwards.loop };
  const feeble = control.controllers.find((controller) => controller.feeble);
  if (feeble) return { kind: "feeble", loop: feeble.loop };
  const { modes, isComplete } = control.modes();
  const growing = modes.find(({ rate }) => rate > 0);
  if (growing) {
    const { loops, frequency } = growing;
    return { kind: "growing", loops, ...(frequency > 0 && { period: (2 * Math.PI) / frequency }) };
  }
  const outrun = control.controllers.find((controller) => isOutrun(plant, structure, controller));
  if (outrun) return { kind: "outrun", loop: outrun.loop };
  return isComplete ? undefined : "unknown";
}
