/** Long work pauses now and then, so that signals and timers are seen, and ends when its caller asks. */

/** Thrown through the work once the caller has asked it to stop. */
export class Stopped extends Error {}

/** Work that yields wherever it may be paused: how much it has done since the last time, in options tried. */
export type Steps<T> = Generator<number, T, void>;

const MILLISECONDS_BETWEEN_PAUSES = 50;

/** Shared, since many short searches in a row are long work too. */
let lastPause = performance.now();

export async function breathe(): Promise<void> {
  if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) return;
  await new Promise((resolve) => setTimeout(resolve));
  lastPause = performance.now();
}

export class Pace {
  /** The work that may still be done. It is counted, not timed, so that every machine gives the same result. */
  left = Infinity;

  constructor(private readonly shouldStop?: () => boolean) {}

  get isLimited(): boolean {
    return this.left < Infinity;
  }

  async pause(work = 0): Promise<void> {
    await breathe();
    this.poll(work);
  }

  async run<T>(steps: Steps<T>): Promise<T> {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      await this.pause(step.value);
    }
  }

  runAtOnce<T>(steps: Steps<T>): T {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      this.poll(step.value);
    }
  }

  private poll(work: number): void {
    this.left -= work;
    if (this.left < 0 || this.shouldStop?.()) throw new Stopped();
  }
}
