/** Writes the scenes of a diagram as SVG. */
import { isFault } from "../../check/finding.js";
import { groupBy, largest } from "../../math/collections.js";
import type { Plant } from "../../model/plant.js";
import { counted, listOf } from "../../plant/wording.js";
import {
  around,
  box,
  centre,
  distance,
  hull,
  hullOfPoints,
  overlap,
  type Point,
  plus,
  STEPS,
  segmentsOf,
} from "./geometry.js";
import { arrow, arrowHead, bubble, pathOf, rectangle, rounded, STYLE, tag, text, translate, valve } from "./glyphs.js";
import { labelOf, movedLabel } from "./label.js";
import type { Layout, Pipe, PlacedValve } from "./layout.js";
import { legendOf } from "./legend.js";
import { type Markup, markup } from "./markup.js";
import { VALVE_BODY } from "./parts.js";
import type { RoutedSignal, Scene } from "./scene.js";

interface SvgOptions {
  /** Printed above the drawing. */
  title?: string;
  /** Makes valves and controllers buttons, which carry their names as `data-valve` and `data-loop`. */
  interactive?: boolean;
  /** For a page: the SVG's id. A folded drawing is then followed by a view of each row, so that printing can part them. */
  id?: string;
}

const [PADDING, NARROWEST] = [20, 660];

const isOn = (point: Point, points: Point[]): boolean =>
  segmentsOf(points).some(([a, b]) => distance(a, point) + distance(point, b) === distance(a, b));

/** Pipes that share a nozzle part at a dot. Others only cross, and the lower one is broken there. */
function joinsOf(pipes: Pipe[]): { dots: Point[]; crossings: Markup[] } {
  const dots: Point[] = [];
  const nets = [0, -1].flatMap((end) => [...groupBy(pipes, ({ points }) => String(points.at(end))).values()]);
  const segments = pipes.flatMap((pipe) => segmentsOf(pipe.points).map((ends) => ({ pipe, span: hullOfPoints(ends) })));
  for (const net of nets.filter(({ length }) => length > 1 && length < 50)) {
    for (const corner of net.flatMap(({ points }) => points.slice(1, -1))) {
      const arms = STEPS.filter((step) => net.some(({ points }) => isOn(plus(corner, step), points)));
      if (arms.length > 2) dots.push(corner);
    }
  }
  const crossings = segments
    .filter(({ span }) => span.top === span.bottom)
    .flatMap(({ span }) =>
      segments
        .filter((other) => other.span.left === other.span.right && overlap(span, other.span))
        .map((other): Point => [other.span.left, span.top])
        .filter((point) => !dots.some((dot) => distance(dot, point) === 0))
        .map(([x, y]) => markup`M${x} ${y - 7}v4.6M${x} ${y + 7}v-4.6`),
    );
  return { dots, crossings };
}

function pipesOf({ layout, subject }: Scene): Markup {
  const errors = (subject.findings ?? []).filter(isFault);
  const witness = new Set(errors.flatMap(({ streams }) => streams));
  const { dots, crossings } = joinsOf(layout.pipes);
  const lines = layout.pipes.map(({ flow, points, main, enters }) => {
    const blamed = flow !== undefined && witness.has(flow.name);
    const style = `flow${main ? " main" : ""}${blamed ? " witness" : ""}`;
    const [x, y] = points[0];
    const flag = enters && markup`<path class="valve" d="M${x} ${y - 7}h12l8 7l-8 7h-12z"/>`;
    return markup`${arrow(points, style, blamed ? 13 : main ? 11 : 9)}${flag}`;
  });
  return markup`${lines}${crossings.length > 0 && markup`<path class="gap" d="${crossings}"/>`}${dots.map(
    ([x, y]) => markup`<circle class="solid" cx="${x}" cy="${y}" r="3.5"/>`,
  )}`;
}

function unitOf(plant: Plant, { unit, symbol, at }: Layout["units"][number], { subject }: Scene): Markup {
  const setpoints = new Map(Object.entries(subject.setpoints ?? {}));
  const side = setpoints.get(plant.holdups[unit.holdups[unit.holdups.length - 1]].variable);
  const shapes = symbol.shapes(side === "high" ? 0.85 : side === "low" ? 0.2 : 0.3);
  return markup`<g class="unit" transform="${translate(at)}"><title>${unit.name} (${unit.type})</title>${symbol.pipes.map(
    (points) => arrow(points, "flow", 8),
  )}${shapes.map(({ path, style }) => markup`<path class="${style}" d="${path}"/>`)}${symbol.labels.map((label) => text(label))}</g>\n`;
}

const button = (action: string, name: string, label: string): Markup =>
  markup` data-${action}="${name}" role="button" tabindex="0" aria-label="${label}"`;

function valveOf(placed: PlacedValve, { subject }: Scene, { interactive }: SvgOptions): Markup {
  const { name, flow, labels, bottleneck, at, leftwards } = placed;
  const free = flow?.kind === "free";
  const byHand = flow?.kind === "given" || subject.structure?.manual?.includes(name);
  const body = free
    ? markup`<g class="flow">${arrowHead([0, 0], [leftwards ? -6 : 6, 0], 11)}</g>`
    : valve(byHand ? "hand" : "control", flow?.kind === "given" ? "given" : bottleneck ? "limit" : "");
  const pressable = interactive && flow?.kind === "valve";
  const target = hull([box(-20, VALVE_BODY.top - 2, 20, 0), labels[0].box]);
  return markup`<g class="station" transform="${translate(at)}"${pressable && button("valve", name, `Move the TPM to ${name}`)}><title>${pressable ? `Move the TPM to ${name}` : name}</title>${
    pressable && rectangle(target, "target", 5)
  }${body}${labels.map((label) => text(label))}${bottleneck && tag("bottleneck", bottleneck)}</g>\n`;
}

