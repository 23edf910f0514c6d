import { connectionsOf } from "../../../units/table.js";
import { keyMatching, nameGiver } from "../../text.js";
import { type Notes, refuse } from "../imported.js";
import { SIDE_WORD } from "./ends.js";
import { typeFromName } from "./inference.js";
import { difference, type TableStream } from "./streams.js";
import type { ListedUnits } from "./units.js";

/** More than any exchanger has. */
const MOST_SIDES = 20;

function canContinue(inlet: TableStream, outlet: TableStream): boolean {
  if (inlet.to?.port && outlet.from?.port) return inlet.to.port.toLowerCase() === outlet.from.port.toLowerCase();
  return (
    !(Math.abs((inlet.flow ?? Number.NaN) / (outlet.flow ?? Number.NaN) - 1) > 0.005) &&
    difference(inlet, outlet) < 0.002
  );
}

/** Each inlet with the one outlet that can continue it, or undefined where that is not clear. */
function sidesOf(inlets: TableStream[], outlets: TableStream[]): Map<TableStream, TableStream> | undefined {
  const sides = new Map<TableStream, TableStream>();
  const left = new Set(outlets);
  for (const _ of inlets) {
    const choices = inlets
      .filter((inlet) => !sides.has(inlet))
      .map((inlet) => ({ inlet, next: [...left].filter((outlet) => canContinue(inlet, outlet)) }));
    const settled = choices.find(({ next }) => next.length === 1);
    if (!settled) return undefined;
    sides.set(settled.inlet, settled.next[0]);
    left.delete(settled.next[0]);
  }
  return sides;
}

/** As the table says, or by the change in temperature. */
function sideOf(inlet: TableStream, outlet: TableStream): "hot" | "cold" | undefined {
  const written = keyMatching({ hot: /^hot$/i, cold: /^cold$/i }, inlet.to?.port ?? outlet.from?.port ?? "");
  const rise = (outlet.temperature ?? Number.NaN) - (inlet.temperature ?? Number.NaN);
  return written ?? (rise < 0 ? "hot" : rise > 0 ? "cold" : undefined);
}

/** Gives each side of an exchanger its port. A unit with no type is one by its name or its compositions. */
export function separateSides(streams: TableStream[], listed: ListedUnits, notes: Notes): void {
  const around = connectionsOf(streams);
  const freshName = nameGiver();
  for (const name of listed.units.keys()) freshName(name);
  for (const [name, unit] of [...listed.units]) {
    const { inlets, outlets } = around(name);
    const isListed = listed.exchangers.has(name);
    const hasSides = [...inlets.map(({ to }) => to), ...outlets.map(({ from }) => from)].some((end) =>
      SIDE_WORD.test(end?.port ?? ""),
    );
    if ((!hasSides && (inlets.length < 2 || outlets.length < 2)) || (unit.type && !isListed)) continue;
    const sides =
      inlets.length === outlets.length && inlets.length <= MOST_SIDES ? sidesOf(inlets, outlets) : undefined;
    const isNamed = isListed || hasSides || typeFromName(name) === "exchanger";
    if (!sides && isNamed) {
      const cause = `The flows and compositions do not show which inlet of the exchanger ${name} leaves by which outlet.`;
      refuse(
        cause,
        `Write its sides as ${name}.hot and ${name}.cold, under "From" and "To"; or list it as a tank or a junction.`,
        (inlets[0] ?? outlets[0]).row.first.place,
      );
    }
    if (!sides || !(isNamed || inlets.some((inlet) => difference(inlet, inlets[0]) > 0.01))) continue;
    const pairs = [...sides].sort(([a], [b]) => Number(!a.from) - Number(!b.from));
    const known = pairs.map(([inlet, outlet]) => sideOf(inlet, outlet));
    // An exchanger with several hot or cold sides becomes several units.
    const [units, counts] = [[name], { hot: 0, cold: 0 }];
    for (const [i, [inlet, outlet]] of pairs.entries()) {
      const port = known[i] ?? (known.includes("hot") ? "cold" : "hot");
      known[i] = port;
      if (counts[port] === units.length) units.push(freshName(name));
      const own = units[counts[port]++];
      listed.units.set(own, { type: "exchanger" });
      listed.inline.add(`${own}.${port}`);
      for (const end of [inlet.to, outlet.from]) Object.assign(end ?? {}, { unit: own, port });
      if (!inlet.from && !outlet.to && pairs.some(([into, out]) => into.from ?? out.to))
        inlet.role = outlet.role = "utility";
    }
    const passes = pairs.map(([inlet, outlet], i) => `${inlet.name} leaves as ${outlet.name} (${known[i]})`);
    notes.assumed.push(`The sides of the exchanger ${name} stay apart: ${passes.join(", and ")}.`);
  }
}
