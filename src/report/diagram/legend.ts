/** The key to the marks that a diagram uses. */
import { largest } from "../../math/collections.js";
import { box, line } from "./geometry.js";
import { arrow, bubble, rectangle, text, translate, valve } from "./glyphs.js";
import { labelOf, movedLabel } from "./label.js";
import { type Markup, markup } from "./markup.js";
import type { Scene } from "./scene.js";

const MEANINGS: Record<string, string> = {
  LC: "level control",
  PC: "pressure control",
  TC: "temperature control",
  CC: "composition control",
  XC: "other control",
  FC: "flow control",
  FFC: "ratio control",
  FT: "flow measurement",
  MPC: "model predictive control",
  Σ: "adds its inputs",
  MIN: "takes the least input",
  MAX: "takes the greatest input",
};

const [MARK, ROW] = [34, 30];

function entriesOf({ instruments, signals, faults, layout }: Scene): [meaning: string, mark: Markup][] {
  const small = (mark: Markup): Markup => markup`<g transform="scale(.75)">${mark}</g>`;
  const stroke = (style: string): Markup => arrow(line(-16, 0, 16, 0), style, 7);
  const entries = new Map<string, Markup>();
  for (const { code, kind } of instruments.toSorted((a, b) => Number(b.kind === "tpm") - Number(a.kind === "tpm"))) {
    const meaning =
      kind === "tpm" ? "TPM: sets the production rate" : kind === "set flow" ? "set flow" : MEANINGS[code];
    entries.set(meaning, small(bubble({ code, kind })));
  }
  if (layout.valves.some(({ flow }) => flow?.kind === "given"))
    entries.set("set elsewhere", small(valve("hand", "given")));
  const notes = new Set(instruments.map(({ note }) => note));
  const noted = (note: string): Markup => small(bubble({ code: "LC", note, kind: "controller" }));
  if (notes.has("split")) entries.set("split range", noted("split"));
  if (notes.has("high") || notes.has("low")) entries.set("setpoint high or low", noted("high"));
  if (signals.length > 0) entries.set("signal", stroke("signal"));
  if (signals.some(({ override }) => override))
    entries.set(notes.has("split") ? "backup or override" : "override", stroke("signal override"));
  if (signals.some(({ long }) => long)) entries.set("long loop", stroke("signal long"));
  if (faults.length > 0) entries.set("part at fault", rectangle(box(-14, -9, 14, 9), "fault"));
  return [...entries];
}

/** The legend's top left corner is at the origin. */
export function legendOf(scene: Scene, width: number): { content: Markup; width: number; height: number } {
  let [x, y] = [0, 0];
  const items = entriesOf(scene).map(([meaning, mark]) => {
    const label = labelOf(meaning, { size: 12, width: 300 });
    const length = MARK + 4 + 2 * label.box.right;
    if (x > 0 && x + length > width) [x, y] = [0, y + ROW];
    const caption = text(movedLabel(label, [MARK / 2 + 4 + label.box.right, 0]), "start");
    const content = markup`<g transform="${translate([x + MARK / 2, y + ROW / 2])}">${mark}${caption}</g>`;
    x += length + 12;
    return { content, right: x };
  });
  return {
    content: markup`${items.map(({ content }) => content)}`,
    width: largest(items.map(({ right }) => right)),
    height: items.length > 0 ? y + ROW : 0,
  };
}
