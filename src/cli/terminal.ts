/** Standard output and standard error. */

/** Control characters other than tab and line feed, and the marks that reorder or break a line. */
const UNSAFE = /(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out what a terminal would obey, since names come from files. JSON stays valid and keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function print(text: string): void {
  process.stdout.write(printable(text.endsWith("\n") ? text : `${text}\n`));
}

/** One line on standard error. */
export function note(line: string): void {
  process.stderr.write(`${printable(line).replaceAll("\n", "\\n")}\n`);
}

/** A reader that stops early, as `head` does, is no fault; any other failure to print is. */
export function guardStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    note(`plantwide: The output could not be written (${error.code}). Check the disk, and where the output goes.`);
    process.exit(2);
  });
}
