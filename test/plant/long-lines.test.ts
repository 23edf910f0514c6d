import { expect, test } from "vitest";
import { realModel } from "../../src/balances/linear.js";
import { measurement } from "../../src/balances/measure.js";
import { loadPlant } from "../../src/plant/load.js";

const TANKS = 4000;

/** A line of tanks that starts at `source`. Its streams are F0 to F4000, and none has a flow. */
function line(source) {
  const units = Object.fromEntries(Array.from({ length: TANKS }, (_, at) => [`T${at}`, { type: "tank" }]));
  const streams = Object.fromEntries(
    Array.from({ length: TANKS + 1 }, (_, at) => [
      `F${at}`,
      { from: at === 0 ? source : `T${at - 1}`, to: at < TANKS ? `T${at}` : undefined },
    ]),
  );
  return { units, streams };
}

test("thousands of flows that are left open do not move those that are given", () => {
  const { units, streams } = line("S");
  const plant = loadPlant({
    units: { S: { type: "tank" }, ...units },
    streams: { feed: { to: "S", flow: 1000 }, product: { from: "S" }, ...streams, F0: { ...streams.F0, flow: 1 } },
  });
  expect(["feed", "product", "F0", "F4000"].map((name) => plant.flowByName.get(name).nominal)).toEqual([
    1000, 999, 1, 1,
  ]);
  expect(plant.warnings).toEqual([]);
});

test("a column's impurity is measured unchanged at the end of a long line", () => {
  const { units, streams } = line("C.top");
  const plant = loadPlant({
    components: ["A", "B"],
    units: { C: { type: "column", top: ["A"], bottom: ["B"], dynamics: { impurity: 0.03 } }, ...units },
    streams: { F: { to: "C", flow: 1, composition: { A: 0.5, B: 0.5 } }, B: { from: "C.bottom" }, ...streams },
  });
  const { balances, tangent } = realModel(plant);
  const place = { flow: plant.flowByName.get("F4000") };
  expect(tangent(measurement(balances, plant, { kind: "composition", place, component: 1 })).value).toBeCloseTo(
    0.03,
    9,
  );
  expect(plant.warnings).toEqual([]);
});
