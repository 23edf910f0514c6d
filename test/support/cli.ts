import { spawnSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";

/** The built command's script. */
export function cliPath() {
  const { folder, error } = inject("cli");
  if (error) throw new Error(`The command did not build: ${error}`);
  return join(folder, "dist", "cli", "main.js");
}

/** A new empty folder, removed when the test run ends. */
export function scratchFolder() {
  return mkdtempSync(join(inject("cli").folder, "scratch-"));
}

/** The path of `problems/<name>.yaml`. */
export function problemPath(name) {
  return fileURLToPath(new URL(`../../problems/${name}.yaml`, import.meta.url));
}

/** Runs `plantwide ...args` as a process, in a new scratch folder unless `cwd` is given. */
export function runCli(args, { cwd = scratchFolder(), input = "", nodeFlags = [], timeout = 120_000 } = {}) {
  const options = { cwd, input, timeout, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, cliPath(), ...args], options);
  return { status, stdout, stderr, cwd };
}
