import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadPlant } from "../../src/plant/load.js";
import { runCli, scratchFolder } from "../support/cli.js";

test("--version and --help", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(runCli(["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(runCli(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("init") });
});

test.each([[[]], [["inti"]], [["init", "--froce"]], [["init", "a", "b"]]])("wrong usage exits with 2: %j", (args) => {
  expect(runCli(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/usage/i) });
});

describe("init", () => {
  test.each(["plant.yaml", "deep/er/mine.json"])("writes a plant that loads: %s", (path) => {
    const { status, cwd } = runCli(["init", path]);
    expect(status).toBe(0);
    // 60 m3/h of feed less 6 m3/h of gas.
    expect(loadPlant(readFileSync(join(cwd, path))).flowByName.get("product").nominal).toBeCloseTo(0.9, 9);
  });

  test("overwrites only with --force", () => {
    const cwd = scratchFolder();
    const file = join(cwd, "plant.yaml");
    writeFileSync(file, "mine");
    expect(runCli(["init"], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
    expect(readFileSync(file, "utf8")).toBe("mine");
    expect(runCli(["init", ".", "--force"], { cwd }).status).toBe(0);
    expect(readFileSync(file, "utf8")).toContain("streams:");
  });
});
