/** Tunes the masters of cascades, each on the response from its inner loop's setpoint with that loop closed. */
import { frequencyResponse } from "../balances/frequency-response.js";
import { turnoverOf } from "../balances/steady-gain.js";
import { largest, range } from "../math/collections.js";
import { add, type Complex, divide, multiply, ONE, subtract } from "../math/complex.js";
import type { Structure } from "../model/spec.js";
import { tauCOf } from "../structure/influence.js";
import { everyLoop, isModelled, type Wiring, withInner } from "../structure/wiring.js";
import { closedLaw, inMass } from "./interacting-loops.js";
import { frequenciesBetween, type PiSettings, piLaw, shapeInTurn } from "./loop-shaping.js";
import { type Controller, SEPARATION, type TuningContext, untunedOf, usualTauC } from "./rules.js";

type Chain = Controller["loop"][];

/** Each cascade that has two or more loops in the balances, from the valve outward. */
export const chainsOf = ({ loops }: Wiring): Chain[] =>
  loops.map((loop) => withInner(loop).filter(isModelled).reverse()).filter((chain) => chain.length > 1);

/** The structure with the masters in manual, on which the inner loops are tuned. */
export function withoutMasters(structure: Structure, wiring: Wiring): Structure {
  const masters = new Set(chainsOf(wiring).flatMap((chain) => chain.slice(1).map(({ name }) => name)));
  const kept = everyLoop(wiring).filter((loop) => isModelled(loop) && !masters.has(loop.name));
  const loops = kept.map(({ name, valve, trims }) => [name, trims ? `${valve}.ratio` : valve]);
  return { ...structure, loops: Object.fromEntries(loops) };
}

/** At each frequency: the gains from the cascades' valves (columns) to their measurements, by depth and then cascade. */
function gainsOf(
  { plant, judgement, model }: TuningContext,
  chains: Chain[],
  closed: Controller[],
  frequencies: number[],
): Complex[][][] {
  const others = closed
    .filter(({ loop }) => !chains.some(([{ flow }]) => flow === loop.flow))
    .map((controller) => closedLaw(model, controller));
  const responses = range(largest(chains.map(({ length }) => length))).map((depth) => {
    const open = chains.map((chain) => ({ flow: chain[0].flow, sensor: model.sensor(chain[depth] ?? chain[0]) }));
    return frequencyResponse(plant, model, judgement.wiring, others, open);
  });
  return frequencies.map((frequency) =>
    responses
      .flatMap((response) => response(frequency))
      .map((row) => row.map((gain, at) => inMass(model, gain, chains[at][0].flow))),
  );
}

/** Closes the loop from one row to one column, which from then on stands for that loop's setpoint. */
function close(gains: Complex[][], row: number, column: number, law: Complex, filter: Complex): void {
  const sensed = gains[row].map((gain) => divide(gain, filter));
  const forward = divide(law, add(ONE, multiply(law, sensed[column])));
  for (const line of gains) {
    const passed = multiply(line[column], forward);
    for (const at of line.keys()) line[at] = at === column ? passed : subtract(line[at], multiply(passed, sensed[at]));
  }
}

/** A master's gain is in units of the inner setpoint. `closed` are the controllers that move valves in normal running. */
export function mastersOf(context: TuningContext, chains: Chain[], closed: Controller[]): Controller[] {
  if (chains.length === 0) return [];
  const { plant, model } = context;
  const fastest = largest(plant.holdups.map(({ tauC }) => 1 / tauC));
  const frequencies = frequenciesBetween(1e-5 * Math.min(turnoverOf(model), fastest), 10 * fastest);
  const gains = gainsOf(context, chains, closed, frequencies);
  const tuned = chains.map(([innermost]) => closed.filter(({ loop }) => loop.name === innermost.name));
  const masterOf = (loop: Controller["loop"], slave: Controller, row: number, column: number): Controller => {
    const { setpoint, filter } = untunedOf(context, loop);
    const own = tauCOf(plant, loop.variable);
    const tauC = Math.max(usualTauC(plant, loop), SEPARATION * slave.tauC);
    // The inner setpoint moves by no more than its own size for a fifth of the master's.
    const largestGain = (5 * slave.setpoint) / setpoint || Number.POSITIVE_INFINITY;
    const limits = { fastest: () => tauC, quickest: Math.max(own, slave.tauC), largestGain, filter };
    const [found] = shapeInTurn(
      frequencies,
      gains.map((matrix) => [[matrix[row][column]]]),
      [limits],
    );
    const settings: PiSettings = found ?? {
      gain: 0.1 * (slave.setpoint / (setpoint || 1) || 1),
      integralTime: tauC,
      tauC,
    };
    const rule = found ? "frequency response" : "nominal";
    return { loop, setpoint, filter, override: false, slave: slave.loop.name, rule, ...settings };
  };
  for (const depth of range(gains[0].length / chains.length)) {
    for (const [column, chain] of chains.entries()) {
      if (depth >= chain.length) continue;
      const row = depth * chains.length + column;
      tuned[column][depth] ??= masterOf(chain[depth], tuned[column][depth - 1], row, column);
      const controller = tuned[column][depth];
      for (const [at, frequency] of frequencies.entries())
        close(gains[at], row, column, piLaw(controller, frequency), [1, frequency * controller.filter]);
    }
  }
  return tuned.flatMap((chain) => chain.slice(1).reverse());
}
