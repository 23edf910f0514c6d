/** The benchmark of docs/speed.md: `npm run bench` runs every row, and `npm run bench -- NAME...` some of them. */
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleCli, root } from "../scripts/bundle-cli.mjs";
import type { Design } from "../src/design/result.js";
import { cached } from "../src/math/collections.js";
import { median, medianOf, runnerIn, type Usage } from "./measure.js";
import { chain, mesh, type PlantData, reacting } from "./plants.js";
import { againstScipy } from "./simulation.js";

const folder = mkdtempSync(join(tmpdir(), "plantwide-bench-"));
const runner = runnerIn(folder);
const measured = new Map<string, Usage>();

function fileOf(plant: PlantData): string {
  writeFileSync(join(folder, `${plant.name}.json`), JSON.stringify(plant));
  return `${plant.name}.json`;
}

const plantwide = (args: string[], runs = 3): Usage =>
  cached(measured, args.join(" "), () => medianOf(runs, () => runner.node("dist/cli/main.js", ...args)));

const designsOf = ({ output }: Usage): Design[] => JSON.parse(output).designs;
const tpmOf = ({ bottlenecks }: PlantData): string => bottlenecks[0].stream;

function tenBest(plant: PlantData, flags: string[] = [], runs = 3): Usage {
  const usage = plantwide(["design", fileOf(plant), "--json", ...flags], runs);
  if (designsOf(usage)?.length !== 10) throw new Error(`There are not ten designs for ${plant.name}.`);
  return usage;
}

const withTpm = (plant: PlantData, runs = 3): Usage => tenBest(plant, ["--tpm", tpmOf(plant)], runs);

function show(work: string, { wall, cpu, megabytes }: Usage): void {
  const figures = [`${wall.toFixed(2)} s`, `${cpu.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`];
  console.log(`  ${work.padEnd(56)}${figures.map((figure) => figure.padStart(10)).join("")}`);
}

function showRatio(what: string, top: Usage, bottom: Usage, goal: string): void {
  const ratios = [top.wall / bottom.wall, top.cpu / bottom.cpu].map((ratio) => `${ratio.toFixed(1)} x`.padStart(10));
  console.log(`  ${what.padEnd(56)}${ratios.join("")}${goal && `    goal: ${goal}`}`);
}

function againstBaseline(plant: PlantData): void {
  // The baseline runs for a minute, in which a shared machine's speed drifts. So the short runs come before and after it.
  const args = ["dist/cli/main.js", "design", fileOf(plant), "--json", "--tpm", tpmOf(plant)];
  const fiveRuns = (): Usage[] => Array.from({ length: 5 }, () => runner.node(...args));
  const before = fiveRuns();
  const plain = runner.node("baseline.mjs", fileOf(plant), tpmOf(plant));
  const own = median([...before, ...fiveRuns()]);
  show(`${plant.name}: ten best, TPM given`, own);
  show(`the baseline, in ${JSON.parse(plain.output).solves} solves`, plain);
  const scores = (usage: Usage): string =>
    designsOf(usage)
      .map((design) => [design.saturationConflicts, design.longLoopCost, design.bufferTime?.toFixed(6)])
      .join("; ");
  if (scores(own) !== scores(plain)) throw new Error(`The scores differ:\n${scores(own)}\n${scores(plain)}`);
  showRatio("baseline / plantwide, with the same ten scores", plain, own, "50 or more");
}

const ROWS: Record<string, () => void> = {
  baseline: () => againstBaseline(chain(1000)),
  "any-tpm"() {
    const free = tenBest(chain(1000));
    show("chain-1000: ten best over all TPMs", free);
    showRatio("all TPMs / TPM given", free, withTpm(chain(1000)), "3 or less");
  },
  large() {
    const [small, large] = [withTpm(chain(1000)), withTpm(chain(10_000), 1)];
    show("chain-1000: ten best, TPM given", small);
    show("chain-10000: ten best, TPM given", large);
    showRatio("10,000 / 1,000", large, small, "15 or less, in under 1 GB");
    show("chain-10000: ten best over all TPMs", tenBest(chain(10_000), [], 1));
  },
  reacting() {
    const plant = reacting(5);
    show("50 units, 21 components, bottleneck in a recycle", tenBest(plant));
    show("the same with no bottleneck", tenBest({ ...plant, name: "reacting-free", bottlenecks: [] }));
  },
  "tennessee-eastman"() {
    const args = ["design", join(root, "problems", "tennessee-eastman.yaml"), "--json"];
    const [ten, many] = [plantwide(args), plantwide([...args, "--top", "300", "--long-loops", "2"], 1)];
    if (designsOf(many)?.length !== 300) throw new Error("There are not 300 designs for Tennessee Eastman.");
    show("tennessee-eastman: ten best", ten);
    show("tennessee-eastman: --top 300 --long-loops 2", many);
    showRatio("300 with long loops / ten best", many, ten, "20 or less");
  },
  start() {
    const empty = medianOf(15, () => runner.node("--eval", ""));
    const own = plantwide(["design", join(root, "problems", "three-tanks.yaml"), "--json"], 15);
    show("three-tanks, with --json", own);
    show("an empty Node process", empty);
    showRatio("three-tanks / empty", own, empty, "6 or less");
  },
  simulation() {
    if (spawnSync("python3", ["-c", "import scipy"]).status !== 0) return console.log("  Skipped: it needs SciPy.");
    // A step grows from tank to tank along a line of 100, until valves saturate and SciPy all but stalls.
    const plant = mesh(10, 10);
    const [{ tpm, loops, ratios }] = designsOf(withTpm(plant, 1));
    const file = fileOf({ ...plant, name: "simulated", structures: { best: { tpm, loops, ratios } } });
    const own = plantwide(["simulate", file, "--structure", "best", "--json"]);
    const script = plantwide(["export", file, "--structure", "best", "--to", "python", "-o", "-"], 1).output;
    const { scipy, accuracy } = againstScipy(runner, folder, script, own);
    show("mesh-10x10: simulate the best design", own);
    show("SciPy on the exported script", scipy);
    showRatio("SciPy / plantwide", scipy, own, `10 or more (${accuracy})`);
  },
  meshes() {
    for (const plant of [mesh(25, 4), mesh(10, 10), { ...chain(60, 15), name: "60-tanks-15-long-recycles" }])
      show(`${plant.name}: ten best over all TPMs`, tenBest(plant, [], 1));
    show("mesh-30x30: --all says how many", plantwide(["design", fileOf(mesh(30, 30)), "--all", "--json"]));
  },
  others() {
    for (const name of ["oil-and-gas", "pulp-mill", "tennessee-eastman"])
      show(`${name}: design, with all its files`, plantwide(["design", join(root, "problems", `${name}.yaml`)]));
    show("chain-100: ten best with --long-loops 1", tenBest(chain(100), ["--long-loops", "1"], 1));
    show("chain-100: compare", plantwide(["compare", fileOf(chain(100)), "--json"], 1));
  },
};

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS);
  const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown) throw new Error(`There is no row "${unknown}". Choose from ${Object.keys(ROWS).join(", ")}.`);
  copyFileSync(join(root, "package.json"), join(folder, "package.json"));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  await bundleCli(join(folder, "dist"));
  await build({ entryPoints: [join(root, "bench", "baseline.ts")], outfile: join(folder, "baseline.mjs") });

  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
  console.log(`${"".padEnd(58)}${["wall", "CPU", "peak"].map((title) => title.padStart(10)).join("")}`);
  for (const name of names) {
    console.log(`${name} (load ${loadavg()[0].toFixed(1)})`);
    ROWS[name]();
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
