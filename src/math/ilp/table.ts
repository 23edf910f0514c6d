/** A program in flat arrays, the form that presolve, the diagram and the solvers read. */
import { cached } from "../collections.js";
import type { Cut, Option, Program, Row, Solution } from "./program.js";

/** Each `first…` array has one entry more than its owners: owner i has the items from first[i] up to first[i + 1]. */
export interface Table {
  groups: number;
  rows: Row[];
  firstOption: Int32Array;
  key: Int32Array;
  cost: number[][];
  firstTerm: Int32Array;
  termCell: Int32Array;
  termValue: Float64Array;
  /** A cell is where a group meets a row. An option has at most one term in a cell. */
  firstCell: Int32Array;
  cellRow: Int32Array;
}

/** Fills a table group by group, and option by option within a group. */
export class TableWriter {
  private readonly table: Table;
  private readonly lastCell: Int32Array;
  private readonly lastTerm: Int32Array;
  private terms = 0;
  private cells = 0;

  /** The counts of options and terms may be too high. */
  constructor(rows: Row[], groups: number, options: number, terms: number) {
    this.lastCell = new Int32Array(rows.length).fill(-1);
    this.lastTerm = new Int32Array(rows.length).fill(-1);
    this.table = {
      groups: 0,
      rows,
      firstOption: new Int32Array(groups + 1),
      key: new Int32Array(options),
      cost: [],
      firstTerm: new Int32Array(options + 1),
      termCell: new Int32Array(terms),
      termValue: new Float64Array(terms),
      firstCell: new Int32Array(groups + 1),
      cellRow: new Int32Array(terms),
    };
  }

  term(row: number, value: number): void {
    const { table, lastCell, lastTerm } = this;
    if (value === 0) return;
    if (lastCell[row] < table.firstCell[table.groups]) {
      lastCell[row] = this.cells;
      table.cellRow[this.cells++] = row;
    }
    if (lastTerm[row] < table.firstTerm[table.cost.length]) {
      lastTerm[row] = this.terms;
      table.termCell[this.terms++] = lastCell[row];
    }
    table.termValue[lastTerm[row]] += value;
  }

  endOption(key: number, cost: number[]): void {
    const { table } = this;
    table.key[table.cost.length] = key;
    table.firstTerm[table.cost.push(cost)] = this.terms;
  }

  endGroup(): void {
    const { table } = this;
    table.firstOption[++table.groups] = table.cost.length;
    table.firstCell[table.groups] = this.cells;
  }

  finish(): Table {
    const { table } = this;
    return { ...table, key: table.key.subarray(0, table.cost.length), cellRow: table.cellRow.slice(0, this.cells) };
  }
}

/** The program as a table, with the cuts as further rows. */
export function tabulate(program: Program, cuts: Cut[] = []): Table {
  const rows = [...program.rows];
  const cutTerms = new Map<number, { key: number; row: number; value: number }[]>();
  for (const cut of cuts) {
    const row = rows.push({ min: -Infinity, max: cut.max }) - 1;
    for (const [group, key, value] of cut.terms) cached(cutTerms, group, () => []).push({ key, row, value });
  }
  let options = 0;
  let terms = 0;
  program.groups.forEach((group, index) => {
    options += group.length;
    for (const option of group) terms += option.terms.length;
    for (const { key } of cutTerms.get(index) ?? []) for (const option of group) if (option.key === key) terms++;
  });
  const writer = new TableWriter(rows, program.groups.length, options, terms);
  program.groups.forEach((group, index) => {
    const extra = cutTerms.get(index);
    for (const option of group) {
      for (let i = 0; i < option.terms.length; i++) writer.term(option.terms[i][0], option.terms[i][1]);
      if (extra) for (const term of extra) if (term.key === option.key) writer.term(term.row, term.value);
      writer.endOption(option.key, option.cost);
    }
    writer.endGroup();
  });
  return writer.finish();
}

