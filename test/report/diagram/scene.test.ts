import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkStructure } from "../../../src/check/check.js";
import { loadPlant } from "../../../src/plant/load.js";
import { Annotator, extentOf } from "../../../src/report/diagram/annotator.js";
import { Sheets } from "../../../src/report/diagram/diagram.js";
import { faultRegion } from "../../../src/report/diagram/fault-region.js";
import { centre, grown, hullOfPoints, moved, overlap, plus, segmentsOf } from "../../../src/report/diagram/geometry.js";
import { frameOf } from "../../../src/report/diagram/label.js";
import { VALVE_BODY } from "../../../src/report/diagram/parts.js";
import { sceneOf } from "../../../src/report/diagram/scene.js";
import { chain, PROBLEMS, problem, tangledPlant } from "./plants.js";

async function sceneFor(plant, structure, sheet = 0) {
  const subject = { ...checkStructure(plant, "", structure), structure };
  return sceneOf(plant, await new Sheets(plant).layout(sheet), subject);
}

function named(file, name) {
  const plant = problem(file);
  return sceneFor(plant, plant.spec.structures.get(name));
}

/** Pairs of things that cover each other, and labels or bubbles that a pipe runs through. */
function clashes({ layout, instruments, tags }) {
  const things = [
    ...layout.units.flatMap(({ unit, symbol, at }) => [
      ...symbol.bodies.map((body) => ({ name: unit.name, owner: unit, box: moved(body, at) })),
      ...symbol.labels.map((label) => ({ name: unit.name, owner: unit, box: moved(label.box, at), text: true })),
    ]),
    ...layout.valves.flatMap(({ name, labels, bottleneck, at }) => [
      { name, box: moved(VALVE_BODY, at) },
      ...labels.map((label) => ({ name: `label ${name}`, box: moved(label.box, at), text: true })),
      ...(bottleneck ? [{ name: "bottleneck", box: moved(frameOf(bottleneck), at), text: true }] : []),
    ]),
    ...instruments.map((one) => ({ name: `${one.code} ${one.name}`, box: extentOf(one, one.at), text: true })),
    ...tags.map(({ label }) => ({ name: label.lines.join(" "), box: frameOf(label), text: true })),
  ].map((thing) => ({ ...thing, box: grown(thing.box, -0.01) }));
  const pipes = [
    ...layout.pipes.map(({ points }) => points),
    ...layout.units.flatMap(({ symbol, at }) => symbol.pipes.map((pipe) => pipe.map((point) => plus(point, at)))),
  ].flatMap((points) => segmentsOf(points).map(hullOfPoints));
  return things.flatMap((a, at) => [
    ...things
      .slice(at + 1)
      .filter((b) => overlap(a.box, b.box) && !(a.owner && a.owner === b.owner))
      .map((b) => `${a.name} / ${b.name}`),
    ...(a.text && pipes.some((pipe) => overlap(a.box, pipe)) ? [`${a.name} / a pipe`] : []),
  ]);
}

const slanted = ({ layout, signals }) =>
  [...layout.pipes, ...signals]
    .flatMap(({ points }) => segmentsOf(points))
    .filter(([a, b]) => a[0] !== b[0] && a[1] !== b[1]);

/** By the even-odd rule. */
const encloses = (outlines, [x, y]) =>
  outlines.flatMap(segmentsOf).filter(([a, b]) => a[0] > x && a[1] < y !== b[1] < y).length % 2 === 1;

const unitsIn = ({ layout }, outlines) =>
  layout.units.filter(({ room, at }) => encloses(outlines, centre(moved(room, at)))).map(({ unit }) => unit.name);

describe("nothing overlaps", () => {
  it.each(PROBLEMS)("in any structure of %s, fixed or bidirectional", async (name) => {
    const plant = problem(name);
    const layout = await new Sheets(plant).layout(0);
    for (const given of [{}, ...plant.spec.structures.values()]) {
      for (const structure of [given, { ...given, bidirectional: true }]) {
        const scene = sceneOf(plant, layout, { ...checkStructure(plant, "", structure), structure });
        expect(clashes(scene)).toEqual([]);
        expect(slanted(scene)).toEqual([]);
      }
    }
  });

  it("in tangled plants with long names, where each fault's box holds exactly its units", async () => {
    const holds = async ({ plant, structure }) => {
      const scene = await sceneFor(plant, structure);
      expect(clashes(scene)).toEqual([]);
      expect(slanted(scene)).toEqual([]);
      const blamed = scene.subject.findings.map(({ units }) => units.toSorted());
      for (const outlines of scene.faults) expect(blamed).toContainEqual(unitsIn(scene, outlines).sort());
    };
    await fc.assert(fc.asyncProperty(tangledPlant, holds), { seed: 7, numRuns: 60, endOnFailure: true });
  });
});

