import { expect, test } from "vitest";
import { chain, mesh } from "../../bench/plants.js";
import { compare, design, loadPlant } from "../../src/index.js";
import { problem } from "../support/plants.js";

const levels = { min: 0, low: 10, high: 90, max: 100 };

/** Two tanks in series, with the flow between them halved for 100 minutes. */
const tanks = (volumes) =>
  loadPlant({
    levels,
    units: Object.fromEntries(Object.entries(volumes).map(([name, volume]) => [name, { type: "tank", volume }])),
    streams: {
      F0: { to: "A", flow: 10 },
      F1: { from: "A", to: "B", flow: 10 },
      F2: { from: "B", flow: 10 },
    },
    bottlenecks: [{ stream: "F1", drop: "50%", duration: 100 }],
    goal: "set-rate",
  });

test("a design that Eq. 4 overrates gives way to one that truly lasts longer", async () => {
  // F1 loses 5, and A, with 90 to spare, lasts 18. B cuts its own valve: the small one by 4, the large one by 3.
  // B's 10% of 20 then drains at a rate of 1 or of 2. On Eq. 4 alone they tie, and the larger flow would win.
  const plant = loadPlant({
    levels,
    units: { A: { type: "tank", volume: 100 }, B: { type: "tank", volume: 20 } },
    streams: {
      F0: { to: "A", flow: 10 },
      F1: { from: "A", to: "B", flow: 10 },
      large: { from: "B", flow: 6, min: 3 },
      small: { from: "B", flow: 4 },
    },
    bottlenecks: [{ stream: "F1", drop: "50%", duration: 100 }],
  });
  const ranked = async (top) =>
    (await design(plant, { tpm: "F0", top, pin: { "A.level": "F1" } })).designs.map(
      ({ loops, bufferTime, details }) => [loops["B.level"], bufferTime, details.eq4.bufferTime],
    );
  expect(await ranked(2)).toEqual([
    ["small", 2, 18],
    ["large", 1, 18],
  ]);
  expect(await ranked(1)).toEqual([["small", 2, 18]]);
});

test("the pulp mill is ranked on the time that compare shows", async () => {
  const plant = problem("pulp-mill");
  const [first] = (await design(plant, { top: 1 })).designs;
  const { buffers } = (await compare(plant)).locations.find(({ tpm }) => tpm === first.tpm);
  expect([first.bufferTime, first.details.eq4.bufferTime]).toEqual([2.85, 4.25]);
  expect(first.bufferTimes).toEqual(Object.fromEntries(buffers.fixed.map(({ stream, time }) => [stream, time])));
});

test.each([
  // B lasts 0.9 × volume / 5 of the 100, with the TPM at F2. A has no volume, and the TPM at F1 has no buffer.
  [500, ["F2", "F0", "F1"]],
  [50, ["F0", "F2", "F1"]],
])("an unknown time ranks as half the duration, beside a tank of %i", async (B, order) => {
  const { designs } = await design(tanks({ A: undefined, B }));
  expect(designs.map(({ tpm }) => tpm)).toEqual(order);
});

test("under bidirectional control, an unknown time beats none but not a known one", async () => {
  const { designs } = await design(tanks({ A: undefined, B: 50 }), { bidirectional: true });
  expect(designs.map(({ tpm }) => tpm)).toEqual(["F2", "F0", "F1"]);
});

test.each([1, 2, 3, 4])("cutting off overrated designs loses none of the best, with seed %i", async (seed) => {
  for (const file of [mesh(3, 3, seed), chain(8, 3, seed)]) {
    const plant = loadPlant(JSON.stringify(file));
    const options = { tpm: file.bottlenecks[0].stream };
    const { designs } = await design(plant, { ...options, all: true });
    for (const top of [1, 5]) expect((await design(plant, { ...options, top })).designs).toEqual(designs.slice(0, top));
  }
});

/**
 * By hand, for tanks with no max on their valves: each tank, from the leaves of the tree of loops on, passes what it gains
 * to its valve. What a shut or dropped valve cannot take fills or drains the tank.
 */
function timeThrough({ stream: dropped, duration }, { units, streams }, valves, leavesFirst) {
  const gains = Object.fromEntries(leavesFirst.map((tank) => [tank, 0]));
  const move = (name, change) => {
    const { from, to } = streams[name];
    if (from) gains[from] -= change;
    if (to) gains[to] += change;
  };
  const lost = streams[dropped].flow / 2;
  move(dropped, -lost);
  let time = duration;
  for (const tank of leavesFirst) {
    const [valve, isInflow] = [valves[tank], streams[valves[tank]].to === tank];
    const wanted = Math.max(isInflow ? -gains[tank] : gains[tank], -streams[valve].flow);
    if (valve === dropped) time = Math.min(time, (0.9 * units[tank].volume) / lost);
    move(valve, valve === dropped ? Math.min(0, Math.max(wanted, -lost)) : wanted);
    const room = gains[tank] > 0 === isInflow ? 0.1 : 0.9;
    if (Math.abs(gains[tank]) > 1e-6) time = Math.min(time, (room * units[tank].volume) / Math.abs(gains[tank]));
  }
  return time;
}

/** The longest mean over every tree of loops that leads out by the product. Each grows from there, with or without the next arc. */
function longestOverTrees(file) {
  const { streams, units, bottlenecks } = file;
  const tanks = Object.keys(units);
  const arcsInto = (tank) =>
    Object.entries(streams).flatMap(([name, { from, to }]) =>
      from && to && (from === tank || to === tank) ? [[from === tank ? to : from, name]] : [],
    );
  const arcs = Object.fromEntries(tanks.map((tank) => [tank, arcsInto(tank)]));
  const valves = {};
  let longest = 0;
  const grow = (tree, [arc, ...rest]) => {
    if (tree.length === tanks.length) {
      const times = bottlenecks.map((drop) => timeThrough(drop, file, valves, tree));
      longest = Math.max(longest, times.reduce((a, b) => a + b) / times.length);
    } else if (arc) {
      const [tank, valve] = arc;
      valves[tank] = valve;
      const grown = [tank, ...tree];
      grow(
        grown,
        [...rest, ...arcs[tank]].filter(([next]) => !grown.includes(next)),
      );
      grow(tree, rest);
    }
  };
  grow([], [[streams.P.from, "P"]]);
  return longest;
}

const meshWithDrops = (rows, seed) => ({
  ...mesh(rows, 4, seed),
  levels,
  bottlenecks: ["F0_1", "F5_6"].map((stream) => ({ stream, drop: "50%", duration: 20 })),
  goal: "set-rate",
});
const longestLasting = (file) => design(loadPlant(file), { tpm: "F", top: 1, rankBy: ["bufferTime"], upsets: "none" });

test.each([1, 2, 3, 4])("finds the longest buffer time among the 2,415 designs of mesh %i", async (seed) => {
  const file = meshWithDrops(3, seed);
  const { designs, notes } = await longestLasting(file);
  expect(designs[0].bufferTime).toBeCloseTo(longestOverTrees(file), 5);
  expect(notes).toEqual([]);
});

test("ends, and says so, when there are too many designs to prove the longest buffer time", async () => {
  const { notes, complete } = await longestLasting(meshWithDrops(4, 1));
  expect(complete).toBe(false);
  expect(notes.join()).toContain("One with a longer buffer time may exist");
});