function controlsOf({ instruments, signals, tags }: Scene, { interactive }: SvgOptions): Markup {
  const lines = signals.map(({ points, long, override }) =>
    arrow(points, `signal${long ? " long" : override ? " override" : ""}`, long ? 10 : 7),
  );
  const branchesOff = ({ from, points: [start] }: RoutedSignal): boolean =>
    signals.some(({ from: other, points }) => other === from && isOn(start, points) && distance(start, points[0]) > 0);
  const forks = signals
    .filter(branchesOff)
    .map(({ points: [[x, y]] }) => markup`<circle class="signal head" cx="${x}" cy="${y}" r="3"/>`);
  const leads = instruments.flatMap(({ lead }) => (lead.length > 0 ? [pathOf(lead)] : []));
  const bubbles = instruments.map((instrument) => {
    const { variable, name, at } = instrument;
    const pressable = interactive && variable !== undefined;
    return markup`<g transform="${translate(at)}"${pressable && button("loop", variable, `Re-pair ${variable}`)}><title>${pressable ? `Re-pair ${name}` : name}</title>${
      pressable && rectangle(around([0, 0], 42), "target", 21)
    }${bubble(instrument)}</g>\n`;
  });
  return markup`${leads.length > 0 && markup`<path class="lead" d="${leads}"/>`}${lines}${forks}${bubbles}${tags.map(({ kind, label }) => tag(kind, label))}`;
}

function sheetOf(plant: Plant, scene: Scene, options: SvgOptions): Markup {
  const { layout, signals, faults } = scene;
  return markup`${[
    faults.map((outlines) => markup`<path class="fault" d="${outlines.map((outline) => `${pathOf(outline)}z`)}"/>`),
    signals.filter(({ changed }) => changed).map(({ points }) => markup`<path class="halo" d="${pathOf(points)}"/>`),
    pipesOf(scene),
    layout.units.map((unit) => unitOf(plant, unit, scene)),
    layout.valves.map((valve) => valveOf(valve, scene, options)),
    controlsOf(scene, options),
  ]}`;
}

/** The text that a screen reader gives for the diagram. */
function description(plant: Plant, { subject: { structure } }: Scene): string {
  const loops = Object.entries(structure?.loops ?? {}).map(([variable, by]) => `${variable} by ${by}`);
  return [
    `Flowsheet of ${plant.name}, with ${counted(plant.units.length, "unit")}.`,
    ...(structure?.tpm === undefined ? [] : [`The TPM is ${structure.tpm}.`]),
    ...(loops.length === 0 ? [] : [`It controls ${listOf(loops)}.`]),
  ].join(" ");
}

/** The views overlap in the gap above each row, where tags may stand. All have one scale, at which the tallest fits a page. */
function rowViews(id: string, tops: number[], width: number, height: number): Markup {
  const spans = tops.map((top, row) => [row === 0 ? 0 : top - 50, row + 1 < tops.length ? tops[row + 1] - 30 : height]);
  const tallest = largest(spans.map(([from, to]) => to - from));
  const views = spans.map(
    ([from, to]) =>
      markup`<svg viewBox="0 ${from} ${width} ${to - from}"><use href="#${id}" width="${width}" height="${height}"/></svg>`,
  );
  return markup`<div class="rows" style="--aspect:${(width / tallest).toFixed(3)}" aria-hidden="true">${views}</div>`;
}

/** The sheets one below the other, each with its legend. */
export function svgOf(plant: Plant, scenes: Scene[], options: SvgOptions = {}): Markup {
  const inner = largest(
    scenes.map(({ bounds }) => bounds.right - bounds.left),
    NARROWEST,
  );
  let y = PADDING;
  const heading = (words: string, size: number): Markup => {
    const label = labelOf(words, { size, bold: true, width: inner - 2 * size, mostLines: 2 });
    const placed = movedLabel(label, [PADDING + label.box.right, y + label.box.bottom]);
    y = placed.box.bottom + 12;
    return text(placed, "start");
  };
  const title = options.title !== undefined && heading(options.title, 18);
  const rowTops: number[] = [];
  const sheets = scenes.map((scene) => {
    const { bounds, layout } = scene;
    const name = layout.sheets > 1 && heading(`Sheet ${layout.sheet + 1} of ${layout.sheets}`, 14);
    const origin: Point = [Math.round(PADDING + inner / 2 - centre(bounds)[0]), Math.round(y - bounds.top)];
    rowTops.push(...layout.rowTops.map((top) => origin[1] + top));
    const legend = legendOf(scene, inner);
    const corner: Point = [
      Math.round(PADDING + (inner - legend.width) / 2),
      Math.round(origin[1] + bounds.bottom + 16),
    ];
    y = corner[1] + legend.height + PADDING / 2;
    return markup`${name}<g class="sheet" transform="${translate(origin)}">\n${sheetOf(plant, scene, options)}</g>\n<g class="legend" transform="${translate(corner)}">${legend.content}</g>\n`;
  });
  const [width, height] = [rounded(inner + 2 * PADDING), rounded(y)];
  const rows = options.id !== undefined && rowTops.length > 1 && rowViews(options.id, rowTops, width, height);
  return markup`<svg xmlns="http://www.w3.org/2000/svg"${rows && markup` id="${options.id}"`} class="pid" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="${options.interactive ? "group" : "img"}" aria-label="${description(plant, scenes[0])}">
${STYLE}<rect width="${width}" height="${height}" fill="#fff"/>${title}\n${sheets}</svg>\n${rows}`;
}
