/** What feedforward, MPC and split range need of a structure's loops. */
import { strongParts } from "../math/graph.js";
import type { Structure } from "../model/spec.js";
import type { Problem } from "./problem.js";

/** The MPC's work at each sample grows with the cube of this. */
const MOST_MPC_SETPOINTS = 12;

export const hasSchemes = ({ feedforward = {}, mpc, splitRange }: Structure): boolean =>
  Object.keys(feedforward).length > 0 || mpc !== undefined || splitRange !== undefined;

/** The valves with a feedforward whose leader comes back to them, by other feedforwards or by ratios. */
function circular({ feedforward = {}, ratios = {} }: Structure): Set<string> {
  const leaders = new Map(Object.entries(ratios).map(([name, { to, plus = [] }]) => [name, [to, ...plus]]));
  for (const [valve, leader] of Object.entries(feedforward)) leaders.set(valve, [leader]);
  const place = new Map([...leaders.keys()].map((name, at) => [name, at]));
  const parts = strongParts([...leaders.values()].map((names) => names.flatMap((name) => place.get(name) ?? [])));
  const partOf = (name: string): number | undefined => parts[place.get(name) ?? -1];
  return new Set(
    Object.entries(feedforward).flatMap(([valve, leader]) => (partOf(valve) === partOf(leader) ? [valve] : [])),
  );
}

type PlacedProblem = Problem & Required<Pick<Problem, "path">>;

/** What these keys need of the loops and do not find. The paths start at the structure. */
export function schemeProblems(structure: Structure, isInventory: (variable: string) => boolean): PlacedProblem[] {
  const { tpm, loops = {}, feedforward = {}, mpc, splitRange, bidirectional } = structure;
  const problems: PlacedProblem[] = [];
  const report = (path: (string | number)[], cause: string, remedy: string): void =>
    void problems.push({ path, cause, remedy });
  const held = new Map(Object.entries(loops).filter(([variable]) => isInventory(variable)));
  const valves = new Set(held.values());
  const circle = circular(structure);
  for (const [valve, leader] of Object.entries(feedforward)) {
    const path = ["feedforward", valve];
    if (!valves.has(valve)) {
      const remedy = 'Pair it under "loops", or put it under "ratios" if it should only follow.';
      report(path, `${valve} controls no inventory, so there is no controller to add a feedforward to.`, remedy);
    } else if (circle.has(valve))
      report(path, `The feedforward from ${leader} to ${valve} goes round a circle.`, "Take it from the feed.");
    else if (splitRange)
      report(
        path,
        "A split-range controller takes no feedforward.",
        'Use "splitRange: bias-update", or two setpoints.',
      );
  }
  if (splitRange && !bidirectional)
    report(["splitRange"], "Split range is a form of bidirectional control.", 'Add "bidirectional: true".');
  if (!mpc) return problems;
  if (bidirectional)
    report(["mpc"], "The MPC keeps the level limits itself, so it takes no selectors.", 'Leave out "bidirectional".');
  if (
    !Object.entries(loops).some(([name, valve]) => valve === tpm && name.endsWith(".flow") && name !== `${tpm}.flow`)
  ) {
    const remedy = 'Give the feed as "tpm", and pair it with the bottleneck under "loops", as in { F3.flow: F0 }.';
    report(["mpc"], "The MPC takes over the loop in which the TPM controls another flow, and there is none.", remedy);
  }
  const setpoints = mpc.setpoints ?? [];
  if (setpoints.length > MOST_MPC_SETPOINTS) {
    const cause = `The MPC has ${setpoints.length} setpoints to move, and the limit is ${MOST_MPC_SETPOINTS}.`;
    report(["mpc"], cause, "Keep those nearest to the bottleneck.");
  }
  setpoints.forEach((name, at) => {
    if (held.has(name)) return;
    const cause = `${name} is not an inventory with a loop, so it has no setpoint for the MPC to move.`;
    report(["mpc", "setpoints", at], cause, 'Remove it, or pair it under "loops".');
  });
  return problems;
}
