import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { chain } from "../../bench/plants.js";
import { compare, design, loadPlant } from "../../src/index.js";
import { cliPath, problemPath, runCli } from "../support/cli.js";

const input = JSON.stringify(chain(60));
const afterPolls = (polls) => () => polls-- <= 0;

test("a search that runs out of time with nothing found does not claim that there is no design", () => {
  for (const command of ["design", "compare"]) {
    const { status, stdout, stderr } = runCli([command, "-", "--json", "--time-limit", "0.001"], { input });
    const { complete, findings = [], notes } = JSON.parse(stdout);
    expect([status, complete, findings]).toEqual([124, false, []]);
    expect(notes.join()).toMatch(/stopped early/);
    expect(stderr).toBe("The time limit is reached; the results are incomplete.\n");
  }
});

test("a time limit that is not reached changes nothing, and a bad one is refused", () => {
  const run = (...flags) => runCli(["design", problemPath("three-tanks"), "--json", ...flags]);
  const { status, stdout, stderr } = run("--time-limit", "600");
  expect([status, stdout, stderr]).toEqual([0, run().stdout, ""]);
  for (const limit of ["0", "soon", "Infinity"]) expect(run("--time-limit", limit).status).toBe(2);
});

// On Windows, one process cannot send Ctrl-C to another.
test.skipIf(process.platform === "win32")(
  "a terminal shows progress, and Ctrl-C gives what has been found",
  async () => {
    const asTerminal = "data:text/javascript,process.stderr.isTTY=true";
    const child = spawn(process.execPath, [
      "--import",
      asTerminal,
      cliPath(),
      "design",
      "-",
      "--json",
      "--top",
      "99999",
    ]);
    child.stdin.end(input);
    let [stdout, stderr] = ["", ""];
    child.stdout.on("data", (chunk) => {
      stdout += chunk;
    });
    child.stderr.on("data", (chunk) => {
      stderr += chunk;
      if (/designs found: [1-9]/.test(stderr) && !child.killed) child.kill("SIGINT");
    });
    const [status] = await once(child, "close");
    const { complete, designs } = JSON.parse(stdout);
    expect([status, complete]).toEqual([130, false]);
    expect(stderr).toMatch(/Interrupted; the results are incomplete.\n$/);
    const [best] = (await design(loadPlant(input), { top: 1 })).designs;
    expect(designs[0].loops).toEqual(best.loops);
  },
);

test("wherever a search is stopped, it is marked so and lists only what it has settled", async () => {
  const plant = loadPlant(JSON.stringify(chain(8)));
  const [whole, located] = [await design(plant), await compare(plant)];
  expect(located.complete).toBe(true);
  for (const polls of [0, 3, 8, 12, 20, 30]) {
    const { designs } = await design(plant, { shouldStop: afterPolls(polls) });
    expect(designs.map(({ loops }) => loops)).toEqual(whole.designs.slice(0, designs.length).map(({ loops }) => loops));
    const both = await design(plant, { top: 2, bidirectional: true, shouldStop: afterPolls(polls) });
    expect(both.notes.join()).toMatch(/stopped/);
    const { complete, ruledOut } = await compare(plant, { shouldStop: afterPolls(polls) });
    expect(complete).toBe(false);
    expect(located.ruledOut).toEqual(expect.arrayContaining(ruledOut));
  }
});
