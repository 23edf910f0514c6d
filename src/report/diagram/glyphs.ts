/** The marks that diagrams and their legends are made of. Each differs from the others in more than colour. */

import type { Tag } from "./annotator.js";
import { type Box, centre, distance, type Point, shortened } from "./geometry.js";
import { type Instrument, isBlock } from "./instruments.js";
import { frameOf, type Label, LEADING } from "./label.js";
import { type Markup, markup } from "./markup.js";
import { BUBBLE_RADIUS } from "./symbol.js";

const [INK, GREY] = ["#1f2933", "#5f6b7a"];
const [BLUE, GREEN, ORANGE, RED, PURPLE] = ["#1259a8", "#0b6b4a", "#b45309", "#b91c1c", "#7c3aad"];

export const STYLE = markup`<style>
.pid{font-family:Arial,Helvetica,sans-serif}
.pid text{fill:${INK};text-anchor:middle}
.pid text.start{text-anchor:start}
.pid .shell{fill:#f7f9fb}.pid .liquid{fill:#cfe4f5}.pid .heavy{fill:#9fc4e4}.pid .solid{fill:${INK}}
.pid .detail{fill:none;stroke:${INK};stroke-width:1.4;stroke-linejoin:round}
.pid .flow{color:${INK};stroke-width:1.6}.pid .main{stroke-width:3}.pid .witness{color:${RED};stroke-width:4.5}
.pid .line{fill:none;stroke:currentColor;stroke-linejoin:round}.pid .head{fill:currentColor}
.pid .gap{fill:none;stroke:#fff;stroke-width:9}
.pid .valve{fill:#fff;stroke:${INK};stroke-width:1.4;stroke-linejoin:round}
.pid .valve.limit{fill:#f6c343}.pid .valve.given{fill:${GREY}}
.pid .signal{color:${BLUE};stroke-width:1.5;stroke-dasharray:5 3}
.pid .override{stroke-dasharray:1.5 3}
.pid .long{color:${ORANGE};stroke-width:3.2;stroke-dasharray:11 4}
.pid .halo{fill:none;stroke:#e4d0f5;stroke-width:10;stroke-linejoin:round}
.pid .lead{fill:none;stroke:${GREY};stroke-width:1}
.pid .instrument{color:${BLUE}}.pid .instrument text{fill:currentColor}
.pid .face{fill:#fff;stroke:currentColor;stroke-width:1.5}
.pid .set{color:${GREY}}.pid .tpm{color:${GREEN}}.pid .tpm .face{fill:${GREEN};stroke-width:6}.pid .tpm text{fill:#fff;font-weight:bold}
.pid .fault{fill:${RED};fill-opacity:.05;stroke:${RED};stroke-width:2.2;stroke-dasharray:9 5}
.pid .tag-long rect{fill:${ORANGE}}.pid .tag-fault rect{fill:${RED}}
.pid .tag-changed rect{fill:${PURPLE}}.pid .tag text{fill:#fff}
.pid .tag-bottleneck rect{fill:#f6c343}.pid .tag-note rect{fill:#fff;stroke:${GREY}}.pid .tag-caption rect{fill:none}
.pid .tag-bottleneck text,.pid .tag-note text,.pid .tag-caption text{fill:${INK}}
</style>`;

export const rounded = (value: number): number => Math.round(value * 10) / 10;

export const pathOf = (points: readonly Point[]): string =>
  `M${points.map((point) => point.map(rounded).join(" ")).join("L")}`;

export const translate = ([x, y]: Point): string => `translate(${rounded(x)} ${rounded(y)})`;

export const rectangle = ({ left, top, right, bottom }: Box, style: string, radius = 0): Markup =>
  markup`<rect class="${style}" x="${rounded(left)}" y="${rounded(top)}" width="${rounded(right - left)}" height="${rounded(bottom - top)}" rx="${radius}"/>`;

export function text({ lines, size, bold, box }: Label, align: "middle" | "start" = "middle"): Markup {
  const x = rounded(align === "start" ? box.left : centre(box)[0]);
  return markup`${lines.map(
    (line, at) =>
      markup`<text x="${x}" y="${rounded(box.top + size * (0.95 + at * LEADING))}" font-size="${size}"${bold && markup` font-weight="bold"`}${align === "start" && markup` class="start"`}>${line}</text>`,
  )}`;
}

export function arrowHead(from: Point, tip: Point, length: number): Markup {
  const [dx, dy] = [0, 1].map((axis) => ((tip[axis] - from[axis]) / (distance(from, tip) || 1)) * length);
  const wing = (side: number): Point => [tip[0] - dx + side * 0.45 * dy, tip[1] - dy - side * 0.45 * dx];
  return markup`<path class="head" d="${pathOf([tip, wing(1), wing(-1)])}z"/>`;
}

export function arrow(points: readonly Point[], style: string, head: number): Markup {
  if (points.length < 2) return markup``;
  const [from, tip] = points.slice(-2);
  return markup`<g class="${style}"><path class="line" d="${pathOf(shortened(points, head - 2))}"/>${arrowHead(from, tip, head)}</g>`;
}

const ACTUATORS = { control: "M0 0V-14M-9 -14a9 8 0 0 1 18 0z", hand: "M0 0V-14M-8 -14h16" };

export const valve = (actuator: keyof typeof ACTUATORS, style = ""): Markup =>
  markup`<path class="valve ${style}" d="M-12 -8v16l24 -16v16z${ACTUATORS[actuator]}"/>`;

/** The TPM is named inside its bubble, where it cannot be taken for a neighbour's. */
export function bubble({
  code,
  kind,
  note = kind === "tpm" ? "TPM" : undefined,
}: Pick<Instrument, "code" | "note" | "kind">): Markup {
  const face = isBlock(kind)
    ? markup`<rect class="face" x="-18" y="-12" width="36" height="24"/>`
    : markup`<circle class="face" r="${BUBBLE_RADIUS}"/>`;
  return markup`<g class="instrument ${kind === "tpm" ? "tpm" : kind === "set flow" ? "set" : ""}">${face}<text y="${note ? -0.5 : 4.3}" font-size="${code.length > 2 ? 11 : 12}" font-weight="bold">${code}</text>${note && markup`<text y="10.5" font-size="9">${note}</text>`}</g>`;
}

export const tag = (kind: Tag["kind"], label: Label): Markup =>
  markup`<g class="tag tag-${kind}">${rectangle(frameOf(label), "", 3)}${text(label)}</g>`;
