import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../../support/cli.js";
import { specOf } from "./support.js";

const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
const PLANT = "units: { T: }\nstreams: { a: { to: T } }\n";

const reader = join(scratchFolder(), "reader.cjs");
beforeAll(() => {
  const contents = `import { readSpec } from "./src/plant/load.ts";
    try { readSpec(require("node:fs").readFileSync(0)); }
    catch (error) { console.log(error.name, error.problems.at(-1).cause); }`;
  buildSync({ stdin: { contents, resolveDir: process.cwd() }, bundle: true, platform: "node", outfile: reader });
});

test.each([
  ["size", () => `#${"x".repeat(2 ** 24)}`, /larger than 16 MB/],
  ["brackets", () => "[".repeat(100_000), /nested more than 64/],
  ["dashes", () => "- ".repeat(100_000), /nested more than 64/],
  ["indents", () => lines(1000, (i) => `${" ".repeat(i)}a:`), /nested more than 64/],
  ["values", () => `units: [${"1,".repeat(5e6)}]`, /too many values/],
  [
    "aliases of aliases",
    () => `a0: &a0 [x]\n${lines(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)}`,
    /too many values/,
  ],
  ["aliases of long text", () => `a: &a ${"x".repeat(1e6)}\nb: [${"*a, ".repeat(1000)}]`, /too many values/],
  ["an alias of itself", () => "units: &a { T: *a }\nstreams: { a: { to: T } }", /no anchor/],
  ["a long name", () => `${PLANT}name: ${"x".repeat(1e6)}`, /longer than 1000/],
  ["faults", () => PLANT + lines(100_000, (i) => `key${i}: 1`), /stops at 10000/],
  ["syntax errors", () => `a: [${",".repeat(1e6)}]`, /not valid YAML/],
  ["stray brackets", () => "]\n".repeat(200_000), /not valid YAML/],
])("too much is refused within 512 MB and a minute: %s", (_, text, cause) => {
  const options = { input: text(), encoding: "utf8", timeout: 60_000 };
  const { stdout } = spawnSync(process.execPath, ["--max-old-space-size=512", reader], options);
  expect(stdout).toMatch(new RegExp(`^InputError .*${cause.source}`));
});

test.each(["", "---\n"])("10,000 units are within the limits (%j)", (start) => {
  const units = lines(10_000, (i) => `  T${i}: { type: tank, volume: 10 m3 }`);
  const streams = lines(15_000, (i) => `  F${i}: { from: T${i % 10_000}, to: T${(i + 1) % 10_000}, flow: 1, max: 2 }`);
  expect(specOf(`${start}units:\n${units}streams:\n${streams}`).streams).toHaveLength(15_000);
});
