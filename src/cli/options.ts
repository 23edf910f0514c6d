/** Arguments and options that commands share. */

import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { RankingOptions } from "../commands/design.js";

export interface OutputOptions {
  json?: boolean;
  out?: string;
  verbose?: boolean;
}

export const upsetsOption = (): Option =>
  new Option("--upsets <none>", "rank by structure alone, without trying the standard upsets").choices(["none"]);

export function nonEmpty(text: string): string {
  if (text === "") throw new InvalidArgumentError("It is empty.");
  return text;
}

/** A parser for an option that counts something. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

/** A parser for an option that is a length of time. `wanted` completes the sentence that asks for another value. */
function positiveNumber(wanted: string): (text: string) => number {
  return (text) => {
    if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
    throw new InvalidArgumentError(`Give ${wanted}.`);
  };
}

export const timeLimitOption = (): Option =>
  new Option("--time-limit <seconds>", "stop searching after this long, and report what has been found").argParser(
    positiveNumber("a number of seconds above zero"),
  );

function pairingOf(text: string): [variable: string, valve: string] {
  const at = text.indexOf("=");
  if (at > 0 && at < text.length - 1) return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
  throw new InvalidArgumentError("Write it as VARIABLE=VALVE, such as T1.level=F0.");
}

function pinned(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [variable, valve] = pairingOf(text);
  if (!Object.hasOwn(earlier, variable) || earlier[variable] === valve) return { ...earlier, [variable]: valve };
  throw new InvalidArgumentError(`${variable} is pinned to two valves. Keep one --pin for it.`);
}

function forbidden(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [variable, valve] = pairingOf(text);
  return { ...earlier, [variable]: [...(Object.hasOwn(earlier, variable) ? earlier[variable] : []), valve] };
}

/** The options that decide which design has which rank. */
export const withRankingOptions = (command: Command): Command =>
  command
    .option("--tpm <name>", "set the throughput at this stream or input")
    .option("--long-loops <n>", "allow up to n long loops (default: 0)", wholeNumber(0))
    .option("--pin <variable=valve>", "require this pairing; may be repeated", pinned)
    .option("--forbid <variable=valve>", "rule out this pairing; may be repeated", forbidden)
    .option(
      "--rank-by <criteria>",
      "put these first, separated by commas: saturationConflicts, longLoopCost, bufferTime, changes",
      (text) => text.split(",").map((name) => name.trim()),
    )
    .option("--from <structure>", "count the loops that differ from this structure; design also shows its retrofits")
    .option("--bidirectional", "give each inventory a high and a low controller, with min-selectors")
    .addOption(upsetsOption());

/** How `npm start` runs the command, for which it need not be installed. */
const IN_CLONE = "dist/cli/main.js";

/** The words that run another command on the same plant, with the same ranking. */
export function commandLine(command: string, file: string, options: RankingOptions = {}): string[] {
  const { tpm, longLoops, pin = {}, forbid = {}, rankBy, from, bidirectional, upsets } = options;
  const values = { "--tpm": tpm, "--long-loops": longLoops, "--rank-by": rankBy, "--from": from, "--upsets": upsets };
  return [
    ...(process.argv[1] === resolve(IN_CLONE) ? ["node", IN_CLONE] : ["plantwide"]),
    command,
    file === "-" ? "FILE" : file,
    ...Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)])),
    ...Object.entries(pin).flatMap(([variable, valve]) => ["--pin", `${variable}=${valve}`]),
    ...Object.entries(forbid).flatMap(([variable, valves]) =>
      valves.flatMap((by) => ["--forbid", `${variable}=${by}`]),
    ),
    ...(bidirectional ? ["--bidirectional"] : []),
  ];
}

/** The options that choose a structure and a scenario. */
export function withLoopOptions(command: Command): Command {
  const ofDesigns = ["design", "tpm", "longLoops", "pin", "forbid", "rankBy", "from", "upsets"];
  const splitRange = new Option(
    "--split-range <kind>",
    "as --bidirectional, with split range in place of two setpoints",
  );
  const upset = new Option("--upset <name>", 'one of the standard upsets that check lists, such as "FB +2%"');
  command
    .addOption(new Option("--structure <name>", "one of the plant file's structures").conflicts(ofDesigns))
    .option(
      "--design <rank>",
      "a design, by the rank that design gives it with the options below (default: 1)",
      wholeNumber(1),
    );
  return withRankingOptions(command)
    .addOption(splitRange.choices(["standard", "bias-update"]))
    .option(
      "--scenario <name>",
      "one of the plant file's scenarios (default: a throughput step, the worst upset and the bottlenecks)",
    )
    .addOption(upset.conflicts("scenario"))
    .option(
      "--interval <time>",
      "the time between recorded values (default: about a thousandth of the run)",
      positiveNumber("a number above zero, in the plant's time unit"),
    );
}
