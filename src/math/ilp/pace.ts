/** Long work pauses now and then, so that signals and timers are seen, and ends when its caller asks. */

/** Thrown through the work once the caller has asked it to stop. */
export class Stopped extends Error {}

/** Work that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

const MILLISECONDS_BETWEEN_PAUSES = 50;

export class Pace {
  private lastPause = performance.now();

  constructor(private readonly shouldStop?: () => boolean) {}

  get canStop(): boolean {
    return this.shouldStop !== undefined;
  }

  async pause(): Promise<void> {
    if (performance.now() - this.lastPause > MILLISECONDS_BETWEEN_PAUSES) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastPause = performance.now();
    }
    this.poll();
  }

  async run<T>(steps: Steps<T>): Promise<T> {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      await this.pause();
    }
  }

  runAtOnce<T>(steps: Steps<T>): T {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      this.poll();
    }
  }

  private poll(): void {
    if (this.shouldStop?.()) throw new Stopped();
  }
}
