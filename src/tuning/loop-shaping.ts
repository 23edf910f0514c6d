/**
 * PI settings from frequency responses, for loops whose valve acts through other loops, lags or compositions. They are
 * closed one at a time, each as fast as is robust with those before it in automatic.
 */
import { largest, range } from "../math/collections.js";
import { add, type Complex, divide, magnitude, multiply, ONE, phase, subtract } from "../math/complex.js";

export interface PiSettings {
  /** On the setpoint less the measurement. */
  gain: number;
  /** Infinite for P-only control. */
  integralTime: number;
  tauC: number;
  /** Set where robust settings are ten times slower and weaker than the loop is allowed. */
  sluggish?: true;
  /** Set where the only stable settings are far too slow to control. */
  feeble?: true;
}

export const piLaw = ({ gain, integralTime }: PiSettings, frequency: number): Complex => [
  gain,
  -gain / (integralTime * frequency),
];

export interface TuningLimits {
  /** The shortest closed-loop time constant allowed, given the settings of the loops before it. */
  fastest(earlier: (PiSettings | undefined)[]): number;
  largestGain: number;
  /** Those two give way, down to this time constant, where the loop is stable only at a high gain. */
  quickest: number;
  /** Kept if it is stable and fairly robust. */
  preferred?: PiSettings;
  /** Whether these settings push the variable the wrong way at first. */
  isInverse?(settings: PiSettings): boolean;
  /** Whether the variable has next to no self-regulation, as a column's profile. */
  drifts?: boolean;
  /** The lag of the measurement. */
  filter: number;
}

/** The peak sensitivity that counts as robust; SIMC with tauC equal to the delay gives 1.6 to 1.7. */
const ROBUST = 1.7;
/** The same for the peak from setpoint to measurement, which keeps slow oscillations out; SIMC gives 1.15 to 1.3. */
const DAMPED = 1.3;
/** A margin that is poor, but enough for settings that are wanted for other reasons. */
const PASSABLE = 0.35;
/** Settings that are this many times slower and weaker than those allowed hardly control at all. */
const FEEBLE = 10;
/**
 * An inverse response is what is left of two opposed effects, so it changes much with the operating point. Such a loop is
 * this many times slower than the nominal point allows.
 */
const CAUTION = 3;
const PER_DECADE = 6;
const FINEST = 30;

/** Each loop in a chain adds its lag, so a grid that is to count the curve's turns must be finer for a long one. */
export function frequenciesBetween(lowest: number, highest: number, loopsInChain = 1): number[] {
  const perDecade = PER_DECADE * Math.min(FINEST, Math.max(1, Math.ceil(loopsInChain / 4)));
  const count = Math.ceil(perDecade * Math.log10(highest / lowest));
  return range(count + 1).map((at) => lowest * 10 ** (at / perDecade));
}

interface Candidate extends PiSettings {
  /** The angle that 1 + L turns through. By Nyquist's criterion, each π less is one more unstable pole. */
  turn: number;
  /** The least distance of L from −1: the inverse of the peak sensitivity. Poor damping counts against it too. */
  margin: number;
}

/** Hundreds are tried for each loop, so this works on plain numbers, and counts crossings in place of adding angles. */
function trial(settings: PiSettings, frequencies: number[], response: Complex[]): Candidate {
  const { gain, integralTime, tauC } = settings;
  let x = 1;
  let y = 0;
  let turn = 0;
  let square = 1;
  // The curve of 1 + L is followed back from its end at 1.
  for (let at = frequencies.length - 1; at >= 0; at--) {
    const lag = 1 / (integralTime * frequencies[at]);
    const re = gain * (response[at][0] + lag * response[at][1]);
    const im = gain * (response[at][1] - lag * response[at][0]);
    const dx = 1 + re - x;
    const dy = im - y;
    if (im < 0 !== y < 0 && x - (y * dx) / dy < 0) turn += y < 0 ? 2 * Math.PI : -2 * Math.PI;
    const along = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy || 1)));
    square = Math.min(square, (x + along * dx) ** 2 + (y + along * dy) ** 2);
    x = 1 + re;
    y = im;
    square = Math.min(square, ((DAMPED / ROBUST) ** 2 * (x * x + y * y)) / (re * re + im * im));
  }
  // Integral action starts the curve a quarter turn further back, which is no sign of stability.
  turn += (integralTime === Infinity ? Math.PI / 2 : 0) - Math.atan2(y + 0, x);
  return { gain, integralTime, tauC, turn, margin: Math.sqrt(square) };
}

/** The same margin for a plant that is stable by itself; 0 where the loop is not. */
export function marginOf(settings: PiSettings, frequencies: number[], response: Complex[]): number {
  const { turn, margin } = trial(settings, frequencies, response);
  return turn > 0 ? margin : 0;
}

function mostRobust(candidates: Candidate[]): Candidate[] {
  const enough = Math.min(1 / ROBUST, 0.9 * largest(candidates.map(({ margin }) => margin)));
  return candidates.filter(({ margin }) => margin >= enough);
}

