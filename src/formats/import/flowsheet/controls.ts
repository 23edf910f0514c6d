/** Turns the controllers of a drawing into a structure. */
import { cached, groupBy, unique } from "../../../math/collections.js";
import { reachable } from "../../../math/graph.js";
import type { Override, Ratio, Structure } from "../../../model/spec.js";
import { listOf } from "../../../plant/wording.js";
import { caveatOnControls, keyOf, type Notes, noteOn } from "../imported.js";
import type { Line } from "./lines.js";
import { type Controller, flowAt, isInventory, type Network, valveOf, variableOf } from "./variables.js";

/** A spill-back round a machine only protects it, where its speed or a valve in the measured line sets the flow. */
function spillBackTest(controllers: Controller[], { segmentOf }: Network): (controller: Controller) => boolean {
  const driven = new Set(controllers.flatMap(({ drives }) => drives));
  const pumped: Line[] = unique([...segmentOf].flatMap(([{ role }, { line }]) => (role === "machine" ? [line] : [])));
  return ({ at, drives }) => {
    const [spill, measured] = [drives[0], at].map((item) => segmentOf.get(item)?.line);
    const forward = pumped.find(({ from, to }) => from && to && from === spill?.to && to === spill.from);
    return forward !== undefined && [...forward.items, ...(measured?.items ?? [])].some((item) => driven.has(item));
  };
}

/** Whether a controller measures the very flow that it moves. */
function holdsOwnFlow(network: Network, { at, drives: [moved] }: Controller, valve: string): boolean {
  const line = network.segmentOf.get(at)?.line;
  return (line !== undefined && line === network.segmentOf.get(moved)?.line) || flowAt(network, at) === valve;
}

/** A controller in the plant's terms. With neither `variable` nor `ratio`, it only holds its valve's flow. */
interface Task {
  controller: Controller;
  valve: string;
  variable?: string;
  ratio?: Ratio;
}

/** The controllers that move a flow of the plant. What the plant has no variable for is noted. */
function tasksOf(controllers: Controller[], network: Network, notes: Notes): Map<Controller, Task> {
  const isSpillBack = spillBackTest(controllers, network);
  const slaves = new Set(controllers.flatMap((controller) => controller.slaves));
  const tasks = new Map<Controller, Task>();
  const taken = new Set<string>();
  const asGiven: string[] = [];
  const caveat = (message: string, fix: string): void => caveatOnControls(notes, message, fix);
  for (const controller of controllers) {
    const { name, measures, at, limit } = controller;
    const valve = valveOf(network, controller);
    const to = measures === "ratio" ? flowAt(network, controller.to) : undefined;
    const variable = variableOf(network, controller, taken, notes);
    if (variable) taken.add(variable);
    if (!valve) {
      if ((variable || isInventory(controller)) && !network.utilityItems.has(at))
        caveat(`${name} is left out: it moves no flow of the process.`, "Lead its signal to a valve or a machine.");
    } else if (measures === "flow" && !limit && holdsOwnFlow(network, controller, valve)) {
      tasks.set(controller, { controller, valve });
    } else if (measures === "flow" && !limit && isSpillBack(controller)) {
      caveat(
        `${name} is taken as an anti-surge or minimum-flow controller, and ${valve} as a given flow.`,
        `If ${name} acts in normal operation, add its loop to the imported plant file.`,
      );
    } else if (variable) tasks.set(controller, { controller, valve, variable });
    else if (to && to !== valve) {
      const plus = (controller.plus ?? []).flatMap((item) => flowAt(network, item) ?? []);
      tasks.set(controller, { controller, valve, ratio: plus.length > 0 ? { to, plus } : { to } });
    } else {
      const inScheme = limit || slaves.has(controller) || controller.slaves.some((slave) => slave.measures !== "flow");
      if (!inScheme && (measures === "temperature" || measures === "composition")) asGiven.push(`${valve} (${name})`);
      else
        caveat(
          `${name} is left out: what it holds is no variable of the plant as read. ${valve} is taken as a given flow, unless another controller moves it.`,
          "Check its tag and where it measures, or add its loop to the imported plant file.",
        );
    }
  }
  noteOn(notes, asGiven, "Valves that serve no inventory are taken as given flows:");
  return tasks;
}

/** Each outermost controller, followed by those whose setpoints lie between it and its valve. */
function cascadesOf(tasks: Map<Controller, Task>): Task[][] {
  const inside = ({ controller, valve }: Task): Task[] =>
    [...reachable(controller.slaves, ({ slaves }) => slaves)]
      .flatMap((slave) => tasks.get(slave) ?? [])
      .filter((task) => task.valve === valve && task.controller !== controller);
  const cascades = [...tasks.values()].map((task) => [task, ...inside(task)]);
  // An override leaves the controller that it sets in charge, and controllers that set each other are rivals.
  const isMaster = ({ controller }: Task): boolean =>
    !controller.limit && !reachable(controller.slaves, ({ slaves }) => slaves).has(controller);
  const inner = new Set(cascades.flatMap(([head, ...rest]) => (isMaster(head) ? rest : [])));
  return cascades.filter(([head]) => !inner.has(head));
}

/**
 * The cascade that has each valve in normal running. A valve's only claimant comes first, which frees the other valves
 * that its variable claims. Failing that an inventory goes before the rest.
 */
