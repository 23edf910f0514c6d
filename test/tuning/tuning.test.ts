import { expect, it } from "vitest";
import { loadPlant, simulate } from "../../src/index.js";
import { tuningsOf } from "../../src/tuning/settings.js";
import { problem } from "../support/plants.js";

const named = (file, name) => tuningsOf(problem(file), problem(file).spec.structures.get(name));

const gainsIn = (tuning) => Object.fromEntries(Object.entries(tuning).filter(([key]) => key.startsWith("gain")));

function oneTank(tank, inflow = {}, valve = "out") {
  const plant = loadPlant({
    units: { T: { type: "tank", ...tank } },
    streams: { in: { to: "T", flow: 2, ...inflow }, out: { from: "T", max: 4 } },
  });
  return tuningsOf(plant, { loops: { "T.level": valve } })[0];
}

it("gives the column TPM = F3 of Table C.3 in Zotică et al.", () => {
  const tunings = named("three-tanks", "bidirectional");
  expect(tunings.map(({ gainPerMetre }) => Number(gainPerMetre.toFixed(2)))).toEqual([1.2, -1.4, 2.1, -2.4, 3.2, -4]);
  expect(tunings.map(({ setpoint }) => setpoint)).toEqual([90, 10, 90, 10, 90, 10]);
  for (const tuning of tunings) expect(tuning).toMatchObject({ integralTime: 2, trackingTime: 1, tauC: 0.5 });
  // 4 openings per metre over 3.2 m.
  expect(tunings[5]).toMatchObject({ action: "direct", gainPercent: -12.8, override: true });
});

it("adds a delay in the loop to tauC, and never asks for less than the delay", () => {
  // SIMC: Kc = (V/100) / (tauC + delay), tauI = 4 (tauC + delay).
  const tank = { volume: 50, tuning: { tauC: 3 } };
  expect(oneTank(tank, { delay: 2 }, "in")).toMatchObject({ gainFlow: 0.1, integralTime: 20, action: "reverse" });
  expect(oneTank(tank, { delay: 5 }, "in")).toMatchObject({ tauC: 5, gainFlow: 0.05, integralTime: 40 });
  expect(oneTank(tank, { delay: 5 }).integralTime).toBe(12);
});

it("averages by Eq. 3, from the middle of the range", () => {
  // The whole flow of 2 over 50 points; the residence time is 25 / 2.
  expect(oneTank({ volume: 50, tuning: { mode: "averaging" } })).toMatchObject({
    rule: "averaging",
    setpoint: 50,
    gainFlow: -0.04,
    gainPercent: -1,
    integralTime: 50,
  });
  expect(oneTank({ volume: 50, tuning: { mode: "averaging", flowChange: "25%" } }).gainFlow).toBe(-0.01);
});

it("gives the gain for a stated assumption where the file is silent, and says what to give", () => {
  // 20 min of 2 m3/min is 0.4 m3 a point, and a valve that is half open passes 4 m3/min at most.
  const tuning = { tauC: 2 };
  expect(oneTank({ tuning: { tauC: 1 } })).toMatchObject({ gainFlow: -0.4, gainPercent: -10, integralTime: 4 });
  expect(oneTank({}).hint).toMatch(/Give the volume of T.* 100% of T.level is 20 min of throughput/);
  expect(gainsIn(oneTank({ volume: 50, tuning }, {}, "in"))).toEqual({ gainFlow: 0.25, gainPercent: 6.25 });
  expect(oneTank({ volume: 50 }, {}, "in").hint).toMatch(/the max of in.* in is half open/);
});

it("allows for the share of a feed that divides", () => {
  // 60% of the feed is liquid, in 20 m3.
  const { gainFlow, tauC } = named("flash", "liquid-limited").find(({ variable }) => variable === "V1.level");
  expect(gainFlow * tauC).toBeCloseTo(0.2 / 0.6, 5);
});

it.each([0.5, 5, 50, 2700, 1e5])("chooses a usable gain for a tank of %d m3", (volume) => {
  for (const levels of [{}, { low: 2 }, { low: 50 }]) {
    const { gainPercent, tauC, integralTime, warning } = oneTank({ volume, levels });
    expect(-gainPercent).toBeGreaterThanOrEqual(0.5);
    expect(-gainPercent).toBeLessThanOrEqual(10);
    expect(integralTime / tauC).toBeCloseTo(4, 4);
    expect(warning).toBeUndefined();
  }
});

it("chooses the gain that shuts the valve as the level reaches its limit", () => {
  // The whole flow of 2 over the 10 points below the setpoint, which hold 270 m3.
  expect(oneTank({ volume: 2700 })).toMatchObject({ gainFlow: -0.2, gainPercent: -5, tauC: 135, rule: "SIMC" });
});

it("keeps the file's tauC, and warns where its gain is absurd", () => {
  // 27 m3 a point in 1 min, through a valve of 4 m3/min; 10 %/% takes 67.5 times as long.
  const { gainPercent, warning } = oneTank({ volume: 2700, tuning: { tauC: 1 } });
  expect(gainPercent).toBe(-675);
  expect(warning).toMatch(/675 %\/%.*tauC of 68 min or more/);
  expect(oneTank({ volume: 1, tuning: { tauC: 100 } }).warning).toMatch(/hardly move/);
});

it("tunes a long loop at least four times slower than those it works through", () => {
  const long = named("three-tanks", "long-loop")[2];
  expect(long).toMatchObject({ valve: "F0", action: "reverse", rule: "frequency response" });
  expect(long.tauC).toBeGreaterThanOrEqual(2);
  expect(long.tauC).toBeLessThan(10);
});

it("gives no settings for a valve that has no effect", () => {
  const [tuning] = named("three-tanks", "crosses-tpm");
  expect(gainsIn(tuning)).toEqual({});
  expect(tuning).not.toHaveProperty("integralTime");
});

it("lists a quality loop after the inventories, in per cent, with the settings that the simulator uses", async () => {
  const plant = loadPlant({
    components: ["A", "B"],
    units: { T: { type: "tank", volume: 100 } },
    streams: {
      FA: { to: "T", flow: 2, max: 5, composition: { A: 1 } },
      FB: { to: "T", flow: 8, composition: { B: 1 } },
      P: { from: "T" },
    },
  });
  const structure = { tpm: "FB", loops: { "T.x.A": "FA", "T.level": "P" } };
  const [level, quality] = tuningsOf(plant, structure);
  expect([level.variable, quality.variable, quality.side]).toEqual(["T.level", "T.x.A", undefined]);
  const { controllers } = await simulate(plant, { structure, scenario: { until: 1, events: [] } });
  const { gain, integralTime } = controllers.find(({ variable }) => variable === "T.x.A");
  expect(quality).toMatchObject({ setpoint: 20, action: "reverse", integralTime });
  // The simulator's gain is per unit of fraction, and 1% of opening passes 0.05.
  expect(quality.gainFlow).toBeCloseTo(gain / 100, 6);
  expect(quality.gainPercent).toBeCloseTo(gain / 100 / 0.05, 4);
});
