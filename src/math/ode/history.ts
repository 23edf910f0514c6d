/** The past of a delayed signal. Each step is kept as the parabola with the right ends and the right integral. */
export class History {
  /** Start, length, first value, last value and mean of each step, in turn. */
  private steps: number[] = [];
  private cursor = 0;

  constructor(private readonly before: number) {}

  record(start: number, length: number, first: number, last: number, mean: number): void {
    this.steps.push(start, length, first, last, mean);
  }

  /** The value at a time. At a jump, `side` moves the look-up just enough to say which of the two values is meant. */
  at(time: number, side: number): number {
    const { steps } = this;
    if (time + side < 0 || steps.length === 0) return this.before;
    let at = this.cursor;
    while (at > 0 && steps[at] > time + side) at -= 5;
    while (at + 5 < steps.length && steps[at + 5] <= time + side) at += 5;
    this.cursor = at;
    const share = Math.min(1, Math.max(0, (time - steps[at]) / steps[at + 1]));
    const first = steps[at + 2];
    const last = steps[at + 3];
    return first + share * (last - first) + 6 * share * (1 - share) * (steps[at + 4] - (first + last) / 2);
  }

  /** Lets go of what lies well before a time, once there is much of it. */
  forget(time: number): void {
    const half = 5 * Math.floor(this.steps.length / 10);
    if (half < 5000 || this.steps[half + 5] >= time) return;
    this.steps = this.steps.slice(half);
    this.cursor = 0;
  }
}
