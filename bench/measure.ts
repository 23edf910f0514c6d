/** Times whole processes. */
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Usage {
  /** In seconds. CPU time is user and system time over all threads. */
  wall: number;
  cpu: number;
  megabytes: number;
  output: string;
}

/** Each process reports its own usage on descriptor 3 as it ends. On Linux, maxRSS would count its parent's too. */
const NODE_REPORTER = `process.on("exit", () => {
  const fs = require("node:fs");
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const status = process.platform === "linux" ? fs.readFileSync("/proc/self/status", "utf8") : "";
  fs.writeSync(3, [(userCPUTime + systemCPUTime) / 1e6, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? maxRSS].join());
});`;

const PYTHON_REPORTER = `import os, re, runpy, sys, time
runpy.run_path(sys.argv[1], run_name="__main__")
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1] if sys.platform == "linux" else "NaN"
os.write(3, f"{time.process_time()},{peak}".encode())`;

export interface Runner {
  node(...args: string[]): Usage;
  python(script: string): Usage;
}

/** Runs in the folder. A process that fails is an error, unless its status is 2, which is a refusal. */
export function runnerIn(folder: string): Runner {
  const [reporter, outputFile] = [join(folder, "usage.cjs"), join(folder, "output.txt")];
  writeFileSync(reporter, NODE_REPORTER);
  const run = (command: string, args: string[]): Usage => {
    const descriptor = openSync(outputFile, "w");
    const start = performance.now();
    const { status, output, error } = spawnSync(command, args, {
      cwd: folder,
      stdio: ["ignore", descriptor, "pipe", "pipe"],
      encoding: "utf8",
      timeout: 600_000,
      // On matrices this small, more threads only slow NumPy down.
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    });
    const wall = (performance.now() - start) / 1000;
    closeSync(descriptor);
    if (status !== 0 && status !== 2) throw new Error(`${args.at(-1)} failed: ${error?.message ?? output[2]}`);
    const [cpu, kilobytes] = String(output[3]).split(",").map(Number);
    return { wall, cpu, megabytes: kilobytes / 1024, output: readFileSync(outputFile, "utf8") };
  };
  return {
    node: (...args) => run(process.execPath, ["--require", reporter, ...args]),
    python: (script) => run("python3", ["-c", PYTHON_REPORTER, script]),
  };
}

/** The run with the median wall time. */
export const median = (runs: Usage[]): Usage => runs.toSorted((a, b) => a.wall - b.wall)[runs.length >> 1];

export const medianOf = (count: number, run: () => Usage): Usage => median(Array.from({ length: count }, run));
