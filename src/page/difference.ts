/** What differs between two structures, valve by valve. */
import { cached, unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { instrumentsOf } from "../report/diagram/instruments.js";

interface Difference {
  valve: string;
  tasks: [string, string];
}

function tasksOf(plant: Plant, structure: Structure): Map<string, string[]> {
  const tasks = new Map<string, string[]>((structure.manual ?? []).map((valve) => [valve, ["in manual"]]));
  for (const { from, valve, override, setpoint } of instrumentsOf(plant, structure).signals) {
    const task = {
      controller: setpoint
        ? "its loop's setpoint is moved by the MPC"
        : `${override ? "overridden by" : "holds"} ${from.name}${from.note === "split" ? " in split range" : from.code === "MPC" ? " by MPC" : ""}`,
      tpm: "sets the production rate",
      "set flow": "set flow",
      transmitter: `in ratio with ${from.name}`,
      ratio: undefined,
      selector: undefined,
      sum: undefined,
    }[from.kind];
    if (task) cached(tasks, valve, () => []).push(task);
  }
  return tasks;
}

export function differences(plant: Plant, one: Structure, other: Structure): Difference[] {
  const [first, second] = [tasksOf(plant, one), tasksOf(plant, other)];
  const words = (tasks: string[] = ["unused"]): string => tasks.toSorted().join("; ");
  return unique([...plant.flows.map(({ name }) => name), ...first.keys(), ...second.keys()])
    .map((valve): Difference => ({ valve, tasks: [words(first.get(valve)), words(second.get(valve))] }))
    .filter(({ tasks }) => tasks[0] !== tasks[1]);
}
