/** Writes result files all or not at all. */
import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { constants } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "../plant/problem.js";
import { forSpreadsheet } from "../report/csv.js";
import { fileError, setErrorSource } from "./errors.js";
import { faultOnWindows } from "./file-names.js";

const WINDOWS = process.platform === "win32";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Each file is written beside its place, and they are renamed only when all are there, so a failure leaves earlier
 * results whole. An interrupt waits for the end.
 */
export async function writeFiles(files: [path: string, content: string][]): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    replaceAll(files.map(([path, content]) => [path, /\.csv$/i.test(path) ? forSpreadsheet(content) : content]));
  } finally {
    // Signals are delivered in the event loop's poll phase, and two turns are sure to pass one.
    await nextTurn();
    await nextTurn();
    for (const signal of SIGNALS) process.off(signal, hold);
    if (received && process.listenerCount(received) === 0) endBy(received);
  }
}

/** Windows cannot send a signal: its stand-in ends a process with status 1, which here is a verdict on the plant. */
function endBy(signal: NodeJS.Signals): void {
  if (WINDOWS) process.exit(128 + constants.signals[signal]);
  process.kill(process.pid, signal);
}

function replaceAll(files: [string, string][]): void {
  const staged: { temporary: string; target: string }[] = [];
  const madeFolders: string[] = [];
  let current = "";
  try {
    for (const [path, content] of files) {
      current = path;
      const fault = WINDOWS && faultOnWindows(path);
      if (fault) throw new InputError([{ cause: `Cannot write ${path}: ${fault}.`, remedy: "Choose another path." }]);
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) {
        // A pipe or device cannot be replaced; a folder fails here, before anything is renamed.
        writeFileSync(path, content);
        continue;
      }
      if (existing) refuseLocked(path);
      const target = existing ? realpathSync(path) : resolve(path);
      makeFolder(dirname(target), madeFolders);
      const temporary = join(dirname(target), `.plantwide-${process.pid}-${staged.length}.tmp`);
      staged.push({ temporary, target });
      rmSync(temporary, { force: true });
      writeFileSync(temporary, content, { flag: "wx", mode: existing?.mode });
    }
    for (const { temporary, target } of staged) {
      current = target;
      renameSync(temporary, target);
    }
  } catch (error) {
    try {
      for (const { temporary } of staged) rmSync(temporary, { force: true });
      for (const folder of madeFolders.reverse()) rmdirSync(folder);
    } catch {
      // The first failure is the one to report.
    }
    setErrorSource(undefined);
    throw fileError(error, "write", current);
  }
}

function makeFolder(folder: string, made: string[]): void {
  if (folder === dirname(folder) || statSync(folder, { throwIfNoEntry: false })) return;
  makeFolder(dirname(folder), made);
  // "recursive" lets another run make the same folder at the same moment.
  mkdirSync(folder, { recursive: true });
  made.push(folder);
}

/**
 * Windows cannot replace a file that is read-only, or that a program such as Excel has open. Finding that out at the
 * renaming would leave a mixture of old and new results.
 */
function refuseLocked(path: string): void {
  try {
    closeSync(openSync(path, "r+"));
  } catch (error) {
    if (/^(EBUSY|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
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
