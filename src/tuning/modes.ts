/** The modes of the closed loop: whether it is stable as tuned, and how long it takes to settle. */

import { REALS } from "../math/arithmetic.js";
import { largest, unique } from "../math/collections.js";
import { eigenvaluesOf } from "../math/eigenvalues.js";
import { eliminate, type Sparse } from "../math/elimination.js";
import type { Plant } from "../model/plant.js";
import type { Loop } from "../structure/wiring.js";
import { type ClosedLoopRows, closedLoopRows, type TunedPlant } from "./closed-loop.js";

/** A small change goes as exp(rate t), and swings at the frequency, in radians per time. */
export interface Mode {
  rate: number;
  frequency: number;
  /** The loops among the states that act on each other in it. */
  loops: Loop[];
}

export interface Modes {
  modes: Mode[];
  /** False where too many states interact for all to be worked out. */
  isComplete: boolean;
}

/** The damping ratio of the worst mode: 1 where none swings, and below 0 where one grows. */
export const dampingOf = ({ modes }: Modes): number =>
  modes.reduce(
    (least, { rate, frequency }) => (rate === 0 ? least : Math.min(least, -rate / Math.hypot(rate, frequency))),
    1,
  );

/** The closed loop as dx/dt = A x. */
function stateMatrix({ flows, states, columns }: ClosedLoopRows): Sparse[] {
  const { rows } = eliminate(REALS, [...flows, ...states.map(({ row }) => row)], columns, {
    rows: flows.length,
    hasColumn: (column) => column < flows.length,
  });
  const places = new Map(states.map(({ column }, at) => [column, at]));
  const placed = (row: Sparse): Sparse =>
    new Map([...row].flatMap(([column, value]) => (places.has(column) ? [[places.get(column) as number, value]] : [])));
  return rows.from(flows.length).map(placed);
}

/** A mode that neither grows nor decays has a rate of 0. */
export function modesOf(plant: Plant, tuned: TunedPlant): Modes {
  const rows = closedLoopRows(plant, tuned);
  const blocks = eigenvaluesOf(stateMatrix(rows));
  const modes = blocks.flatMap(({ members, values = [] }) => {
    // A fixed charge has an eigenvalue of zero, which rounding leaves on either side.
    const noise = 1e-10 * largest(values.map(([real, imaginary]) => Math.hypot(real, imaginary)));
    const loops = unique(members.flatMap((at) => rows.states[at].loop ?? []));
    return values.map(([real, imaginary]) => ({
      rate: Math.abs(real) > noise ? real : 0,
      frequency: Math.abs(imaginary),
      loops,
    }));
  });
  return { modes, isComplete: blocks.every(({ values }) => values) };
}
