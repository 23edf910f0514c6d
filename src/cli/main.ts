#!/usr/bin/env node
/** The command line: each command with its options. The code behind a command is loaded only when it runs. */
import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { EXPORT_EXTENSIONS } from "../report/export-formats.js";
import { fail } from "./errors.js";
import {
  nonEmpty,
  timeLimitOption,
  upsetsOption,
  wholeNumber,
  withLoopOptions,
  withRankingOptions,
} from "./options.js";
import { guardStreams, printable } from "./terminal.js";

const { version, description } = createRequire(import.meta.url)("../../package.json");
const program = new Command("plantwide")
  .description(description)
  .version(version)
  .exitOverride()
  .showHelpAfterError("Add --help to see the usage.")
  .configureOutput({ outputError: (text, write) => write(printable(text)) });

const plantCommand = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<file>", "the plant file, or - for standard input")
    .option("--json", "print one JSON document, and write no files unless --out is given")
    .option("--out <dir>", "the folder for the result files (default: out/<name>)", nonEmpty)
    .option("--verbose", "print every detail, and not only what fits a screen");

const SOLVERS = ["auto", "glpk", "lp-solver"];
withRankingOptions(plantCommand("design", "list the sound control structures of a plant, ranked and explained"))
  .option("--top <k>", "how many designs to list (default: 10)", wholeNumber(1))
  .addOption(new Option("--all", "list every design").conflicts("top"))
  .option("--verify", "simulate each listed design through a throughput step and the bottlenecks")
  .addOption(
    new Option("--solver <name>", "auto presolves and decomposes the ILP; the others solve it plainly").choices(
      SOLVERS,
    ),
  )
  .addOption(timeLimitOption())
  .action(async (file, flags) => (await import("./design.js")).run(file, flags));

plantCommand("check", "judge the control structures in a plant file")
  .option("--structure <name>", "judge only this one")
  .option("--strict", "exit with 1 also for a structure that fails its upsets, or is unstable")
  .action(async (file, flags) => (await import("./check.js")).run(file, flags));

plantCommand("compare", "compare the places to set the production rate, for fixed and bidirectional control")
  .option("--from <structure>", "show the retrofits of this structure, and how tightly each holds the bottleneck")
  .option("--tpm <name>", "where a retrofit is to set the throughput (default: at the bottleneck)")
  .addOption(upsetsOption())
  .addOption(timeLimitOption())
  .action(async (file, flags) => (await import("./compare.js")).run(file, flags));

plantCommand("optimize", "find the best steady state, its active constraints, and what else to hold").action(
  async (file, flags) => (await import("./optimize.js")).run(file, flags),
);

withLoopOptions(plantCommand("simulate", "run a structure or a design through a scenario")).action(
  async (file, flags) => (await import("./simulate.js")).run(file, flags),
);

const EXPORTS = Object.keys(EXPORT_EXTENSIONS);
withLoopOptions(plantCommand("export", "write a structure or a design for another simulator or a DCS"))
  .addOption(new Option("--to <format>", "the format (default: by the extension of --output)").choices(EXPORTS))
  .option("--controllers", "write only the control system, to close around your own model")
  .option("-o, --output <path>", "the file to write, or - for standard output", nonEmpty)
  .action(async (file, flags) => (await import("./export.js")).run(file, flags));

const IMPORTS = ["csv", "xlsx", "dwsim", "sfiles"];
program
  .command("import")
  .description("write a plant file from a stream table, a DWSIM flowsheet or an SFILES string")
  .argument("<file>", "a .csv, .tsv, .xlsx, .dwxmz, .dwxml or .sfiles file, or - for standard input")
  .option("-o, --output <path>", "the plant file to write, as YAML or .json (default: print it)", nonEmpty)
  .option("--out <dir>", "the folder to write <name>.yaml to", nonEmpty)
  .option("--force", "overwrite the plant file if it exists")
  .option("--units <file>", "a table of units to go with a stream table", nonEmpty)
  .addOption(new Option("--format <format>", "default: from the extension or content").choices(IMPORTS))
  .option("--json", "print the plant and the notes as one JSON document")
  .action(async (file, flags) => (await import("./import.js")).run(file, flags));

program
  .command("init")
  .description("write a commented starter plant, or a stream table for a .csv or .tsv path")
  .argument("[path]", "the file or folder to write to, or - for standard output (default: plant.yaml)", nonEmpty)
  .option("--force", "overwrite the file if it exists")
  .option("--table", "write a stream table (default path: plant.csv)")
  .action(async (path, flags) => (await import("./init.js")).run(path, flags));

guardStreams();
program.parseAsync().catch((error: unknown) => fail(error, process.argv.includes("--json")));
