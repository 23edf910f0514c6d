/** What an engineer would try first, on a plant with two recycles that nothing was tuned on. */
import { expect, it } from "vitest";
import { parse } from "yaml";
import { check, exportPlant, loadPlant, simulate } from "../../src/index.js";
import { operabilitySummary } from "../../src/report/operability.js";
import { readText } from "../support/text.js";

const file = parse(readText(new URL("../operability/plants/methanol-dme.yaml", import.meta.url)));
const plant = loadPlant(file);
const judged = async (name, changed = plant) =>
  (await check(changed)).structures.find((structure) => structure.name === name).operability;

it("settles the sound structure, and shows the fault of a fixed feed ratio, in the default scenario", async () => {
  const [sound, ratio] = await Promise.all(["plant", "ratio"].map((structure) => simulate(plant, { structure })));
  expect(sound.summary.outcome).toBe("settled");
  expect([ratio.scenario.upset, ratio.summary.outcome]).toEqual(["H2-feed -2%", "limit"]);
});

it("drains a tank with no loop by an error in its own outflow", async () => {
  const { "day-tank.level": _, ...loops } = file.structures.plant.loops;
  const { summary, scenario } = await simulate(plant, { structure: { tpm: "CO-feed", loops } });
  expect(scenario.upset).toMatch(/^charge /);
  expect(summary.firstLimit.variable).toBe("day-tank.level");
});

it("leads the assumptions with a TPM that was not named, and with an absurd gain", async () => {
  const units = { ...file.units, "day-tank": { ...file.units["day-tank"], tuning: { tauC: "1 min" } } };
  const scenario = { until: 1, events: [] };
  const { assumptions } = await simulate(loadPlant({ ...file, units }), { structure: "no-tpm", scenario });
  expect(assumptions[0]).toMatch(/names no TPM.* CO-feed/);
  // 220 kmol per point in 1/60 h, on a valve of 10 kmol/h per per cent.
  expect(assumptions[1]).toContain("day-tank.level is 1320 %/%");
  expect((await judged("no-tpm")).notes).toEqual([expect.stringContaining("no change of throughput was tried")]);
});

it("gives the room for more throughput where only the TPM's own valve gives out", async () => {
  const operability = await judged("plant", loadPlant({ ...file, upsets: { composition: 0 } }));
  // 620 / 510 is 1.216.
  expect(operabilitySummary(operability)).toContain("can rise by 22%, until CO-feed reaches its max of 620 kmol/h");
});

it("finds no limit in an error that is larger than its own valve can pass", async () => {
  const withMax = (max) =>
    loadPlant({
      units: { T: { type: "tank" } },
      streams: { F: { to: "T", flow: 40 }, W: { to: "T", flow: 10, max }, P: { from: "T", max: 60 } },
      structures: { held: { tpm: "F", loops: { "T.level": "P" } } },
    });
  const marginWith = async (max) =>
    (await judged("held", withMax(max))).upsets.find(({ name }) => name === "W +2%").margin;
  // P has room for 10 more, which is 50 errors of 0.2.
  expect([await marginWith(25), await marginWith(15)]).toEqual([50, null]);
});

it("lists a composition loop's gain in per cent, as a DCS takes it", async () => {
  const { content } = await exportPlant(plant, { structure: "plant", to: "csv" });
  const [header, ...rows] = content.split(/\r?\n/).map((line) => line.split(","));
  const row = rows.find((cells) => cells[1] === "purge.x.CH4");
  const [percent, flow] = ["gain_percent", "gain_flow"].map((column) => Number(row[header.indexOf(column)]));
  // The valve passes 160 kmol/h, and the fraction's range is 1.
  expect(percent).toBeCloseTo(flow / 160, 3);
});
