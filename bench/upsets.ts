/**
 * How often the simulator bears out the judge of operability, on every example and on random reacting plants.
 * `npx tsx bench/upsets.ts [plants] [seed]`
 */
import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { aligned } from "../src/report/layout.js";
import { outcomeText } from "../src/report/simulation.js";
import { problemText } from "../test/support/plants.js";
import { recyclePlants } from "../test/support/recycle-plants.js";
import { causeOf, structuresOf, upsetRuns } from "../test/support/upset-runs.js";

/** Of each ranking, with and without the upsets. */
const DESIGNS = 1;
const [plants = 30, seed = 100] = process.argv.slice(2).map(Number);

const share = (agreed: boolean[]): string => `${agreed.filter(Boolean).length} of ${agreed.length}`;

async function rowOf(title: string, files: [name: string, file: object][]): Promise<string[]> {
  const [holding, runsOfHolding, failing]: boolean[][] = [[], [], []];
  for (const [name, file] of files) {
    const { plant, structures } = await structuresOf(file, DESIGNS);
    for (const [label, structure] of structures) {
      const { status, runs } = upsetRuns(plant, structure);
      const agreed = runs.map(({ settles }) => settles === (status === "holds"));
      if (status === "holds") {
        holding.push(agreed.every(Boolean));
        runsOfHolding.push(...agreed);
      } else failing.push(...agreed);
      for (const run of runs.filter((_, at) => !agreed[at]))
        console.log(`${name}, ${label} ${status}; ${run.name}: ${outcomeText(run.result)} Cause: ${causeOf(run)}.`);
    }
  }
  return [title, share(holding), share(runsOfHolding), share(failing)];
}

const examples = readdirSync(new URL("../problems", import.meta.url))
  .filter((name) => name.endsWith(".yaml"))
  .map((name): [string, object] => [name, parse(problemText(name.slice(0, -5)), { merge: true })]);
const random = recyclePlants(seed, plants).map((file, at): [string, object] => [`plant ${at}`, file]);
const rows = [await rowOf("Examples", examples), await rowOf(`${plants} random plants`, random)];
console.log(
  aligned([["", "Hold, and always settle", "Their runs that settle", "Fail, and do not settle"], ...rows]).join("\n"),
);
