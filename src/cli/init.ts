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
    .description("write a commented starter plant")
    .argument("[path]", "the file or folder to write to, or - for standard output", nonEmpty, "plant.yaml")
    .option("--force", "overwrite the file if it exists")
    .action(async (path: string, options: { force?: boolean }) => {
      const { STARTER } = await import("./starter.js");
      if (path === "-") return print(STARTER);
      const file = targetOf(path, options.force ?? false);
      const { writeFiles } = await import("./write.js");
      await writeFiles([[file, file.toLowerCase().endsWith(".json") ? await asJson(STARTER) : STARTER]]);
      print(`Wrote ${file}. Edit it, then run: plantwide design ${/\s/.test(file) ? `"${file}"` : file}`);
    });
}

function targetOf(path: string, force: boolean): string {
  try {
    const isFolder = /[/\\]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const file = isFolder ? join(path, "plant.yaml") : path;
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
