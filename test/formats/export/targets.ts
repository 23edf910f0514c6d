/** Runs an export in its own tool, and returns the columns by name. */
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { scratchFolder } from "../../support/cli.js";
import { python } from "../../support/python.js";

const starts = (command, ...args) => !spawnSync(command, args).error;

export function inFolder(name, content) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), content);
  return {
    cwd,
    run: (command, ...args) =>
      execFileSync(command, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 27, stdio: "pipe" }),
  };
}

export function columns(csv, header) {
  const rows = Papa.parse(csv.replaceAll("\r\n", "\n").trimEnd(), { delimiter: ",", newline: "\n" }).data;
  const names = header ?? rows.shift().map((name) => name.replace(/^'/, ""));
  return new Map(names.map((name, at) => [name, rows.map((row) => Number(row[at]))]));
}

/**
 * Simulates the file's model in OpenModelica, as its `experiment` annotation says, with no library. Returns its outputs
 * at the given times, under the names of `series`. A warning counts as a failure.
 */
export function modelica(content, { time, series }) {
  const [model, name] = /^model (\w+).*/ms.exec(content);
  const outputs = [...model.matchAll(/^ *output Real (\w+)/gm)].map(([, output]) => output);
  const { cwd, run } = inFolder("plant.mo", content);
  // conda-forge's build remembers a C compiler that only its build machine had.
  const script = `setCompiler("cc"); loadFile("plant.mo"); getErrorString();
simulate(${name}, fileNamePrefix = "run", cflags = "-O0 -pipe"); getErrorString();
readSimulationResult("run_res.mat", {time, ${outputs}});`;
  writeFileSync(join(cwd, "run.mos"), script);
  const log = run("omc", "run.mos");
  if (!log.includes("simulation finished successfully") || /warning|error/i.test(log)) throw new Error(log);
  const [times, ...values] = JSON.parse(log.slice(log.indexOf("{{")).replaceAll("{", "[").replaceAll("}", "]"));
  // An event has a row before it and one after.
  const rows = time.map((t) => times.findLastIndex((other) => Math.abs(other - t) < 1e-7 * time.at(-1)));
  const named = Object.keys(series).map((label, at) => [label, rows.map((row) => values[at][row])]);
  return new Map([["time", time.filter((_, at) => rows[at] >= 0)], ...named]);
}

export const TARGETS = {
  python: {
    needs: "Python with SciPy",
    present: Boolean(python),
    run: (content) => columns(inFolder("plant.py", content).run(python, "plant.py")),
  },
  octave: {
    needs: "Octave",
    present: starts("octave", "--version"),
    run: (content) =>
      columns(inFolder("plant.m", content).run("octave", "--quiet", "--no-history", "--norc", "plant.m")),
  },
  modelica: {
    needs: "OpenModelica's omc, and a C compiler",
    present: starts("omc", "--version") && starts("cc", "--version"),
    run: modelica,
  },
};
