/**
 * Advances a system in steps of controlled error: explicit ones while those are stable, and implicit ones where it is
 * stiff. Its parameters may be changed between steps.
 */
import { type Compiled, compile } from "./compile.js";
import { DormandPrince } from "./dormand-prince.js";
import { History } from "./history.js";
import { Rosenbrock } from "./rosenbrock.js";
import { dependencyPattern, type Signal, withRole } from "./system.js";

/** Times closer than this share of their size are the same time. */
export const SAME_TIME = 1e-12;
const MOST_REJECTIONS = 60;
/** A Jacobian is kept for up to this many steps, while their errors stay below this share of the tolerance. */
const [MOST_REUSES, EASY] = [20, 0.3];
/** The step times the fastest rate: above the first the implicit method takes over, and below the second it hands back. */
const [STIFF, MILD] = [2.5, 1];
/** The steps in a row that must say so. */
const [TO_IMPLICIT, TO_EXPLICIT] = [3, 10];

interface Line {
  id: number;
  source: number;
  total: number;
  delay: number;
  history: History;
}

export class Integrator {
  time = 0;
  /** Attempts, rejected ones included. */
  steps = 0;
  evaluations = 0;
  /** Every signal's value at the present time, by position. */
  readonly values: Float64Array;
  private readonly code: Compiled;
  private readonly implicit: Rosenbrock;
  private readonly explicit: DormandPrince;
  private method: Rosenbrock | DormandPrince;
  /** The steps in a row that would have suited the other method. */
  private misfits = 0;
  private unprobed = 0;
  private readonly stateIds: Int32Array;
  private readonly lines: Line[] = [];
  private readonly longestStep: number;
  /** Times ahead at which a jump comes out of a delay, latest first. */
  private jumps: number[] = [];
  private state: Float64Array;
  private next: Float64Array;
  private readonly rates: Float64Array;
  /** The steps that the Jacobian may still serve for. */
  private reuses = 0;
  private proposal = Number.POSITIVE_INFINITY;

  constructor(
    signals: Signal[],
    private readonly tolerance: number,
  ) {
    const states = withRole(signals, "state");
    this.code = compile(signals);
    this.values = Float64Array.from(signals, (signal) => (signal.role === "parameter" ? signal.value : 0));
    this.stateIds = Int32Array.from(states, ({ id }) => id);
    this.state = Float64Array.from(states, ({ initial }) => initial);
    this.next = new Float64Array(states.length);
    this.rates = new Float64Array(states.length);
    const scales = Float64Array.from(states, ({ scale }) => scale);
    const ratesAt = this.ratesAt.bind(this);
    this.implicit = new Rosenbrock(dependencyPattern(signals), scales, ratesAt);
    this.explicit = new DormandPrince(scales, ratesAt);
    this.method = this.implicit;
    this.evaluate();
    this.lines = withRole(signals, "delayed").map((line) => ({
      ...line,
      total: this.stateIds.indexOf(line.total),
      history: new History(this.values[line.source]),
    }));
    this.longestStep = this.lines.reduce((least, { delay }) => Math.min(least, delay), Number.POSITIVE_INFINITY);
    this.evaluate();
  }

  /** The signal of the state that held the last step back most. */
  get hardest(): number {
    return this.stateIds[this.method.worst];
  }

  /** Sets parameters, by position, from now on. */
  change(changes: Iterable<[id: number, value: number]>): void {
    const sent = this.lines.map(({ source }) => this.values[source]);
    for (const [id, value] of changes) this.values[id] = value;
    this.reuses = 0;
    this.evaluate();
    const jumping = this.lines.filter(({ source }, at) => this.values[source] !== sent[at]);
    this.jumps = [...this.jumps, ...jumping.map(({ delay }) => this.time + delay)].sort((a, b) => b - a);
  }

  /** Takes one step, which ends at `until` or before. False if no step is short enough to meet the tolerance. */
  step(until: number): boolean {
    const { time, implicit, jumps } = this;
    while (jumps.length > 0 && jumps[jumps.length - 1] <= time * (1 + SAME_TIME)) jumps.pop();
    const jump = jumps.at(-1) ?? until;
    const end = jump < until * (1 - SAME_TIME) ? jump : until;
    let fresh = false;
    for (let rejections = 0; rejections < MOST_REJECTIONS; rejections++) {
      if (rejections === TO_IMPLICIT) this.method = implicit;
      const { method } = this;
      if (method === implicit && !fresh && (this.reuses === 0 || rejections > 0)) {
        implicit.linearise(time, this.state, this.rates);
        [fresh, this.reuses] = [true, MOST_REUSES];
      }
      // Equal steps to the end, so that no sliver is left.
      const count = Math.max(1, Math.ceil((end - time) / Math.min(this.proposal, this.longestStep) - 1e-9));
      const step = (end - time) / count;
      if (count > 1 && step < 10 * SAME_TIME * time) break;
      this.steps++;
      const error = method.attempt(time, step, this.state, this.rates, this.next) / this.tolerance;
      this.proposal =
        step * Math.max(0.1, Math.min(rejections > 0 ? 1 : 5, 0.9 / error ** (method === implicit ? 1 / 3 : 1 / 5)));
      if (error > 1) continue;
      this.reuses = method === implicit && error < EASY ? this.reuses - 1 : 0;
      this.chooseMethod(step);
      this.accept(count === 1 ? end : time + step);
      return true;
    }
    return false;
  }

  private chooseMethod(step: number): void {
    const { implicit, explicit } = this;
    const isImplicit = this.method === implicit;
    // Across a kink the explicit estimate can miss stiffness, so the Jacobian is asked now and then.
    if (!isImplicit && ++this.unprobed >= 200) {
      this.unprobed = 0;
      implicit.linearise(this.time, this.state, this.rates);
      if (step * implicit.fastestRate > 1.5 * MILD) [this.method, this.misfits] = [implicit, 0];
      return;
    }
    const suitsOther = isImplicit ? step * implicit.fastestRate < MILD : explicit.stiffness > STIFF;
    this.misfits = suitsOther ? this.misfits + 1 : 0;
    if (this.misfits < (isImplicit ? TO_EXPLICIT : TO_IMPLICIT)) return;
    this.method = isImplicit ? explicit : implicit;
    this.misfits = 0;
  }

  private accept(time: number): void {
    const [start, before] = [this.time, this.state];
    const first = this.lines.map(({ total }) => this.rates[total]);
    this.state = this.next;
    this.next = before;
    if (this.lines.length > 0) this.ratesAt(time, this.state, this.rates);
    this.lines.forEach(({ total, delay, history }, at) => {
      const mean = (this.state[total] - before[total]) / (time - start);
      history.record(start, time - start, first[at], this.rates[total], mean);
      history.forget(start - delay);
    });
    this.time = time;
    this.evaluate();
  }

  private ratesAt(time: number, state: Float64Array, rates: Float64Array): void {
    // A step sees what comes just after its start, and just before its end.
    const side = (time > this.time ? -2 : 2) * SAME_TIME * time;
    for (const { id, delay, history } of this.lines) this.values[id] = history.at(time - delay, side);
    this.evaluations++;
    this.code.rates(state, this.values, rates);
  }

  private evaluate(): void {
    const { state, stateIds, values, rates } = this;
    this.ratesAt(this.time, state, rates);
    this.code.rest(state, values, rates);
    for (let at = 0; at < state.length; at++) values[stateIds[at]] = state[at];
  }
}
