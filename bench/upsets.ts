/**
 * How often the simulator bears out the judge of operability, on every example and on random reacting plants.
 * `npx tsx bench/upsets.ts [plants] [seed]`
 */
import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { failureInRun } from "../src/commands/trial-runs.js";
import { aligned } from "../src/report/layout.js";
import { outcomeText } from "../src/report/simulation.js";
import { keyOf, problemText } from "../test/support/plants.js";
import { recyclePlants } from "../test/support/recycle-plants.js";
import { causeOf, structuresOf, upsetRuns } from "../test/support/upset-runs.js";

/** Of each ranking, with and without the upsets and the trial runs. */
const DESIGNS = 3;
const [plants = 60, seed = 5000] = process.argv.slice(2).map(Number);

const share = (agreed: boolean[]): string => `${agreed.filter(Boolean).length} of ${agreed.length}`;

async function rowOf(title: string, files: [name: string, file: object][]): Promise<string[]> {
  const [holding, caught, designs, failing]: boolean[][] = [[], [], [], []];
  for (const [name, file] of files) {
    const { plant, structures, listed } = await structuresOf(file, DESIGNS);
    for (const [label, structure] of structures) {
      const { status, runs, operability } = upsetRuns(plant, structure);
      const agreed = runs.map(({ settles }) => settles === (status === "holds"));
      const isBorneOut = agreed.every(Boolean);
      if (status === "holds") holding.push(isBorneOut);
      else failing.push(...agreed);
      if (listed.some((each) => each.operability?.status === "holds" && keyOf(each) === keyOf(structure)))
        designs.push(isBorneOut);
      const isCaught = !isBorneOut && (await failureInRun(plant, structure, operability)) !== undefined;
      if (status === "holds" && !isBorneOut) caught.push(isCaught);
      for (const run of runs.filter((_, at) => !agreed[at] && !isCaught))
        console.log(`${name}, ${label} ${status}; ${run.name}: ${outcomeText(run.result)} Cause: ${causeOf(run)}.`);
    }
  }
  return [title, ...[holding, caught, designs, failing].map(share)];
}

const examples = readdirSync(new URL("../problems", import.meta.url))
  .filter((name) => name.endsWith(".yaml"))
  .map((name): [string, object] => [name, parse(problemText(name.slice(0, -5)), { merge: true })]);
const random = recyclePlants(seed, plants).map((file, at): [string, object] => [`plant ${at}`, file]);
const rows = [await rowOf("Examples", examples), await rowOf(`${plants} random plants`, random)];
console.log(
  aligned([
    ["", "Hold, and always settle", "The rest: caught", "Listed designs that settle", "Fail, and do not settle"],
    ...rows,
  ]).join("\n"),
);