it.each(PROBLEMS)("in %s, a meter taps its own stream alone, and no signal passes under its bubble", async (name) => {
  const plant = problem(name);
  const layout = await new Sheets(plant).layout(0);
  const touches = (points, box) => segmentsOf(points).some((ends) => overlap(hullOfPoints(ends), box));
  const symbolPipes = layout.units.flatMap(({ symbol, at }) =>
    symbol.pipes.map((pipe) => pipe.map((point) => plus(point, at))),
  );
  for (const { flow } of layout.pipes.filter((pipe) => pipe.flow)) {
    const valve = plant.flows.find((other) => other !== flow && other.kind === "valve");
    if (!valve) continue;
    const { instruments, signals } = sceneOf(plant, layout, {
      structure: { ratios: { [valve.name]: { to: flow.name } } },
    });
    const meter = instruments.find(({ code }) => code === "FT");
    const tap = grown(hullOfPoints(meter.lead.slice(-1)), 1);
    expect(layout.pipes.filter(({ points }) => touches(points, tap)).map((pipe) => pipe.flow.name)).toEqual([
      flow.name,
    ]);
    expect(
      symbolPipes.filter((pipe) => touches(pipe, tap)),
      flow.name,
    ).toEqual([]);
    for (const { points } of signals.filter(({ from }) => from.code === "FT"))
      expect(touches(points.slice(1), extentOf(meter, meter.at)), flow.name).toBe(false);
  }
});

describe("the layout", () => {
  it("runs the main flow straight from left to right", async () => {
    const { layout } = await named("three-tanks", "on-demand");
    const places = new Map([
      ...layout.units.map(({ unit, at }) => [unit.name, at]),
      ...layout.valves.map(({ name, at }) => [name, at]),
    ]);
    expect([...places].sort(([, a], [, b]) => a[0] - b[0]).map(([name]) => name)).toEqual(
      "F0 T1 F1 T2 F2 T3 F3".split(" "),
    );
    expect(new Set([...places.values()].map(([, y]) => y)).size).toBe(1);
  });

  it.each([
    ["reactor-recycle", "D", -1],
    ["heavy-recycle", "R", 1],
  ])("returns the recycle of %s around the main line", async (file, recycle, side) => {
    const { valves } = (await named(file, "conventional")).layout;
    const [back, forward] = [recycle, "F"].map((name) => valves.find((valve) => valve.name === name));
    expect([back.leftwards, forward.leftwards]).toEqual([true, false]);
    expect(Math.sign(back.at[1] - forward.at[1])).toBe(side);
  });

  it("folds a long line into rows, and names the far end of a signal that changes row", async () => {
    const plant = loadPlant(chain(30));
    const scene = await sceneFor(plant, { ...plant.spec.structures.get("forward"), bidirectional: true });
    const rows = new Set(scene.layout.units.map(({ row }) => row)).size;
    const stubs = (word) => scene.tags.filter(({ label }) => label.lines[0].startsWith(word)).length;
    expect(scene.bounds.right - scene.bounds.left).toBeLessThan(2000);
    expect(rows).toBeGreaterThan(2);
    expect([stubs("to F"), stubs("from T")]).toEqual([rows - 1, rows - 1]);
    expect([...clashes(scene), ...slanted(scene)]).toEqual([]);
  });

  it("is the same from a placement that has been saved as JSON", async () => {
    const plant = problem("reactor-recycle");
    const { placement, pipes } = await new Sheets(plant).layout(0);
    const saved = JSON.parse(JSON.stringify(placement));
    const again = await new Sheets(plant, { 0: saved }).layout(0);
    expect(again.placement).toBe(saved);
    expect(again.pipes).toEqual(pipes);
  });

  it("repeats a unit that has too many streams for one sheet", async () => {
    const feeds = Array.from({ length: 99 }, (_, at) => [`F${at}`, { to: "T", flow: 1 }]);
    const sheets = new Sheets(
      loadPlant({ units: { T: {} }, streams: { ...Object.fromEntries(feeds), P: { from: "T" } } }),
    );
    expect([sheets.units, sheets.sheetWith("P")]).toEqual([[[0], [0], [0]], 2]);
    expect((await sheets.layout(2)).valves).toHaveLength(20);
  });

  it("splits a large plant into sheets that refer to each other", async () => {
    const plant = loadPlant(chain(100));
    const sheets = new Sheets(plant);
    expect(sheets.units.map(({ length }) => length)).toEqual([40, 40, 20]);
    expect(sheets.focusOf({ structure: { tpm: "F90" } })).toBe(2);
    const notes = (await sheets.layout(1)).valves.flatMap(({ labels }) =>
      labels.slice(1).map(({ lines }) => lines.join(" ")),
    );
    expect(notes).toEqual(["from T40, sheet 1", "to T81, sheet 3"]);
  });
});

