import { tidy } from "../../../math/arithmetic.js";
import { groupBy, sum } from "../../../math/collections.js";
import type { Measure } from "../../../plant/quantity.js";
import { type Amount, type Notes, noteOn, refuse } from "../imported.js";
import { roundedFractions } from "../steady-state.js";
import type { Cell } from "./cells.js";
import { flowUnit, measureIn, opensSection, type StreamRole } from "./headers.js";
import { type AmountReader, isEmpty, roughly } from "./numbers.js";
import type { Row } from "./records.js";
import type { Column } from "./tables.js";

const isWhole = (total: number): boolean => Math.abs(total - 1) < 0.02 || Math.abs(total - 100) < 2;
const valueIn = (amount?: Amount): number => Number(String(amount ?? 0).replace(/ %$/, ""));

/** Rows that a simulator prints among the components' sections. */
const PROPERTY =
  /^(total|average|avg|temp|pres|enthalpy|entropy|density|viscosity|heat|cost|price|mol(ar|e|ecular)|mass|std|liq(uid)? vol|vol(ume(tric)?)?|(vapou?r|liquid|solid) (frac|phase))(erature|sure)?\b|substream/i;

/** A simulator follows each stream's totals with the same rows for each phase or substream. Those are cut off. */
function withoutPhases(columns: Column<StreamRole>[]): Column<StreamRole>[] {
  const first = columns.findIndex(({ role }) => role === "flow");
  const isHeading = ({ title, cells }: Column<StreamRole>): boolean =>
    /^(vapou?r|(\w+ )?liquid ?\d?|aqueous|solid) phase$|substream$/i.test(title.text) && cells.every(isEmpty);
  const cut = columns.findIndex((column, c) => first >= 0 && c > first && isHeading(column));
  return cut < 0 ? columns : columns.slice(0, cut);
}

/** How many of the columns add up to the heading's flow, or else to a whole. The most that do; 0 if none. */
function countAddingUp(run: Column<StreamRole>[], totals?: number[]): number {
  const sums = run[0]?.cells.map(() => 0) ?? [];
  const fits = run.map(({ cells }) => {
    for (const [r, cell] of cells.entries()) sums[r] += roughly(cell);
    return (
      sums.some(Boolean) &&
      sums.every((total, r) => total === 0 || (totals ? Math.abs(total / totals[r] - 1) < 0.005 : isWhole(total)))
    );
  });
  return fits.lastIndexOf(true) + 1;
}

