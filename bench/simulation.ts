/** The simulator beside SciPy on the exported script, at equal accuracy. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { largest } from "../src/math/collections.js";
import type { Runner, Usage } from "./measure.js";

/** The script is timed at the loosest of these that makes it as accurate as the simulator. */
const TOLERANCES = ["1e-4", "1e-5", "1e-6", "1e-7", "1e-8"];
const REFERENCE = "1e-9";

type Series = Record<string, number[]>;

function seriesOf(csv: string): Series {
  const [names, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(names.map((name, at) => [name, rows.map((row) => Number(row[at]))]));
}

/** The largest difference, as a share of the largest value of its series. */
function errorOf(series: Series, reference: Series): number {
  const errors = Object.entries(reference).map(([name, exact]) => {
    if (series[name]?.length !== exact.length) throw new Error(`The two runs do not record ${name} alike.`);
    return largest(exact.map((value, at) => Math.abs(series[name][at] - value))) / (largest(exact.map(Math.abs)) || 1);
  });
  return largest(errors);
}

export function againstScipy(
  runner: Runner,
  folder: string,
  script: string,
  own: Usage,
): { scipy: Usage; accuracy: string } {
  const scipyAt = (tolerance: string): Usage => {
    writeFileSync(join(folder, "model.py"), script.replace(/^TOLERANCE = .*$/m, `TOLERANCE = ${tolerance}`));
    return runner.python("model.py");
  };
  const reference = seriesOf(scipyAt(REFERENCE).output);
  const { time, series } = JSON.parse(own.output);
  const ownError = errorOf({ time, ...series }, reference);
  for (const tolerance of TOLERANCES) {
    const scipy = scipyAt(tolerance);
    const error = errorOf(seriesOf(scipy.output), reference);
    if (error > ownError && tolerance !== TOLERANCES.at(-1)) continue;
    const accuracy = `error ${ownError.toExponential(1)}; SciPy's ${error.toExponential(1)} at tolerance ${tolerance}`;
    return { scipy: scipy, accuracy };
  }
  throw new Error("No tolerance was tried.");
}
