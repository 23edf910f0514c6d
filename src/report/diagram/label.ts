/** Text with its extent, worked out without a browser. */
import { largest, sum } from "../../math/collections.js";
import { around, type Box, box, moved, type Point } from "./geometry.js";

export interface Label {
  lines: string[];
  size: number;
  bold: boolean;
  box: Box;
}

export const LEADING = 1.2;

/** Upper bounds on the advance widths in Arial and its metric equals, in ems. */
const WIDTHS: [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ijlI.,:;'|!/ ft]/, 0.29],
  [/[r()[\]-]/, 0.34],
  [/[mwMW%@]/, 0.95],
  [/[a-z0-9_]/, 0.56],
  [/[ -~\u00a0-\u052f]/, 0.76],
];
const WIDEST = 1.25;

function textWidth(text: string, size: number, bold = false): number {
  const ems = sum(Array.from(text, (sign) => WIDTHS.find(([signs]) => signs.test(sign))?.[1] ?? WIDEST));
  return Math.ceil(ems * size * (bold ? 1.1 : 1));
}

/** Breaks after spaces and hyphens where it can, and ends with an ellipsis where the lines run out. */
function wrapped(text: string, fits: (line: string) => boolean, mostLines: number): string[] {
  const words = text
    .slice(0, 400)
    .replace(/\s+/g, " ")
    .split(/(?<=[ _/-])/);
  const lines = [""];
  for (const piece of words.flatMap((word) => (fits(word.trim()) ? [word] : Array.from(word)))) {
    if (fits((lines[lines.length - 1] + piece).trim())) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  const kept = lines.slice(0, mostLines).map((line) => line.trim());
  if (lines.length > mostLines) kept[mostLines - 1] += "…";
  return kept;
}

/** Wraps a text into a label that is centred on the origin. */
export function labelOf(text: string, { size = 13, bold = false, width = 110, mostLines = 3 } = {}): Label {
  const lines = wrapped(text, (line) => textWidth(line, size, bold) <= width, mostLines);
  const widest = largest(lines.map((line) => textWidth(line, size, bold)));
  return { lines, size, bold, box: around([0, 0], widest, lines.length * size * LEADING) };
}

export const movedLabel = (label: Label, by: Point): Label => ({ ...label, box: moved(label.box, by) });

export const centredBelow = (label: Label, [x, y]: Point): Label => movedLabel(label, [x, y - label.box.top]);

/** The box drawn around a tag. */
export const frameOf = ({ box: { left, top, right, bottom } }: Label): Box =>
  box(left - 5, top - 2, right + 5, bottom + 2);
