import { tidy } from "../../../math/arithmetic.js";
import { sum } from "../../../math/collections.js";
import { type Amount, type Notes, noteOn, refuse } from "../imported.js";
import type { StreamRole } from "./headers.js";
import { type AmountReader, isEmpty } from "./numbers.js";
import type { Row } from "./records.js";
import type { Cell } from "./sheets.js";
import type { Column } from "./tables.js";

const isWhole = (total: number): boolean => Math.abs(total - 1) < 0.02 || Math.abs(total - 100) < 2;
const valueIn = (amount?: Amount): number => Number(String(amount ?? 0).replace(/ %$/, ""));

/** Marks as components the unknown columns whose numbers add up to 1 or 100 for every stream that has any. */
export function findBareComponents(columns: Column<StreamRole>[], notes: Notes): void {
  if (columns.some(({ component }) => component)) return;
  const rough = (cell: Cell): number => (isEmpty(cell) ? 0 : Number(cell.text.replace(",", ".").replace("%", "")));
  const candidates = columns.filter(
    ({ role, title, cells }) =>
      !role && title.text && cells.some((cell) => !isEmpty(cell)) && cells.every((cell) => rough(cell) >= 0),
  );
  // Temperatures and pressures may stand on either side, so runs of neighbours are tried, the longest first.
  const most = Math.min(candidates.length, 12);
  for (let cut = 0; cut < most; cut++) {
    for (let start = 0; start <= cut; start++) {
      const run = candidates.slice(start, start + candidates.length - cut);
      const totals = run[0].cells
        .map((_, r) => sum(run.map(({ cells }) => rough(cells[r]))))
        .filter((total) => total > 0);
      if (run.length < 2 || totals.length === 0 || !totals.every(isWhole)) continue;
      for (const column of run) column.component = column.title.text;
      noteOn(
        notes.assumed,
        run.map(({ title }) => title.text),
        (list) => `These columns add up, and are read as a composition: ${list}.`,
      );
      return;
    }
  }
}

/** `A: 0.4; B: 0.6`, `A=40%, B=60%`, or one name for a pure stream. */
function termsIn({ text, place }: Cell): [string, Cell][] {
  const inner = text.replace(/^\{|\}$/g, "").trim();
  if (!/[:=;|]|\s[\d.]/.test(inner)) return [[inner, { text: "1", place }]];
  return inner
    .split(/\s*(?:[;|\n]|(?<=[\d%]),(?!\d))\s*|(?<=[:=]\s?[\d.,]{1,20}%?)\s+(?=\p{L})/u)
    .filter(Boolean)
    .map((term) => {
      const [, name, value] = /^(.*[^\s:=])[\s:=]+([\d.,]+(?:e-?\d+)?\s*%?)$/i.exec(term.slice(0, 200)) ?? [];
      if (!name)
        refuse(`"${term.slice(0, 60)}" is not a component and its fraction.`, "Write it as A: 0.4; B: 0.6.", place);
      return [name, { text: value, place }];
    });
}

export function compositionOf(
  row: Row<StreamRole>,
  columns: Column<StreamRole>[],
  amount: AmountReader,
): Record<string, number> | undefined {
  const listed = row.cell("composition");
  const terms = columns.flatMap(({ component, cells }): [string, Cell][] =>
    component ? [[component, cells[row.index]]] : [],
  );
  const fractions = [...terms, ...(listed ? termsIn(listed) : [])].flatMap(([name, cell]): [string, number][] => {
    const value = valueIn(amount(cell));
    if (!(value >= 0))
      refuse(`"${cell.text}" is not a fraction of ${name}.`, "Give a number, such as 0.25 or 25%.", cell.place);
    return value > 0 ? [[name, value]] : [];
  });
  if (fractions.length === 0) return undefined;
  const scale = Math.abs(sum(fractions.map(([, value]) => value)) - 100) < 50 ? 100 : 1;
  return Object.fromEntries(fractions.map(([name, value]) => [name, tidy(value / scale, 12)]));
}
