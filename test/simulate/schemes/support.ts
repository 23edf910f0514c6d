import { loadPlant } from "../../../src/plant/load.js";

/** Two tanks of 10 m3, half full, in a flow of 1 m3/min. Level loops have tauC = 2 min. */
export const twoTanks = ({ delay = 0, levels = "{ low: 50, high: 50 }", more = "" } = {}) =>
  loadPlant(`
units: { A: { volume: 10 }, B: { volume: 10 } }
streams:
  F: { to: A, flow: 1, max: 1.5, delay: ${delay} }
  a: { from: A, to: B, max: 1.4, delay: ${delay} }
  P: { from: B, max: 1.3 }
levels: ${levels}
tuning: { tauC: 2 }
${more}`);

export const BY_HAND = { tpm: "F", loops: { "A.level": "a", "B.level": "P" } };
export const LONG_LOOP = { tpm: "F", loops: { ...BY_HAND.loops, "P.flow": "F" } };

export const valueAt = ({ time, series }, name, moment) => series[name][time.findIndex((t) => t >= moment - 1e-9)];

/** By the trapezoidal rule on the recorded values, from a time on. */
export function integratedError({ time, series }, name, setpoint, from) {
  const errors = series[name].map((value) => Math.abs(value - setpoint));
  return time.reduce(
    (total, t, at) => (t > from ? total + ((t - time[at - 1]) * (errors[at] + errors[at - 1])) / 2 : total),
    0,
  );
}
