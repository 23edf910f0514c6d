import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.js";

const PLANT = "units:\n  T1: { type: tank }\nstreams:\n  a: { to: T1, flow: 1 }\n  b: { from: T1 }\n";

test("bad input is listed by file and line, and as one JSON document", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "bad.yaml"), PLANT.replace("tank", "tnak").replace("from: T1", "from: T11"));
  const { status, stdout, stderr } = runCli(["design", "bad.yaml", "--json"], { cwd });
  expect([status, readdirSync(cwd)]).toEqual([2, ["bad.yaml"]]);
  expect(stderr).toBe(
    'bad.yaml:2: units.T1.type cannot be "tnak". Did you mean "tank"?\n' +
      'bad.yaml:5: There is no unit "T11". Did you mean "T1"?\n',
  );
  expect(JSON.parse(stdout).errors).toMatchObject([
    { file: "bad.yaml", line: 2, column: 9, path: ["units", "T1", "type"] },
    { line: 5, remedy: 'Did you mean "T1"?' },
  ]);
});

test("a fault found after reading has its line too", () => {
  const input = PLANT.replace("from: T1", "from: T1, flow: 2");
  expect(runCli(["design", "-"], { input })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^<stdin>:[45]: /),
  });
});

test.each([
  ["absent.yaml", /^plantwide: Cannot read absent.yaml: there is no such file/],
  [".", /it is a folder/],
])("%s cannot be read", (file, message) => {
  expect(runCli(["design", file])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("a plant's name cannot leave out/, or reach the terminal as a control code", () => {
  const { status, stdout, stderr, cwd } = runCli(["design", "-"], { input: `name: "../\\e[2J"\n${PLANT}` });
  expect([status, readdirSync(cwd), readdirSync(join(cwd, "out")).length]).toEqual([0, ["out"], 1]);
  expect(stdout + stderr).not.toContain("\x1b");
});

test("the starter and the manual's example can be designed", () => {
  const manual = readFileSync("docs/plant-file.md", "utf8").split(/```(?:yaml)?/)[1];
  for (const input of [runCli(["init", "-"]).stdout, manual]) {
    expect(JSON.parse(runCli(["design", "-", "--json"], { input }).stdout).designs[0].tpm).toBe("charge");
  }
});
