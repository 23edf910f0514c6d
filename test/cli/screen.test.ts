/** What `design`, `check` and `compare` put on a screen. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { cliPath, problemPath, runCli, scratchFolder } from "../support/cli.js";
import { BOILER, DILUTED_ORE } from "../support/sensible-plants.js";

const oneLine = (text) => text.replace(/\s+/g, " ");
const onBoiler = (command, ...flags) => runCli([command, "-", ...flags], { input: BOILER });
function designOfTable(table) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "table.csv"), table);
  return oneLine(runCli(["design", "table.csv"], { cwd }).stdout);
}

it("fits Tennessee Eastman on 50 lines, with whether it would run and other TPMs", () => {
  const { stdout } = runCli(["design", problemPath("tennessee-eastman")]);
  expect(stdout.trimEnd().split("\n").length).toBeLessThanOrEqual(50);
  expect(stdout).toContain("Would it run? Yes.");
  expect(new Set(stdout.match(/(?<=^ +>?\d+ +)\S+(?= +(local|consistent))/gm)).size).toBeGreaterThanOrEqual(3);
  expect(stdout).toMatch(/^Next: /m);
  const unknown = stdout.match(/(?<=^ +)\d+(?= +\S+ +consistent +unknown)/gm);
  expect(unknown.filter((rank) => !stdout.includes(`Unknown for design ${rank}: `))).toEqual([]);
}, 120_000);

it.each(["pulp-mill", "oil-and-gas"])("keeps every loop of %s and three TPMs, before variants and legend", (name) => {
  const { stdout } = runCli(["design", problemPath(name)]);
  const [{ loops }] = JSON.parse(runCli(["design", problemPath(name), "--top", "1", "--json"]).stdout).designs;
  expect(stdout.trimEnd().split("\n").length).toBeLessThan(50);
  for (const [variable, valve] of Object.entries(loops)) expect(stdout).toMatch(RegExp(`${variable} +(on )?${valve}`));
  expect(new Set(stdout.match(/(?<=^ +>?\d+ +)\S+(?= +local)/gm)).size).toBe(3);
  expect(stdout).not.toMatch(/as 1, but|Conflicts are/);
});

it("compare keeps both recommended rows and the retrofits, and explains a fixed time that is the longer", () => {
  const { stdout } = runCli(["compare", problemPath("pulp-mill"), "--from", "digester-pushes", "--upsets", "none"]);
  for (const row of [/^ {2}headbox +1 /m, /^ {2}washed-pulp +\d/m, /lost task/]) expect(stdout).toMatch(row);
  expect(oneLine(runCli(["compare", problemPath("oil-and-gas"), "--upsets", "none"]).stdout)).toContain(
    "Fixed can be the longer",
  );
});

it("promises buffer times only where a drop is listed, and does not tell that a purge is a purge", () => {
  const next = (name) => oneLine(runCli(["compare", problemPath(name)]).stdout).split("Next:")[1];
  expect(next("three-tanks")).toContain("buffer time and sizing");
  expect(next("flash")).not.toMatch(/buffer|sizing/);
  const { stdout } = runCli(["design", problemPath("toluene-hda"), "--top", "1"]);
  expect(stdout.match(/\S+ is taken as \w+/g)).toEqual(["quench is taken as utility"]);
});

it.each([
  ["three-tanks", "crosses-tpm", "Control T1.level with F0, not F3"],
  ["reactor-recycle", "reactor-composition", "Remove the loop on R1.x.A"],
])("gives the smallest repair of %s, %s once", (plant, structure, step) => {
  const { stdout } = runCli(["check", problemPath(plant), "--structure", structure]);
  expect(oneLine(stdout).split(step)).toHaveLength(2);
});

// With no flags the TPM is F3, the bottleneck. Each level is held by its inflow upstream of the TPM, and else by its outflow.
it.each([
  ["--pin T1.level=F1", "F0"],
  ["--forbid T3.level=F2 --forbid T2.level=F1", "F1"],
  ["--from at-F2 --rank-by changes --upsets none", "F2"],
])("the next step of design %s runs and exports the design that it listed first", (flags, tpm) => {
  const [cwd, file] = [scratchFolder(), "my plant.yaml"];
  writeFileSync(join(cwd, file), readFileSync(problemPath("three-tanks")));
  const { stdout } = runCli(["design", file, ...flags.split(" ")], { cwd });
  expect(stdout).toContain(`set the throughput at ${tpm} `);
  const [command, ...words] = stdout
    .split("plantwide ")
    .at(-1)
    .match(/"[^"]*"|\S+/g)
    .map((word) => word.replaceAll('"', ""));
  expect(JSON.parse(runCli([command, ...words, "--json"], { cwd }).stdout).summary.tpm).toBe(tpm);
  expect(runCli(["export", ...words, "--to", "svg", "-o", "-"], { cwd }).stdout).toContain(`The TPM is ${tpm}.`);
});

it("gives the next step as node runs it in a clone, where the command may not be installed", () => {
  const args = ["design", problemPath("flash"), "--out", scratchFolder()];
  expect(runCli(args, { cwd: join(cliPath(), "..", "..", "..") }).stdout).toContain(" node dist/cli/main.js simulate ");
});

it.each([
  ["--structure at-feed --pin T1.level=F1", /cannot be used with/],
  ["--pin T1.level=F1 --pin T1.level=F0", /pinned to two valves/],
  ["--forbid T1.level=F9", /F9/],
])("simulate refuses %s", (flags, message) => {
  const { status, stderr } = runCli(["simulate", problemPath("three-tanks"), ...flags.split(" ")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it("gives no long loop a bare cost of 0", () => {
  const input = `
components: [A, B]
units: { R: { type: flash, vapor: [A, B], liquid: [A, B] }, T: { type: tank } }
streams:
  F: { to: R, flow: 10, composition: { A: 0.5, B: 0.5 } }
  V: { from: R.vapor, flow: 5 }
  L: { from: R.liquid, to: T }
  P: { from: T }`;
  const flags = ["design", "-", "--long-loops", "1", "--all", "--upsets", "none"];
  const { designs } = JSON.parse(runCli([...flags, "--json"], { input }).stdout);
  const uncosted = designs.filter(({ details }) => details.longLoops.some(({ cost }) => cost === 0));
  expect(uncosted.length).toBeGreaterThan(0);
  expect(runCli(flags, { input }).stdout.match(/ \+ unknown/g)).toHaveLength(uncosted.length);
});

it.each([
  ["design", /Tunings/],
  ["check", /rule: /],
  ["compare", /Selectors/],
])("%s leaves its details to --verbose", (command, detail) => {
  const [brief, verbose] = [[], ["--verbose"]].map(
    (flags) => runCli([command, problemPath("three-tanks"), ...flags]).stdout,
  );
  expect(brief).not.toMatch(detail);
  expect(verbose).toMatch(detail);
});

it("check shows a failure with its margin and basis, and exits with 1 for it only with --strict", () => {
  const { status, stdout, cwd } = onBoiler("check", "--structure", "on-blowdown", "--out", "out");
  // The blowdown's 2 t/h is a fifth of the 10 t/h more steam.
  expect(oneLine(stdout)).toMatch(
    /Would it run\? NO\..*steam \+10%\. At 0\.2 times that upset, blowdown shuts \(proved/,
  );
  expect(readFileSync(join(cwd, "out", "upsets.csv"), "utf8")).toContain(
    "on-blowdown,fails,true,steam +10%,0.2,balances,",
  );
  expect(status).toBe(0);
  expect(["on-blowdown", "usual"].map((name) => onBoiler("check", "--structure", name, "--strict").status)).toEqual([
    1, 0,
  ]);
});

it("says first that no design holds, and with --upsets none judges none", () => {
  expect(onBoiler("design", "--tpm", "feedwater").stdout).toMatch(/^! No design holds/);
  expect(onBoiler("design", "--tpm", "feedwater", "--upsets", "none").stdout).not.toMatch(/upset\b|Would it run/);
  expect(onBoiler("compare", "--upsets", "none", "--json").stdout).not.toMatch(/operability/i);
  expect(onBoiler("design", "--upsets", "some").status).toBe(2);
});

it("sets the rate by the ore and not by its dilution water, and says first where only size decides", () => {
  expect(designOfTable(DILUTED_ORE)).toMatch(/^Best design for table: set the throughput at ore /);
  expect(designOfTable(DILUTED_ORE.replace("dilution water", "S2"))).toMatch(
    /^! S2 is taken as the main feed only.*"mainFeed: S2"/,
  );
});
