/** Puts a control structure, with its faults and long loops, on the layout of one sheet. */
import { type Finding, isFault } from "../../check/finding.js";
import { cached } from "../../math/collections.js";
import type { Plant } from "../../model/plant.js";
import { listOf } from "../../plant/wording.js";
import { Annotator, extentOf, type PlacedInstrument, type Tag } from "./annotator.js";
import { faultRegion } from "./fault-region.js";
import { type Box, distance, GRID, hull, hullOfPoints, type Point, plus, segmentsOf } from "./geometry.js";
import { type Instrument, type Instrumentation, instrumentsOf, mountOf, type Signal } from "./instruments.js";
import { frameOf } from "./label.js";
import type { Layout } from "./layout.js";
import type { Subject } from "./subject.js";

export interface RoutedSignal extends Signal {
  points: Point[];
  long: boolean;
  changed: boolean;
}

export interface Scene {
  layout: Layout;
  subject: Subject;
  instruments: PlacedInstrument[];
  signals: RoutedSignal[];
  tags: Tag[];
  /** For each part at fault, its outlines. */
  faults: Point[][][];
  bounds: Box;
}

/** Beyond this many, boxes hide each other; the streams at fault are still marked. */
const MOST_FAULTS = 12;

/** Errors and failures are numbered in the order of the findings. Those on the same units share a box. */
function faultsOf(plant: Plant, layout: Layout, findings: Finding[]): { outlines: Point[][]; text: string }[] {
  const errors = findings.filter(isFault);
  const faults = new Map<string, { outlines: Point[][]; numbers: number[] }>();
  for (const [index, finding] of errors.entries()) {
    const outlines = faults.size < MOST_FAULTS ? faultRegion(plant, layout, finding) : [];
    if (outlines.length > 0)
      cached(faults, String(outlines), () => ({ outlines, numbers: [] })).numbers.push(index + 1);
  }
  return [...faults.values()].map(({ outlines, numbers }) => {
    const { rule, balance, components } = errors[numbers[0] - 1];
    const what = rule.replaceAll("-", " ") + (balance === "component" ? ` of ${listOf(components, "and", 3)}` : "");
    return {
      outlines,
      text: numbers.length > 1 ? `Faults ${listOf(numbers.map(String))}` : `Fault ${numbers[0]}: ${what}`,
    };
  });
}

function addControls(
  annotator: Annotator,
  { instruments, signals }: Instrumentation,
  subject: Subject,
): RoutedSignal[] {
  const valveOf = new Map(
    signals
      .filter(({ setpoint }) => !setpoint)
      .toReversed()
      .map(({ from, valve }) => [from, annotator.valves.get(valve)]),
  );
  // Instruments with the least choice of place go first.
  const freedom = ({ mount, code }: Instrument): number =>
    ["valve", "unit", "pipe", "near"].findIndex((key) => key in mount) + (code === "CC" ? 0.5 : 0);
  for (const instrument of instruments.toSorted((a, b) => freedom(a) - freedom(b))) {
    const placements = annotator.placementsFor(instrument, valveOf.get(instrument));
    if (placements) annotator.place(instrument, placements);
  }

  const [long, changed] = [new Set(subject.longLoops?.map(({ variable }) => variable)), new Set(subject.changed)];
  const isLong = ({ from: { variable }, setpoint, override }: Signal): boolean =>
    variable !== undefined && long.has(variable) && !setpoint && !override;
  const span = ({ from, valve }: Signal): number =>
    distance(annotator.placed.get(from)?.at ?? [0, 0], annotator.valves.get(valve)?.at ?? [0, 0]);
  return signals
    .toSorted((a, b) => span(a) - span(b))
    .flatMap((signal) =>
      annotator.route(signal, signals, isLong(signal)).map((points) => ({
        ...signal,
        points,
        long: isLong(signal),
        changed: changed.has(signal.valve),
      })),
    );
}

function addTags(plant: Plant, annotator: Annotator, signals: RoutedSignal[], subject: Subject): void {
  for (const { points } of signals.filter(({ long }) => long)) {
    const longestFirst = segmentsOf(points).sort((a, b) => distance(...b) - distance(...a));
    annotator.tagAlong("long", "long loop", longestFirst);
  }
  for (const holdup of (subject.floating ?? []).flatMap((variable) => plant.holdupByVariable.get(variable) ?? [])) {
    const places = annotator
      .placementsFor({ mount: mountOf(plant, holdup) })
      ?.sites.map(({ at }) => plus(at, [0, GRID]));
    if (places) annotator.tag("note", `${holdup.kind} floats`, () => places, plant.units[holdup.unit].name);
  }
  const [manual, changed] = [new Set(subject.structure?.manual), new Set(subject.changed)];
  for (const { name, at, room } of annotator.valves.values()) {
    const below = (): Point[] => [plus(at, [0, room.bottom + GRID])];
    if (manual.has(name)) annotator.tag("note", "manual", below, name);
    if (changed.has(name)) annotator.tag("changed", "differs", below, name);
  }
}

export function sceneOf(plant: Plant, layout: Layout, subject: Subject): Scene {
  const { structure, findings = [], setpoints = {} } = subject;
  const annotator = new Annotator(layout);
  const faults = faultsOf(plant, layout, findings);
  const outlines = faults.flatMap((fault) => fault.outlines);
  for (const outline of outlines) annotator.keepClear(outline);
  const signals = structure
    ? addControls(annotator, instrumentsOf(plant, structure, new Map(Object.entries(setpoints))), subject)
    : [];

  addTags(plant, annotator, signals, subject);
  for (const fault of faults) {
    const level = fault.outlines.flatMap(segmentsOf).filter(([a, b]) => a[1] === b[1]);
    const topFirst = level.sort(([a], [b]) => a[1] - b[1]);
    annotator.tagAlong("fault", fault.text, topFirst);
  }

  const [instruments, { tags }] = [[...annotator.placed.values()], annotator];
  const bounds = hull([
    layout.bounds,
    ...instruments.map((instrument) => extentOf(instrument, instrument.at)),
    ...[...signals.map(({ points }) => points), ...outlines].map(hullOfPoints),
    ...tags.map(({ label }) => frameOf(label)),
  ]);
  return { layout, subject, instruments, signals, tags, faults: faults.map((fault) => fault.outlines), bounds };
}
