/** The closed loop as an exporter sees it: only what the outputs need, in order. */
import { tidy } from "../../math/arithmetic.js";
import { ascending } from "../../math/collections.js";
import { reachable } from "../../math/graph.js";
import { type Signal, withRole } from "../../math/ode/system.js";
import type { ClosedLoop } from "../../simulate/model.js";
import { wrapped } from "../text.js";
import { assumptionLines, type Dialect, type Equation, inputsOf, plainText, printerOf } from "./source-text.js";

export interface Section {
  title: string;
  equations: Equation[];
}

export interface Listing {
  /** Lines for the comment at the top. */
  header: string[];
  parameters: { name: string; value: number }[];
  /** Each with its rate of change. */
  states: (Equation & { initial: number; scale: number })[];
  delays: { name: string; source: string; delay: number }[];
  /** What the derivatives need, and then what only the outputs need. */
  sections: Section[];
  readings: Section[];
  overflows: Set<string>;
  outputs: { name: string; label: string }[];
  changes: { at: number; set: { name: string; value: number }[] }[];
  /** The times at which a change enters or leaves a delay. An integrator must not step across them. */
  stops: number[];
  /** Times are rounded to this many decimals, so that those meant to be equal are. */
  decimals: number;
}

export function listingOf(loop: ClosedLoop, label: string, dialect: Dialect = {}): Listing {
  const { plant, signals, outputs, scenario, inventories, valves } = loop;
  const shown = outputs.map(({ signal }) => signal);
  const used = reachable(shown, (id) => inputsOf(signals[id]));
  const { nameOf, textOf, equations } = printerOf(signals, used, dialect);
  const kept = <Role extends Signal["role"]>(role: Role) => withRole(signals, role).filter(({ id }) => used.has(id));
  const [states, delays] = [kept("state"), kept("delayed")];

  const written = new Set<string>();
  /** What the wanted signals need beyond the sections before. Empty if that is nothing. */
  const section = (title: string, wanted: number[]): Section[] => {
    const fresh = equations(wanted).filter(({ name }) => !written.has(name));
    for (const { name } of fresh) written.add(name);
    return fresh.length > 0 ? [{ title, equations: fresh }] : [];
  };
  const [levels, flows] = [inventories.map(({ level }) => level), valves.map(({ actual }) => actual)];
  const changes = loop.changes.map(({ at, set }) => ({
    at,
    set: set.filter(([id]) => used.has(id)).map(([id, value]) => ({ name: nameOf(id), value })),
  }));
  const jumps = changes.flatMap(({ at }) => delays.flatMap(({ delay }) => [at, tidy(at + delay, 12)]));
  const { amount, time } = plant.spec.basis;
  const title = [
    `Closed loop of ${plant.name}: ${label} (${loop.verdict}), scenario ${scenario.name ?? "given"}. Written by plantwide.`,
    `Time is in ${time}, flows in ${amount}/${time}, inventories in per cent. The balances are by mass. A limit of 1e30 is none.`,
  ];
  return {
    header: [...title.flatMap((line) => wrapped(plainText(line))), ...assumptionLines(loop.assumptions)],
    parameters: kept("parameter").map(({ id, value }) => ({ name: nameOf(id), value })),
    states: states.map(({ id, initial, scale, derivative }) => ({
      name: nameOf(id),
      initial,
      scale: tidy(Math.min(scale, 1e30), 2),
      text: textOf(derivative),
    })),
    delays: delays.map(({ id, source, delay }) => ({ name: nameOf(id), source: nameOf(source), delay })),
    sections: [
      ...section("Inventories, in per cent", levels),
      ...section("Controllers, selectors and valves; a source's 'wet' falls to 0 as it runs dry", flows),
      ...section("Mass flows, compositions, reactions and overflows", [...states, ...delays].flatMap(inputsOf)),
    ],
    readings: section("Readings", shown),
    overflows: new Set(inventories.map(({ spill }) => nameOf(spill))),
    outputs: outputs.map(({ name, signal }) => ({ name: nameOf(signal), label: name })),
    changes,
    stops: ascending(jumps.filter((at) => at > 0 && at < scenario.until)),
    decimals: Math.max(0, 11 - Math.floor(Math.log10(scenario.until))),
  };
}
