/** The combinations of cascades, backups and overrides that mean nothing. */
import type { Structure } from "../../model/spec.js";
import { cascadeOf } from "../cascades.js";
import { isValve } from "./names.js";
import type { Path, Reading } from "./reading.js";

export function checkCascades(structure: Structure, path: Path, reading: Reading): void {
  const { loops = {}, ratios = {} } = structure;
  for (const [variable, moved] of Object.entries(loops)) {
    const { inner, valve, trims } = cascadeOf(structure, variable, (name) => isValve(name, reading));
    const at = [...path, "loops", variable];
    const last = inner.at(-1) ?? variable;
    if (valve === undefined && Object.hasOwn(loops, last)) {
      const cause = `${variable} moves ${moved}, and the setpoints lead round a circle to no valve.`;
      reading.report(at, cause, "Give the innermost loop a valve.");
    } else if (valve === undefined && inner.length === 1) {
      const cause = `${last} has no loop, so it has no setpoint for ${variable} to move.`;
      reading.report(at, cause, `Pair ${last} with a valve under "loops".`);
    } else if (valve !== undefined && trims && inner.length === 0 && !Object.hasOwn(ratios, valve)) {
      const cause = `${valve} is not in ratio, so it has no ratio for ${variable} to move.`;
      reading.report(at, cause, `Add ${valve} to "ratios", or pair ${variable} with ${valve} itself.`);
    } else if ((trims || inner.length > 0) && (structure.mpc || structure.splitRange)) {
      const key = structure.mpc ? "mpc" : "splitRange";
      reading.report(at, `"${key}" takes no cascades or trimmed ratios.`, `Pair ${variable} with ${valve} itself.`);
    }
  }
}

export function checkFurtherValves(structure: Structure, path: Path, reading: Reading): void {
  const isKnown = (name: string): boolean => isValve(name, reading);
  const { loops = {}, overrides = [], manual = [], splitRange, mpc } = structure;
  const used = new Set<string>();
  const check = (at: Path, variable: string, valve: string, limits: string[]): void => {
    const own = cascadeOf(structure, variable, isKnown).valve;
    const keys = limits.map((limit) => JSON.stringify([variable, valve, limit]));
    if (valve === own) reading.report(at, `${valve} already controls ${variable}.`, "Name another valve.");
    else if (manual.includes(valve))
      reading.report(at, `${valve} is in manual, so no controller can move it.`, 'Remove it from "manual".');
    else if (keys.some((key) => used.has(key)))
      reading.report(at, `${valve} is listed twice for ${variable}.`, "Remove one of them.");
    else if (splitRange || mpc) {
      const key = mpc ? "mpc" : "splitRange";
      reading.report(at, `"${key}" takes no backups, overrides or second controllers.`, `Leave out "${key}".`);
    }
    for (const key of keys) used.add(key);
  };
  for (const key of ["parallel", "backups"] as const) {
    for (const [variable, valves] of Object.entries(structure[key] ?? {})) {
      const at = [...path, key, variable];
      const { inner, valve: own } = cascadeOf(structure, variable, isKnown);
      const last = inner.find((name) => !reading.objectives.has(name) && name !== `${own}.flow`);
      if (!Object.hasOwn(loops, variable)) {
        const remedy = `Pair it under "loops", or guard it with an entry of "overrides".`;
        reading.report(at, `${variable} has no loop, so it cannot have further valves.`, remedy);
      } else if (last !== undefined) {
        const remedy = `List them under ${last}, or give ${variable} an entry of "overrides".`;
        reading.report(at, `${variable} moves a setpoint, so it cannot have further valves.`, remedy);
      } else for (const valve of valves) check(at, variable, valve, ["high", "low"]);
    }
  }
  for (const [at, { variable, valve, limit }] of overrides.entries())
    check([...path, "overrides", at], variable, valve, [limit]);
}