describe("a structure", () => {
  const links = ({ signals }) =>
    signals
      .map(({ from, to }) => `${from.code} ${from.name}${from.note ? ` ${from.note}` : ""} > ${to.code ?? to}`)
      .sort();

  it("has each signal run from its bubble to its valve, and only the long loop marked", async () => {
    const scene = await named("three-tanks", "long-loop");
    expect(links(scene)).toEqual(["FC F3 > F3", "LC T1.level > F1", "LC T2.level > F2", "LC T3.level > F0"]);
    for (const { from, to, points, long } of scene.signals) {
      const [x, y] = scene.layout.valves.find(({ name }) => name === to).at;
      expect(points[0]).toEqual(scene.instruments.find(({ name }) => name === from.name).at);
      expect(overlap(grown(hullOfPoints(points.slice(-1)), 1), moved(VALVE_BODY, [x, y]))).toBe(true);
      expect(long).toBe(to === "F0");
    }
    expect(scene.tags.map(({ label }) => label.lines[0])).toEqual(["long loop"]);
  });

  it("names the owner of a tag that has no room in its place", async () => {
    const annotator = new Annotator((await named("three-tanks", "on-demand")).layout);
    const { at } = annotator.valves.get("F1");
    for (const _ of [1, 2]) annotator.tag("note", "manual", () => [plus(at, [0, 60])], "F1");
    expect(annotator.tags.map(({ label }) => label.lines.join(" "))).toEqual(["manual", "F1: manual"]);
  });

  it("has the selectors of Zotică et al. when it is bidirectional", async () => {
    const inputs = (await named("three-tanks", "bidirectional")).signals
      .filter(({ from }) => from.kind !== "selector")
      .map(({ from, valve }) => `${valve}: ${from.name} ${from.note ?? from.kind}`);
    expect(inputs.sort()).toEqual([
      "F0: T1.level high",
      "F1: T1.level low",
      "F1: T2.level high",
      "F2: T2.level low",
      "F2: T3.level high",
      "F3: F3 tpm",
      "F3: T3.level low",
    ]);
  });

  it("feeds a ratio from every flow in it", async () => {
    expect(links(await named("two-reactants", "total-A-in-ratio"))).toEqual(
      expect.arrayContaining(["FT FB > FFC", "FT D > FFC", "FFC FA > FA"]),
    );
  });

  it.each([
    ["a cascade", {}, ["FC F2 > FC", "FC F0 > F0", "LC T1.level > F1"]],
    [
      "a ratio bias",
      { feedforward: { F1: "F0" } },
      ["FC F2 > FC", "FC F0 > F0", "FT F0 > Σ", "LC T1.level > Σ", "Σ F1 > F1"],
    ],
    ["an MPC", { mpc: { setpoints: ["T1.level"] } }, ["MPC F2 > FC", "MPC F2 > LC", "FC F0 > F0", "LC T1.level > F1"]],
  ])("draws %s where the feed holds a flow further on", async (_, scheme, expected) => {
    const loops = { "T1.level": "F1", "T2.level": "F2", "F2.flow": "F0" };
    const scene = await sceneFor(loadPlant(chain(2)), { tpm: "F0", loops, ...scheme });
    expect(links(scene).map((link) => link.replace(".flow", ""))).toEqual([...expected, "LC T2.level > F2"].sort());
    expect(clashes(scene)).toEqual([]);
  });

  it("has one controller for both valves under split range", async () => {
    const structure = { tpm: "F0", loops: { "T1.level": "F1" }, bidirectional: true, splitRange: "standard" };
    const scene = await sceneFor(loadPlant(chain(1)), structure);
    expect(scene.instruments.map(({ code }) => code).sort()).toEqual(["FC", "LC", "MIN"]);
    expect(links(scene)).toEqual(["FC F0 > MIN", "LC T1.level split > F1", "LC T1.level split > MIN", "MIN F0 > F0"]);
  });

  it("boxes each unit at fault by itself where most of those between them are sound", async () => {
    const plant = loadPlant(chain(5));
    const layout = await new Sheets(plant).layout(0);
    const outlines = faultRegion(plant, layout, { units: ["T1", "T5"] });
    // A closed rectangle has five points.
    expect(outlines.map(({ length }) => length)).toEqual([5, 5]);
    expect(outlines.map((outline) => unitsIn({ layout }, [outline]))).toEqual([["T1"], ["T5"]]);
  });

  it("has the paper's dashed box, with the feed and the product outside it", async () => {
    const scene = await named("recycle", "feed-and-product-given");
    expect(scene.faults.map((outlines) => unitsIn(scene, outlines))).toEqual([["T1", "T2"]]);
    const inside = scene.layout.valves.filter(({ at }) => encloses(scene.faults[0], at));
    expect(inside.map(({ name }) => name).sort()).toEqual(["R1", "R2"]);
  });
});
