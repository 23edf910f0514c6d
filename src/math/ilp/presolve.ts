/** Bound propagation: removes the options that no solution can take, and the rows that none can break. */
import type { Row } from "./program.js";
import { groupsOfRows, Reach, type Table, TableWriter } from "./table.js";

/** The same groups and solutions, or undefined if there are none. A group left with one option has no terms. */
export function presolve(table: Table): Table | undefined {
  const { firstOption, firstCell, cellRow, rows } = table;
  const reach = new Reach(table);
  const { cellLow, cellHigh, rowLow, rowHigh } = reach;
  const members = groupsOfRows(table);
  const span = new Float64Array(rows.length);
  for (let cell = 0; cell < cellRow.length; cell++) {
    span[cellRow[cell]] = Math.max(span[cellRow[cell]], cellHigh[cell] - cellLow[cell]);
  }
  // Room beyond the widest cell rules nothing out. Capping it keeps long rows from waking their groups at each step.
  const room = (row: number): number =>
    Math.min(span[row], rows[row].max - rowLow[row]) + Math.min(span[row], rowHigh[row] - rows[row].min);
  const lastRoom = span.map((_, row) => room(row));

  const queue = Array.from({ length: table.groups }, (_, group) => group);
  const queued = new Uint8Array(table.groups).fill(1);
  for (let head = 0; head < queue.length; head++) {
    const group = queue[head];
    queued[group] = 0;
    const removed = removeDeadOptions(table, reach, group);
    if (removed === 0 && firstOption[group] < firstOption[group + 1]) continue;
    if (!reach.alive.subarray(firstOption[group], firstOption[group + 1]).includes(1)) return undefined;
    reach.refresh(group);
    for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) {
      const row = cellRow[cell];
      if (room(row) === lastRoom[row]) continue;
      lastRoom[row] = room(row);
      for (const other of members[row]) {
        if (!queued[other]) queue.push(other);
        queued[other] = 1;
      }
    }
  }
  if (rows.some(({ min, max }, row) => rowLow[row] > max || rowHigh[row] < min || min > max)) return undefined;
  return remainder(table, reach);
}

function removeDeadOptions(table: Table, reach: Reach, group: number): number {
  const { firstOption, firstTerm, termCell, termValue, firstCell, cellRow, rows } = table;
  const { alive, cellLow, cellHigh, rowLow, rowHigh } = reach;
  const misfit = (cell: number, value: number): number => {
    const row = cellRow[cell];
    const { min, max } = rows[row];
    return rowLow[row] - cellLow[cell] + value > max || rowHigh[row] - cellHigh[cell] + value < min ? 1 : 0;
  };
  let misfitsOfZero = 0;
  for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) misfitsOfZero += misfit(cell, 0);
  let removed = 0;
  for (let option = firstOption[group]; option < firstOption[group + 1]; option++) {
    if (!alive[option]) continue;
    let misfits = misfitsOfZero;
    for (let term = firstTerm[option]; term < firstTerm[option + 1]; term++) {
      misfits += misfit(termCell[term], termValue[term]);
      if (misfitsOfZero > 0) misfits -= misfit(termCell[term], 0);
    }
    if (misfits > 0) {
      alive[option] = 0;
      removed++;
    }
  }
  return removed;
}

function remainder(table: Table, { alive, cellLow, cellHigh, rowLow, rowHigh }: Reach): Table {
  const { firstOption, firstTerm, termCell, termValue, cellRow } = table;
  const rows: Row[] = [];
  const newRow = table.rows.map(({ min, max }, row) =>
    rowLow[row] >= min && rowHigh[row] <= max ? -1 : rows.push({ min, max }) - 1,
  );
  const cellTarget = cellRow.map((row, cell) => {
    if (newRow[row] < 0 || cellLow[cell] < cellHigh[cell]) return newRow[row];
    rows[newRow[row]].min -= cellLow[cell];
    rows[newRow[row]].max -= cellLow[cell];
    return -1;
  });
  const writer = new TableWriter(rows, table.groups, alive.length, firstTerm[alive.length]);
  for (let group = 0; group < table.groups; group++) {
    for (let option = firstOption[group]; option < firstOption[group + 1]; option++) {
      if (!alive[option]) continue;
      for (let term = firstTerm[option]; term < firstTerm[option + 1]; term++) {
        if (cellTarget[termCell[term]] >= 0) writer.term(cellTarget[termCell[term]], termValue[term]);
      }
      writer.endOption(table.key[option], table.cost[option]);
    }
    writer.endGroup();
  }
  return writer.finish();
}
