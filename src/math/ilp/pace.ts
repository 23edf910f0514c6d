/** Long work pauses now and then, so that signals and timers are seen, and ends when its caller asks. */

/** Thrown through the work once the caller has asked it to stop. */
export class Stopped extends Error {}

/** Work that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

const MILLISECONDS_BETWEEN_PAUSES = 50;

/** Shared, since many short searches in a row are long work too. */
let lastPause = performance.now();

export async function breathe(): Promise<void> {
  if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) return;
  await new Promise((resolve) => setTimeout(resolve));
  lastPause = performance.now();
}

export class Pace {
  constructor(private readonly shouldStop?: () => boolean) {}

  get canStop(): boolean {
    return this.shouldStop !== undefined;
  }

  async pause(): Promise<void> {
    await breathe();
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
