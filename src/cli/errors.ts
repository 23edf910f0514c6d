/** How a failed command ends. */
import { CommanderError } from "commander";
import { InputError, NoDesignError, type Problem } from "../plant/problem.js";
import { jsonText, note, print } from "./terminal.js";

const BAD_INPUT = 2;
/** Kept apart from 1, which is a verdict on the plant. */
const INTERNAL_FAULT = 3;

interface Source {
  file: string;
  locate?: (problems: Problem[]) => Problem[];
}

let source: Source | undefined;

/** Names the file that any later InputError is about. A process reads one. */
export function setErrorSource(current: Source | undefined): void {
  source = current;
}

export function fail(error: unknown, json: boolean): void {
  if (error instanceof CommanderError) {
    // Commander has printed its message, or the help.
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
    const cause = error.code === "commander.help" ? "No command was given." : error.message.replace(/^error: /, "");
    if (json && error.exitCode !== 0) print(jsonText({ errors: [{ cause, remedy: "Add --help to see the usage." }] }));
    return;
  }
  const isInput = error instanceof InputError;
  process.exitCode = error instanceof NoDesignError ? 1 : isInput ? BAD_INPUT : INTERNAL_FAULT;
  const problems = isInput ? (source?.locate?.(error.problems) ?? error.problems) : [internalFault(error)];
  const file = isInput ? source?.file : undefined;
  for (const { line, cause, remedy } of problems)
    note(`${file ?? "plantwide"}${line ? `:${line}` : ""}: ${cause} ${remedy}`);
  if (!isInput && process.env.PLANTWIDE_DEBUG) console.error(error);
  if (!json) return;
  const errors = problems.map(({ line, column, path, cause, remedy }) => ({ file, line, column, path, cause, remedy }));
  print(jsonText({ errors }));
}

function internalFault(error: unknown): Problem {
  return {
    cause: `Internal fault: ${error instanceof Error ? error.message : String(error)}.`,
    remedy: "Please report it with the input; PLANTWIDE_DEBUG=1 shows where it arose.",
  };
}

const REASONS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ["there is no such file or folder", "Check the path."],
  EISDIR: ["it is a folder", "Name a file."],
  ENOTDIR: ["part of the path is a file, not a folder", "Check the path."],
  EEXIST: ["a file is in the way", "Choose another path."],
  EACCES: ["permission is denied", "Check the permissions, or choose another path."],
  EPERM: ["permission is denied", "Check the permissions, and close any program that has it open."],
  EBUSY: ["it is in use", "Close the program that has it open."],
  EROFS: ["the disk is read-only", "Choose another path."],
  ENOSPC: ["the disk is full", "Free some space, or choose another path."],
  EDQUOT: ["the disk quota is used up", "Free some space, or choose another path."],
  EFBIG: ["it is larger than the system allows", "Raise the limit on file size, or choose another path."],
  ENAMETOOLONG: ["the name is too long", "Use a shorter one."],
};

/** A system error in plain words. Any other error is returned as it is. */
export function fileError(error: unknown, verb: "read" | "write", path: string): unknown {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === undefined) return error;
  const [cause, remedy] = REASONS[code] ?? [`the system reports ${code}`, "Check the path."];
  return new InputError([{ cause: `Cannot ${verb} ${path}: ${cause}.`, remedy }]);
}
