/** Reads the "from" and "to" of each stream: a unit, one of its ports, or the surroundings. */
import { groupBy } from "../../../math/collections.js";
import type { Port } from "../../../model/spec.js";
import { caveatOn, keyOf, type Notes, refuse } from "../imported.js";
import { PORT_OWNERS } from "../unit-types.js";
import type { Cell } from "./cells.js";
import { plain, type StreamRole } from "./headers.js";
import type { Row } from "./records.js";
import type { ListedUnits } from "./units.js";

const SURROUNDINGS =
  /^(outside|env|environment|surroundings?|ext|external|boundary|batterylimits?|bl|osbl|offsite|atm|atmosphere|)$/;
/** These could name a tank too, which then has both an inlet and an outlet. */
const FEED_OR_PRODUCT = /^(feeds?|products?|source|sink|supply|in|out|inlet|outlet|waste|purge|vent|flare|drain)\d*$/;
const PORT_WORDS = new Map<string, Port>([
  ...[...PORT_OWNERS.keys()].map((port) => [port, port] as const),
  ["vapour", "vapor"],
  ["gas", "vapor"],
  ["distillate", "top"],
  ["overhead", "top"],
  ["bottoms", "bottom"],
]);
/** An exchanger's sides. */
export const SIDE_WORD = /^(hot|cold|shell|tubes?)$/i;

export interface End {
  unit: string;
  port?: string;
  side: "from" | "to";
  cell: Cell;
}

export type Ends = Partial<Record<End["side"], End>>;

/** Adds to `listed` the units that only the streams name. An end that lies outside the plant is absent. */
export function readEnds(rows: Row<StreamRole>[], listed: ListedUnits, notes: Notes): Ends[] {
  const endOf = (row: Row<StreamRole>, side: End["side"]): End | undefined => {
    const cell = row.cell(side) ?? listed.ends[side].get(row.text("name") ?? "");
    if (!cell) return undefined;
    const [, owner, word = ""] = listed.units.has(cell.text) ? [] : (/^(.+)[.:]\s*(\w+)$/.exec(cell.text) ?? []);
    const own = PORT_WORDS.get(word.toLowerCase()) ?? SIDE_WORD.exec(word.toLowerCase())?.[0];
    const unit = own ? owner : cell.text;
    const beside = row.text(side === "from" ? "fromPort" : "toPort");
    return { unit, port: own ?? (beside && (PORT_WORDS.get(plain(beside)) ?? beside)), side, cell };
  };
  const pairs = rows.map((row) => [endOf(row, "from"), endOf(row, "to")]);
  const uses = groupBy(
    pairs.flat().filter((end) => end !== undefined),
    ({ unit }) => unit,
  );
  const spellings = groupBy(new Set([...listed.units.keys(), ...uses.keys()]), plain);
  const beyond: string[] = [];

  for (const [name, ends] of uses) {
    if (listed.units.has(name)) continue;
    const oneSided = ends.every(({ side, port }) => side === ends[0].side && !port);
    const word = plain(name);
    if (listed.outside.has(name) || SURROUNDINGS.test(word) || (oneSided && FEED_OR_PRODUCT.test(word))) continue;
    const twin = spellings.get(word)?.find((other) => other !== name);
    if (twin && (oneSided || listed.units.has(twin))) {
      refuse(
        `"${name}" and "${twin}" could be one unit or two.`,
        "Spell them alike, or list both as units.",
        ends[0].cell.place,
      );
    }
    if (oneSided) beyond.push(name);
    else {
      listed.units.set(name, {});
      notes.places.set(keyOf("units", name), ends[0].cell.place);
    }
  }
  caveatOn(
    notes,
    beyond,
    "Names with only outlets or only inlets are taken to lie outside the plant:",
    "Correct any that is misspelt, and list the rest as units of type feed or product.",
  );
  const inside = (end?: End): End | undefined => (end && listed.units.has(end.unit) ? end : undefined);
  return pairs.map(([from, to]) => ({ from: inside(from), to: inside(to) }));
}
