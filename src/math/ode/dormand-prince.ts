/** One step of the explicit pair of orders 5 and 4 (Dormand and Prince 1980), for the stretches that are not stiff. */
import type { Rates } from "./jacobian.js";
import { type Method, sizeOf } from "./method.js";

export class DormandPrince implements Method {
  worst = 0;
  /** The step times the fastest rate of decay that the last attempt met. The method is stable up to about 3.3. */
  stiffness = 0;
  private readonly stages: Float64Array[];

  constructor(
    private readonly scales: Float64Array,
    private readonly ratesAt: Rates,
  ) {
    this.stages = Array.from({ length: 7 }, () => new Float64Array(scales.length));
  }

  attempt(time: number, h: number, y: Float64Array, a: Float64Array, next: Float64Array): number {
    const { scales } = this;
    const [z, b, c, d, e, f, g] = this.stages;
    const size = y.length;
    for (let i = 0; i < size; i++) z[i] = y[i] + (h / 5) * a[i];
    this.ratesAt(time + h / 5, z, b);
    for (let i = 0; i < size; i++) z[i] = y[i] + h * ((3 / 40) * a[i] + (9 / 40) * b[i]);
    this.ratesAt(time + (3 / 10) * h, z, c);
    for (let i = 0; i < size; i++) z[i] = y[i] + h * ((44 / 45) * a[i] - (56 / 15) * b[i] + (32 / 9) * c[i]);
    this.ratesAt(time + (4 / 5) * h, z, d);
    for (let i = 0; i < size; i++)
      z[i] = y[i] + h * ((19372 / 6561) * a[i] - (25360 / 2187) * b[i] + (64448 / 6561) * c[i] - (212 / 729) * d[i]);
    this.ratesAt(time + (8 / 9) * h, z, e);
    for (let i = 0; i < size; i++) {
      const slope = (9017 / 3168) * a[i] - (355 / 33) * b[i] + (46732 / 5247) * c[i] + (49 / 176) * d[i];
      z[i] = y[i] + h * (slope - (5103 / 18656) * e[i]);
    }
    this.ratesAt(time + h, z, f);
    for (let i = 0; i < size; i++) {
      const slope = (35 / 384) * a[i] + (500 / 1113) * c[i] + (125 / 192) * d[i] - (2187 / 6784) * e[i];
      next[i] = y[i] + h * (slope + (11 / 84) * f[i]);
    }
    this.ratesAt(time + h, next, g);

    let [largest, apart, faster] = [0, 0, 0];
    for (let i = 0; i < size; i++) {
      const weight = 1 / sizeOf(scales[i], y[i]);
      const slope = (71 / 57600) * a[i] - (71 / 16695) * c[i] + (71 / 1920) * d[i] - (17253 / 339200) * e[i];
      const error = Math.abs(h * (slope + (22 / 525) * f[i] - g[i] / 40)) * weight;
      // The last two stages are at one time, so their rates differ by the Jacobian times their states' difference.
      apart += Math.abs(next[i] - z[i]) * weight;
      faster += Math.abs(g[i] - f[i]) * weight;
      if (error <= largest) continue;
      this.worst = i;
      if (!Number.isFinite(error)) return Number.POSITIVE_INFINITY;
      largest = error;
    }
    this.stiffness = apart > 0 ? (h * faster) / apart : 0;
    return largest;
  }
}
