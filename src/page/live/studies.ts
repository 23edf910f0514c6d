/** Keeps the comparison of TPM locations and the simulation up to date with the view, in the background. */
import { isRunOf } from "../view/trends.js";
import type { View } from "../view/view.js";
import { JobRunner } from "./job-runner.js";
import { messageOf } from "./jobs.js";
import type { Session } from "./session.js";

/** On a larger plant the studies start only when the reader asks for them. */
const MOST_INVENTORIES_UNASKED = 100;
/** The simulation waits this long, in case the reader is only clicking through the structures. */
const PAUSE_MS = 400;

export class Studies {
  /** A study that is replaced is killed at once: left to run, it would slow the clicks and the next study. */
  private readonly comparing = new JobRunner(0);
  private readonly simulating = new JobRunner(0);
  private seen: Partial<View> = {};
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly session: Session) {}

  follow(view: View): void {
    const { review, shown, scenario, plant } = view;
    const before = this.seen;
    this.seen = view;
    const small = plant.holdups.length <= MOST_INVENTORIES_UNASKED;
    if (review !== before.review) {
      this.comparing.cancel();
      if (small && !review.comparison) void this.compare();
    }
    if (review === before.review && shown?.structure === before.shown?.structure && scenario === before.scenario)
      return;
    clearTimeout(this.timer);
    this.simulating.cancel();
    const due = small && shown && !isRunOf(view);
    if (due) this.timer = setTimeout(() => this.simulate(), PAUSE_MS);
    this.session.updateStudies({ simulating: due ? "Simulating…" : undefined });
  }

  async compare(): Promise<void> {
    const { review } = this.session.view;
    const onProgress = (count: number): void =>
      this.session.updateStudies({
        comparing: `Comparing the locations: ${count} found so far. The rest of the page can be used meanwhile.`,
      });
    onProgress(0);
    try {
      const comparison = await this.comparing.run(review, "compare", undefined, onProgress);
      if (comparison) this.session.addResults({ comparison });
    } catch (error) {
      this.session.updateStudies({ comparing: messageOf(error) });
    }
  }

  async simulate(): Promise<void> {
    const { review, shown, scenario } = this.session.view;
    if (!shown) return;
    this.session.updateStudies({ simulating: "Simulating…" });
    try {
      const run = await this.simulating.run(review, "simulate", { structure: shown.structure, scenario });
      if (!run) return;
      review.run = run;
      this.session.updateStudies({ simulating: undefined });
    } catch (error) {
      this.session.updateStudies({ simulating: `It cannot be simulated. ${messageOf(error)}` });
    }
  }
}
