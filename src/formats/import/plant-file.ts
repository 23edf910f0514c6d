/** Prints an imported plant as a plant file: a line to each unit and stream, under comments on what was assumed. */

import { Document, isCollection, isMap, isScalar, type Node, visit } from "yaml";
import { listOf } from "../../plant/wording.js";
import { traitsOf } from "../../units/table.js";
import { wrapped } from "../text.js";
import { type Imported, keyOf, type PlantData } from "./imported.js";

const WIDTH = 113;

/** A line break in a name must not end the comment. */
const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");

function bullets(title: string, notes: string[]): string[] {
  if (notes.length === 0) return [];
  const wrap = (note: string): string[] =>
    wrapped(oneLine(note), "#   ", WIDTH).map((line, at) => (at ? line : `# - ${line}`));
  return ["#", `# ${title}`, ...notes.flatMap(wrap)];
}

/** The facts that would sharpen the ranking and are not there. */
function gapsIn({ units, streams, bottlenecks }: PlantData): string[] {
  const unsized = [...units].filter(
    ([, unit]) => !traitsOf(unit.type).isPipe && !(unit.volume ?? unit.area ?? unit.drum ?? unit.sump),
  );
  const has = (key: "flow" | "max"): boolean => [...streams.values()].some((stream) => stream[key] !== undefined);
  return [
    !has("flow") && "A flow on each feed and split, so that large streams are preferred for inventory control.",
    unsized.length > 0 &&
      `A volume (on a column, drum and sump) for ${listOf(unsized.map(([name]) => name))}, to get buffer times.`,
    !has("max") && "A max on the streams that limit production, to place the TPM at the bottleneck.",
    !bottlenecks && "Temporary bottlenecks, as in bottlenecks: [{ stream: NAME, drop: 50%, duration: 20 min }].",
  ].filter((gap) => gap !== false);
}

/** The keys in the order of the manual. */
export function inOrder(name: string | undefined, { data, caveats }: Imported): object {
  const { basis, components, molarMass, units, streams, ...rest } = data;
  return { name, basis, components, molarMass, units, streams, ...rest, ...(caveats.length > 0 && { caveats }) };
}

export function plantFileText(imported: Imported, name?: string, source?: string): string {
  const { data, assumed, worthAdding, remarks } = imported;
  const document = new Document(inOrder(name, imported), { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }, ancestors) {
      if (!isScalar(key) || !isCollection(value)) return;
      const path = [
        ...ancestors.flatMap((node) => ("key" in node && isScalar(node.key) ? [node.key.value] : [])),
        key.value,
      ].map(String);
      const isBlock =
        path[0] === "structures"
          ? path.length < 3 || (path.length === 3 && path[2] !== "manual")
          : path.length === 1 && /^(units|streams|bottlenecks|caveats)$/.test(path[0]);
      value.flow = !isBlock || value.items.length === 0;
      if (path[0] === "bottlenecks" || path[2] === "overrides")
        for (const item of value.items as Node[]) if (isMap(item)) item.flow = true;
      const remark = remarks.get(keyOf(...path));
      if (remark) value.comment = ` ${oneLine(remark)}`;
    },
  });
  return [
    `# Imported${source ? ` from ${oneLine(source)}` : ""}.`,
    ...bullets("Assumed:", assumed),
    ...bullets("Worth adding:", [...worthAdding, ...gapsIn(data)]),
    document.toString({ lineWidth: 0 }),
  ].join("\n");
}
