import { lstatSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../plant/problem.js";
import { fileError } from "./errors.js";
import { nonEmpty } from "./options.js";
import { jsonText, print } from "./terminal.js";

export function register(program: Command): void {
  program
    .command("init")
    .description("write a commented starter plant, or a stream table for a .csv or .tsv path")
    .argument("[path]", "the file or folder to write to, or - for standard output", nonEmpty, "plant.yaml")
    .option("--force", "overwrite the file if it exists")
    .option("--table", "write a stream table (default path: plant.csv)")
    .action(async (path: string, options: { force?: boolean; table?: boolean }, command: Command) => {
      const isTable = options.table || /\.[ct]sv$/i.test(path);
      if (/\.xlsx?$/i.test(path) || (isTable && /\.(ya?ml|json)$/i.test(command.args[0] ?? ""))) {
        throw new InputError([{ cause: "A stream table is written as CSV or TSV.", remedy: "Give a .csv path." }]);
      }
      const starter = isTable
        ? (await import("../formats/import/table/template.js")).tableTemplate(/\.tsv$/i.test(path) ? "\t" : ",")
        : (await import("./starter.js")).STARTER;
      if (path === "-") return print(starter);
      const name = isTable ? "plant.csv" : "plant.yaml";
      const file = targetOf(command.args[0] ?? name, options.force ?? false, name);
      const { writeFiles } = await import("./write.js");
      await writeFiles([[file, file.toLowerCase().endsWith(".json") ? await asJson(starter) : starter]]);
      print(`Wrote ${file}. Edit it, then run: plantwide design ${/\s/.test(file) ? `"${file}"` : file}`);
    });
}

/** The file to write: `name` where the path is a folder. One that exists is refused unless forced. */
export function targetOf(path: string, force: boolean, name: string): string {
  try {
    const isFolder = /[/\\]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const file = isFolder ? join(path, name) : path;
    if (force || !lstatSync(file, { throwIfNoEntry: false })) return file;
    throw new InputError([{ cause: `${file} already exists.`, remedy: "Give another path, or add --force." }]);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

async function asJson(text: string): Promise<string> {
  const { default: yaml } = await import("yaml");
  return jsonText(yaml.parse(text));
}
