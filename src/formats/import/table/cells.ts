import type { Place } from "../imported.js";

export interface Cell {
  text: string;
  /** Set where a workbook stores a number, which no separator can make ambiguous. */
  number?: number;
  /** From the cell's format, its header, or a column of units of measure beside it. */
  unit?: string;
  place: Place;
}

export interface Sheet {
  rows: Cell[][];
  /** Of a text file. */
  separator?: string;
  /** The name of a sheet that its workbook hides. */
  hidden?: string;
}

/** Without the star that HYSYS prints after a number that the user has specified, and with full-width numbers in ASCII. */
export const cellText = (text: string): string =>
  text
    .trim()
    .normalize(/^[\d.,%+\-０-９．，％＋－]+$/.test(text.trim()) ? "NFKC" : "NFC")
    .replace(/(?<=^[-+\d.,eE]{1,30}) ?\*$/, "");