function inCharge(cascades: Task[][]): Map<string, Task[]> {
  const claims = groupBy(
    cascades.filter(([{ controller }]) => !controller.limit),
    ([{ valve }]) => valve,
  );
  const twins = groupBy(cascades, ([{ variable }]) => variable);
  const owners = new Map<string, Task[]>();
  const held = new Set<string | undefined>();
  const urgency = ([{ controller, variable, ratio }]: Task[]): number =>
    [controller.measures === "level", isInventory(controller), Boolean(variable ?? ratio), true].indexOf(true);
  for (const mustChoose of [false, true]) {
    const waiting = [...claims.keys()];
    for (const valve of waiting) {
      const open = (claims.get(valve) ?? []).filter(([{ variable }]) => !held.has(variable));
      if (owners.has(valve) || open.length === 0 || (open.length > 1 && !mustChoose)) continue;
      const [owner] = open.sort((a, b) => urgency(a) - urgency(b));
      owners.set(valve, owner);
      for (const variable of owner.flatMap((task) => task.variable ?? [])) {
        held.add(variable);
        for (const [twin] of twins.get(variable) ?? []) waiting.push(twin.valve);
      }
    }
  }
  return owners;
}

/** The limit that closing the valve relieves, as behind a min-selector: low for what lies upstream, or else high. */
function likelyLimit(
  { segmentOf, auxiliaries }: Network,
  { at, drives: [moved], measures }: Controller,
): "high" | "low" {
  const line = segmentOf.get(moved)?.line;
  const upstream = line?.items.slice(0, line.items.indexOf(moved)) ?? [];
  return measures !== "flow" && ((auxiliaries.get(at)?.node ?? at) === line?.from || upstream.includes(at))
    ? "low"
    : "high";
}

export function structureOf(controllers: Controller[], network: Network, notes: Notes): Structure {
  const cascades = cascadesOf(tasksOf(controllers, network, notes));
  const owners = inCharge(cascades);
  const [loops, ratios] = [new Map<string, string>(), new Map<string, Ratio>()];
  const [backups, parallel] = [new Map<string, string[]>(), new Map<string, string[]>()];
  const overrides = new Map<string, Override>();
  const valves = new Map<string, string>();
  const caveat = (message: string, fix: string): void => caveatOnControls(notes, message, fix);
  for (const [valve, cascade] of owners) {
    let moved = valve;
    for (const { controller, variable, ratio } of cascade.toReversed()) {
      const { name, drives } = controller;
      const further = unique(drives.flatMap((item) => valveOf(network, { ...controller, drives: [item] }) ?? [])).slice(
        1,
      );
      if (further.length > 0 && moved === valve && (variable || controller === cascade[0].controller)) {
        if (variable) backups.set(variable, further);
        caveat(
          `${name} moves several valves: ${valve} is taken as the one in use, and ${listOf(further)} as ${variable ? "next in a split range" : "given"}.`,
          'Check their order in the imported plant file, and give "flow: 0" to any that is normally shut.',
        );
      }
      if (ratio) ratios.set(valve, ratio);
      // An analyser and the temperature that it sets both hold a column's profile.
      else if (!variable || loops.has(variable)) continue;
      else {
        loops.set(variable, moved);
        valves.set(variable, valve);
      }
      moved = ratio ? `${valve}.ratio` : `${variable}.setpoint`;
    }
  }
  for (const cascade of cascades) {
    const [{ controller, valve, ratio, variable = `${valve}.flow` }] = cascade;
    const [owner, { name, measures }] = [owners.get(valve), controller];
    if (owner === cascade) continue;
    const limit = controller.limit ?? likelyLimit(network, controller);
    const key = keyOf(variable, valve, limit);
    const isOverride = owner || controller.limit;
    const isTwin = !isOverride && !variable.endsWith(".profile") && !loops.get(variable)?.endsWith(".setpoint");
    const isTaken =
      overrides.has(key) ||
      [valves.get(variable), ...(backups.get(variable) ?? []), ...(parallel.get(variable) ?? [])].includes(valve);
    // A unit's own input has no variable for its flow.
    if (
      ratio ||
      isTaken ||
      !(isOverride || isTwin) ||
      (measures === "flow" && network.auxiliaries.has(controller.at))
    ) {
      const rival = owner
        ? `${owner[0].controller.name} has its valve ${valve}`
        : `${variable} already has a loop, so ${valve} is taken as a given flow`;
      caveat(`${name} is left out: ${rival}.`, `Check the structure again with ${name} in charge.`);
    } else if (isTwin) cached(parallel, variable, () => []).push(valve);
    else {
      overrides.set(key, { variable, limit, valve });
      if (!controller.limit)
        caveat(
          `${owner?.[0].controller.name} and ${name} both move ${valve}: ${name} is taken as an override, at the ${limit} limit of ${variable}.`,
          'Check which of them acts in normal running, and the limit, under "overrides" in the imported plant file.',
        );
    }
  }
  const filled = Object.entries({ ratios, backups, parallel }).filter(([, entries]) => entries.size > 0);
  return {
    loops: Object.fromEntries(loops),
    ...Object.fromEntries(filled.map(([key, entries]) => [key, Object.fromEntries<unknown>(entries)])),
    ...(overrides.size > 0 && { overrides: [...overrides.values()] }),
  };
}
