/** Long work: its progress on a terminal, and the early end of a search on --time-limit or Ctrl-C. */
import type { DesignOptions } from "../design/result.js";
import { note } from "./terminal.js";

export interface TimeLimit {
  timeLimit?: number;
}

/** Milliseconds before progress first shows, and between its updates. */
const PACE = { terminal: [1000, 200], log: [3000, 10_000] };
/** As a shell reports a command that Ctrl-C ended. */
const INTERRUPTED = 130;
/** For a search that ran out of time with nothing found; 1 would say that no design exists. */
const OUT_OF_TIME = 124;

/** A terminal shows progress on one line, which `clear` removes. A log gets a line now and then. */
function progressLine(): { show(text: string): void; clear(): void } {
  const { isTTY } = process.stderr;
  const [quiet, refresh] = isTTY ? PACE.terminal : PACE.log;
  let [due, shown] = [performance.now() + quiet, false];
  return {
    show(text) {
      if (performance.now() < due) return;
      [due, shown] = [performance.now() + refresh, isTTY];
      if (isTTY) process.stderr.write(`\r${text}\u001b[K`);
      else note(text);
    },
    clear() {
      if (shown) process.stderr.write("\r\u001b[K");
      shown = false;
    },
  };
}

/** Runs work that reports the share done. */
export async function withProgress<T>(
  task: string,
  work: (onProgress: (share: number) => void) => T | Promise<T>,
): Promise<T> {
  const line = progressLine();
  try {
    return await work((share) => line.show(`${task}: ${Math.floor(100 * share)}%`));
  } finally {
    line.clear();
  }
}

interface Searched<T> {
  result: T;
  /** The exit status, given whether anything was found. */
  status(found: boolean): number;
}

/** The time counts from the start of the process. A first Ctrl-C ends the search, and a second ends the command. */
export async function stoppable<T>(
  things: string,
  { timeLimit = Number.POSITIVE_INFINITY }: TimeLimit,
  search: (hooks: Required<Pick<DesignOptions, "shouldStop" | "onProgress">>) => Promise<T>,
): Promise<Searched<T>> {
  const line = progressLine();
  let [interrupted, stopped, found] = [false, false, 0];
  const interrupt = (): void => {
    interrupted = true;
  };
  const shouldStop = (): boolean => {
    const now = performance.now();
    if (stopped) return true;
    stopped = interrupted || now > 1000 * timeLimit;
    if (stopped) {
      line.clear();
      note(`${interrupted ? "Interrupted" : "The time limit is reached"}; the results are incomplete.`);
    } else if (process.stderr.isTTY)
      line.show(`Searching for ${Math.floor(now / 1000)} s; ${things} found: ${found}. Ctrl-C stops.`);
    return stopped;
  };
  const onProgress = (count: number): void => {
    found = count;
  };
  process.once("SIGINT", interrupt);
  try {
    const result = await search({ shouldStop, onProgress });
    return { result, status: (any) => (interrupted ? INTERRUPTED : any ? 0 : stopped ? OUT_OF_TIME : 1) };
  } finally {
    process.off("SIGINT", interrupt);
    line.clear();
  }
}