/** Undefined where the valve has no effect. */
function shape(
  frequencies: number[],
  response: Complex[],
  fastest: number,
  { largestGain, quickest, preferred }: TuningLimits,
): PiSettings | undefined {
  const trials: Candidate[] = [];
  // Slowest first; the lowest frequencies are kept free to show whether the sign is right.
  let next = 10 * frequencies[0];
  for (let at = 0; at < frequencies.length && frequencies[at] * quickest < 1 + 1e-9; at++) {
    if (frequencies[at] < next * (1 - 1e-9)) continue;
    next = frequencies[at] * 10 ** (1 / PER_DECADE);
    const tauC = 1 / frequencies[at];
    for (const sign of [1, -1]) {
      // SIMC: the integral time cancels a first-order lag, up to four times tauC.
      const lag = -phase(multiply([sign, 0], response[at]));
      const matched = lag > -0.8 && lag < Math.PI / 2 ? Math.min(4, Math.max(0.1, Math.tan(lag))) : 4;
      for (const share of new Set([10, 0.3, 1, 4, matched])) {
        const gain = sign / (magnitude(response[at]) * Math.hypot(1, 1 / share));
        if (Number.isFinite(gain))
          trials.push(trial({ gain, integralTime: share * tauC, tauC }, frequencies, response));
      }
    }
  }
  const mostTurn = largest(
    trials.map(({ turn }) => turn),
    Number.NEGATIVE_INFINITY,
  );
  const stable = trials.filter(({ turn }) => turn > mostTurn - Math.PI / 2);
  const kept = preferred && trial(preferred, frequencies, response);
  if (kept && kept.turn > mostTurn - Math.PI / 2 && kept.margin > PASSABLE) return preferred;
  const slow = stable.filter(({ tauC }) => tauC * (1 + 1e-9) >= fastest);
  const gentle = slow.filter(({ gain }) => Math.abs(gain) <= largestGain);
  const isPassable = ({ margin }: Candidate): boolean => margin > PASSABLE;
  const choices = [gentle, slow].find((list) => list.some(isPassable)) ?? stable;
  // The most integral action gives the least integrated error after a load.
  const action = ({ gain, integralTime }: Candidate): number => Math.abs(gain) / integralTime;
  const [usual] = mostRobust(choices).sort((a, b) => action(b) - action(a));
  // Round a recycle, a loop may swing at any moderate gain. It is then robust only when tight, or too slow to be of use.
  const isSluggish = ({ tauC, gain }: Candidate): boolean =>
    tauC > FEEBLE * fastest && Math.abs(gain) * FEEBLE < largestGain;
  if (!usual) return undefined;
  const tight = isSluggish(usual)
    ? stable.filter((one) => isPassable(one) && action(one) > FEEBLE ** 2 * action(usual))
    : [];
  const [best = usual] = mostRobust(tight).sort((a, b) => Math.abs(a.gain) - Math.abs(b.gain));
  const { gain, integralTime, tauC } = best;
  const isFeeble = !isPassable(best) && tauC > FEEBLE ** 2 * fastest;
  return { gain, integralTime, tauC, ...(isSluggish(best) && { sluggish: true }), ...(isFeeble && { feeble: true }) };
}

/** Which way a variable moves in the end, from its response at a low frequency, where it levels off or ramps. */
const directionOf = ([real, imaginary]: Complex): number => Math.sign(real - imaginary);

export interface Shaped extends PiSettings {
  /** Set where the loops that were closed before it have turned its valve's lasting effect round. */
  turned?: true;
}

/**
 * `gains` holds the open loops' matrix at each frequency, and is used up. The loops are closed in their order, but one
 * whose effect the earlier ones have turned round waits for the rest, which may turn it back. So does one
 * that would be far too slow, or would push a profile the wrong way at first, since it may be fighting a drift that a later loop removes.
 */
export function shapeInTurn(
  frequencies: number[],
  gains: Complex[][][],
  loops: TuningLimits[],
): (Shaped | undefined)[] {
  const found: (Shaped | undefined)[] = loops.map(() => undefined);
  const directionAt = (loop: number): number => directionOf(gains[0][loop][loop]);
  const alone = loops.map((_, loop) => directionAt(loop));
  const isTurned = (loop: number): boolean => directionAt(loop) * alone[loop] < 0;
  const open = range(loops.length);
  const waited = new Set<number>();
  while (open.length > 0) {
    const [loop] = open.splice(
      Math.max(
        0,
        open.findIndex((other) => !isTurned(other)),
      ),
      1,
    );
    const { fastest, filter, isInverse, drifts } = loops[loop];
    const sensed = (value: Complex, at: number): Complex => divide(value, [1, frequencies[at] * filter]);
    const response = gains.map((matrix, at) => sensed(matrix[loop][loop], at));
    const tight = shape(frequencies, response, fastest(found), loops[loop]);
    if (!tight) continue;
    const slower = isInverse?.(tight) && shape(frequencies, response, CAUTION * tight.tauC, loops[loop]);
    const settings = slower && !tight.feeble && !slower.feeble ? { ...slower, sluggish: tight.sluggish } : tight;
    const isTooSlow = settings.feeble || (drifts && settings.tauC > FEEBLE ** 2 * fastest(found));
    if ((isTooSlow || (drifts && slower)) && open.length > 0 && !waited.has(loop)) {
      waited.add(loop);
      open.push(loop);
      continue;
    }
    found[loop] = isTurned(loop) && settings.gain * alone[loop] < 0 ? { ...settings, turned: true } : settings;
    gains.forEach((matrix, at) => {
      const law = piLaw(settings, frequencies[at]);
      const feedback = divide(sensed(law, at), add(ONE, multiply(law, response[at])));
      for (const row of open.map((other) => matrix[other])) {
        const passed = multiply(row[loop], feedback);
        for (const column of open) row[column] = subtract(row[column], multiply(passed, matrix[loop][column]));
      }
    });
  }
  return found;
}
