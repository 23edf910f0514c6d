/** The plant's balances over a run, from totals that are kept apart from the units' own equations. */
import { tidy } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import type { State } from "../math/ode/system.js";
import type { ClosedLoop, Ledger } from "./model.js";
import type { BalanceSheet } from "./result.js";

/** The total first, then each component of a plant that names some. */
export function balanceSheets({ plant, signals, ledgers }: ClosedLoop, final: Float64Array): BalanceSheet[] {
  const sheet = (component: string | null, own: Ledger[]): BalanceSheet => {
    const entry = (key: keyof Ledger): number =>
      sum(own.flatMap((ledger) => ledger[key].map(([id, factor]) => factor * final[id])));
    const initial = sum(own.flatMap(({ held }) => held.map(([id]) => (signals[id] as State).initial)));
    const [fed, made, brokenThrough, delivered, spilt] = (
      ["fed", "made", "brokenThrough", "delivered", "spilt"] as const
    ).map(entry);
    const stored = entry("held") - initial;
    const whole = initial + fed + Math.max(0, made) + Math.max(0, brokenThrough);
    const shown = (value: number): number => (Math.abs(value) < 1e-10 * whole ? 0 : tidy(value));
    return {
      component,
      fed: shown(fed),
      made: shown(made),
      brokenThrough: shown(brokenThrough),
      delivered: shown(delivered),
      spilt: shown(spilt),
      stored: shown(stored),
      error: tidy(Math.abs(fed + made + brokenThrough - delivered - spilt - stored) / (whole || 1), 2),
    };
  };
  return [sheet(null, ledgers), ...plant.spec.components.map((name, c) => sheet(name, [ledgers[c]]))];
}