/** The least and the most that each cell, and so each row, can receive from the options still alive. */
export class Reach {
  readonly alive: Uint8Array;
  readonly cellLow: Float64Array;
  readonly cellHigh: Float64Array;
  readonly rowLow: Float64Array;
  readonly rowHigh: Float64Array;
  private readonly hits: Int32Array;

  constructor(private readonly table: Table) {
    this.alive = new Uint8Array(table.key.length).fill(1);
    this.cellLow = new Float64Array(table.cellRow.length);
    this.cellHigh = new Float64Array(table.cellRow.length);
    this.hits = new Int32Array(table.cellRow.length);
    this.rowLow = new Float64Array(table.rows.length);
    this.rowHigh = new Float64Array(table.rows.length);
    for (let group = 0; group < table.groups; group++) this.refresh(group);
  }

  refresh(group: number): void {
    const { firstOption, firstTerm, termCell, termValue, firstCell, cellRow } = this.table;
    const { alive, cellLow, cellHigh, rowLow, rowHigh, hits } = this;
    for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) {
      rowLow[cellRow[cell]] -= cellLow[cell];
      rowHigh[cellRow[cell]] -= cellHigh[cell];
      hits[cell] = cellLow[cell] = cellHigh[cell] = 0;
    }
    let options = 0;
    for (let option = firstOption[group]; option < firstOption[group + 1]; option++) {
      if (!alive[option]) continue;
      options++;
      for (let term = firstTerm[option]; term < firstTerm[option + 1]; term++) {
        const cell = termCell[term];
        const first = hits[cell]++ === 0;
        if (first || termValue[term] < cellLow[cell]) cellLow[cell] = termValue[term];
        if (first || termValue[term] > cellHigh[cell]) cellHigh[cell] = termValue[term];
      }
    }
    for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) {
      if (hits[cell] < options && cellLow[cell] > 0) cellLow[cell] = 0;
      if (hits[cell] < options && cellHigh[cell] < 0) cellHigh[cell] = 0;
      rowLow[cellRow[cell]] += cellLow[cell];
      rowHigh[cellRow[cell]] += cellHigh[cell];
    }
  }
}

export function optionsOf({ firstOption }: Table, group: number): number[] {
  return Array.from({ length: firstOption[group + 1] - firstOption[group] }, (_, i) => firstOption[group] + i);
}

export function termsOf({ firstTerm, termCell, termValue, cellRow }: Table, option: number): Option["terms"] {
  const terms: Option["terms"] = [];
  for (let term = firstTerm[option]; term < firstTerm[option + 1]; term++) {
    if (termValue[term] !== 0) terms.push([cellRow[termCell[term]], termValue[term]]);
  }
  return terms;
}

/** For each row, the groups that meet it, in rising order. */
export function groupsOfRows(table: Table): number[][] {
  const members: number[][] = table.rows.map(() => []);
  for (let group = 0; group < table.groups; group++) {
    for (let cell = table.firstCell[group]; cell < table.firstCell[group + 1]; cell++) {
      members[table.cellRow[cell]].push(group);
    }
  }
  return members;
}

/** Solutions in order of cost, each set of keys once. */
export interface Stream {
  next(): Promise<Solution | undefined>;
  addCut(cut: Cut): void;
  count(): bigint | undefined;
}

/** Returns the test of whether a solution breaks the cut. It ends as soon as the sum can no longer pass the most. */
export function testOf({ terms, max }: Cut): (keys: number[]) => boolean {
  const flat = terms.flat();
  const excess = terms.reduce((sum, term) => sum + Math.max(0, term[2]), -max);
  return (keys) => {
    let left = excess;
    for (let at = 0; at < flat.length && left > 0; at += 3)
      if ((keys[flat[at]] === flat[at + 1]) !== flat[at + 2] > 0) left -= Math.abs(flat[at + 2]);
    return left > 0;
  };
}
