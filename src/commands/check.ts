/** The `check` command: the verdict on given structures, and the smallest repair of each faulty one. */

import { type CheckedStructure, type CheckResult, withBidirectional } from "../design/checked.js";
import { alertsOf } from "../design/notes.js";
import { structureNamed } from "../design/request.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { structureProblems } from "../plant/file/structures.js";
import { InputError, refuseAny } from "../plant/problem.js";
import { checkAndRepair } from "../search/repair.js";
import { failureInRun } from "./trial-runs.js";

export interface CheckOptions {
  /** The name of one of the file's structures, or a structure itself. Left out, all of the file's are judged. */
  structure?: string | Structure;
}

function chosenStructures(plant: Plant, { structure }: CheckOptions): [string, Structure][] {
  if (typeof structure === "string") return [[structure, structureNamed(plant, structure)]];
  if (structure) {
    refuseAny(structureProblems(plant.spec, structure));
    return [["structure", structure]];
  }
  if (plant.spec.structures.size > 0) return [...plant.spec.structures];
  const remedy = "Add one under structures, or run design to get some.";
  throw new InputError([{ cause: "The plant has no structures to check.", remedy }]);
}

export async function check(plant: Plant, options: CheckOptions = {}): Promise<CheckResult> {
  const structures: CheckedStructure[] = [];
  for (const [name, structure] of chosenStructures(plant, options)) {
    const checked = withBidirectional(plant, structure, await checkAndRepair(plant, name, structure));
    const failure = await failureInRun(plant, structure, checked.operability);
    structures.push(
      failure ? { ...checked, ...failure, findings: [...failure.findings, ...checked.findings] } : checked,
    );
  }
  return {
    plant: plant.name,
    basis: plant.spec.basis,
    structures,
    alerts: alertsOf(plant, undefined),
    assumptions: plant.assumptions,
  };
}
