export interface Method {
  /** Writes the state after the step to `next`, and returns the largest error relative to its state's size. */
  attempt(time: number, step: number, state: Float64Array, rates: Float64Array, next: Float64Array): number;
  /** The state with the largest error in the last attempt. */
  worst: number;
}

/** A state that has grown far beyond its scale is measured against itself. */
export function sizeOf(scale: number, value: number): number {
  return Math.max(scale, 0.01 * Math.abs(value));
}
