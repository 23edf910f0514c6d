/** The solutions of a 0-1 program, exactly and in order of cost. */
import { Decomposition, defaultTuning, type Tuning } from "./decompose.js";
import { Pace, Stopped } from "./pace.js";
import type { Program, Search, SearchOptions } from "./program.js";
import { Stages } from "./stages.js";
import { type Stream, tabulate } from "./table.js";

export function search(program: Program, options: SearchOptions, tuning: Partial<Tuning> = {}): Search {
  const pace = new Pace(options.shouldStop);
  const stream: Stream =
    options.solver === "auto"
      ? new Decomposition(program, pace, { ...defaultTuning(program), ...tuning })
      : new Stages(tabulate(program), options.solver, pace);
  let stopped = false;
  const noteStop = (error: unknown): undefined => {
    if (!(error instanceof Stopped)) throw error;
    stopped = true;
  };
  return {
    async next() {
      if (stopped) return undefined;
      try {
        await pace.pause();
        return await stream.next();
      } catch (error) {
        return noteStop(error);
      }
    },
    addCut: (cut) => stream.addCut(cut),
    limitWork(work) {
      pace.left = Math.min(pace.left, work);
    },
    count() {
      try {
        return stream.count();
      } catch (error) {
        return noteStop(error);
      }
    },
    get stopped() {
      return stopped;
    },
  };
}
