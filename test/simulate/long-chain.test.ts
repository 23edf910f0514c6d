import { expect, test } from "vitest";
import { loadPlant, simulate } from "../../src/index.js";

test.each([14, 25, 40])("a level that the feed holds through %i tanks settles at the new throughput", async (size) => {
  const tanks = Array.from({ length: size }, (_, at) => at + 1);
  const plant = loadPlant({
    units: Object.fromEntries(tanks.map((at) => [`T${at}`, { type: "tank", volume: 100 }])),
    streams: {
      F0: { to: "T1", flow: 1 },
      ...Object.fromEntries(
        tanks.map((at) => [`F${at}`, { from: `T${at}`, ...(at < size ? { to: `T${at + 1}` } : {}) }]),
      ),
    },
    structures: {
      lost: {
        tpm: `F${size}`,
        loops: Object.fromEntries(tanks.map((at) => [`T${at}.level`, at < size ? `F${at}` : "F0"])),
      },
    },
    scenarios: { step: { until: 200_000, events: [{ at: 10, throughput: "100.1%" }] } },
  });
  const { series } = await simulate(plant, { structure: "lost", scenario: "step" });
  expect(series["F0.flow"].at(-1)).toBeCloseTo(1.001, 4);
  expect(series[`T${size}.level`].at(-1)).toBeCloseTo(90, 0);
});