/** Marks the components under headings such as "Mole Flows" and "Mass Fractions". */
export function withSections(all: Column<StreamRole>[]): Column<StreamRole>[] {
  const columns = withoutPhases(all);
  let flowMeasure: Measure | undefined;
  for (const [c, heading] of columns.entries()) {
    const { title, cells, role } = heading;
    if (role === "flow") flowMeasure = heading.measure = measureIn(title.text, heading.unit);
    if (!opensSection(title.text)) continue;
    const isFlow = role === "flow";
    // NO and F are components here, though they could be a number and a flow.
    const ends = ({ title: { text }, role, unit, cells }: Column<StreamRole>): boolean =>
      text === "" ||
      cells.some((cell) => Number.isNaN(roughly(cell)) && !cell.text.startsWith("#")) ||
      opensSection(text) ||
      PROPERTY.test(text) ||
      (role !== undefined && text.length > 2) ||
      role === "to" ||
      (unit !== undefined && (isFlow ? !flowUnit(unit) : !/%|frac|\//i.test(unit) || flowUnit(unit) !== undefined));
    let end = c + 1;
    while (end < columns.length && !ends(columns[end])) end++;
    const run = columns.slice(c + 1, end);
    const isBare = cells.every(isEmpty);
    if (!isFlow && cells.some((cell) => Number.isNaN(roughly(cell)))) continue;
    const isSure =
      !isFlow ||
      (isBare && !run.some(({ component }) => component)) ||
      (/flows/i.test(title.text) && run.every(({ unit }) => unit));
    const count =
      (isFlow && isBare ? 0 : countAddingUp(run, isFlow ? cells.map(roughly) : undefined)) || (isSure ? run.length : 0);
    if (count === 0 || (!isSure && (count < 2 || run.some(({ component }) => component)))) continue;
    const measure = isFlow ? heading.measure : (measureIn(title.text) ?? flowMeasure);
    for (const column of run.slice(0, count)) {
      const component =
        column.unit && isFlow ? column.title.text.replace(/\s*[([][^()[\]]*\/[^()[\]]*[)\]]$/, "") : column.title.text;
      Object.assign(column, { role: undefined, component, measure, isFlow, inSection: true });
    }
    if (!isFlow) Object.assign(heading, { role: undefined, cells: cells.map(({ place }) => ({ text: "", place })) });
  }
  return columns;
}

/** Marks as components the unknown columns whose numbers add up to 1 or 100 for every stream that has any. */
export function findBareComponents(columns: Column<StreamRole>[], notes: Notes): void {
  if (columns.some(({ component }) => component)) return;
  const candidates = columns.filter(
    ({ role, title, cells }) =>
      !role && title.text && cells.some((cell) => !isEmpty(cell)) && cells.every((cell) => roughly(cell) >= 0),
  );
  // Temperatures and pressures may stand on either side, so runs of neighbours are tried, the longest first.
  const most = Math.min(candidates.length, 12);
  for (let cut = 0; cut < most; cut++) {
    for (let start = 0; start <= cut; start++) {
      const run = candidates.slice(start, start + candidates.length - cut);
      const totals = run[0].cells
        .map((_, r) => sum(run.map(({ cells }) => roughly(cells[r]))))
        .filter((total) => total > 0);
      if (run.length < 2 || totals.length === 0 || !totals.every(isWhole)) continue;
      for (const column of run) column.component = column.title.text;
      noteOn(
        notes,
        run.map(({ title }) => title.text),
        "These columns add up, and are read as a composition:",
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

/** A stream's fractions, by what they measure. The key is undefined where the table does not say. */
export type Compositions = Map<Measure | undefined, Record<string, number>>;

export function compositionsOf(
  row: Row<StreamRole>,
  columns: Column<StreamRole>[],
  amount: AmountReader,
): Compositions {
  const shares = (terms: [string, Cell][]): [string, number][] =>
    terms.flatMap(([name, cell]): [string, number][] => {
      const value = valueIn(amount({ ...cell, unit: undefined }));
      // A solver leaves traces just below zero.
      if (!(value > -1e-9))
        refuse(`"${cell.text}" is not a fraction of ${name}.`, "Give a number, such as 0.25 or 25%.", cell.place);
      return value > 0 ? [[name, value]] : [];
    });
  const asTyped = (fractions: [string, number][]): Record<string, number> => {
    const scale = Math.abs(sum(fractions.map(([, value]) => value)) - 100) < 50 ? 100 : 1;
    return Object.fromEntries(fractions.map(([name, value]) => [name, tidy(value / scale, 12)]));
  };
  const compositions: Compositions = new Map();
  const listed = row.cell("composition");
  const typed = shares(listed ? termsIn(listed) : []);
  if (typed.length > 0) compositions.set(measureIn(row.unit("composition") ?? ""), asTyped(typed));
  // One column that names its measure speaks for those that do not.
  const named = columns.filter(({ component }) => component);
  const usual = named.find(({ measure }) => measure)?.measure;
  for (const group of groupBy(named, ({ measure = usual, isFlow }) => `${measure} ${Boolean(isFlow)}`).values()) {
    const { measure = usual, isFlow, inSection } = group[0];
    const fractions = shares(group.map(({ component = "", cells }) => [component, cells[row.index]]));
    // Component flows are printed with more figures than fractions.
    if (fractions.length === 0 || (compositions.has(measure) && !isFlow)) continue;
    const isComplete = isFlow || (inSection && isWhole(sum(fractions.map(([, x]) => x))));
    compositions.set(measure, isComplete ? roundedFractions(fractions, 8) : asTyped(fractions));
  }
  return compositions;
}
