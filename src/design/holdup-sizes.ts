/** How large each holdup is and where it stands under a structure, with stand-ins for what the file leaves open. */
import { defaultDynamics } from "../balances/equations.js";
import type { Dynamics } from "../balances/model.js";
import { type Side, sideOf } from "../check/selectors.js";
import { dynamicValue } from "../plant/dynamics.js";
import type { Holdup, Plant } from "../plant/model.js";
import type { Wiring } from "../plant/wiring.js";

/** A setpoint of 0 or 100% would hold the vessel dry or spilling. */
const MARGIN = 0.1;

export const isAveraging = ({ units }: Plant, { unit }: Holdup): boolean => units[unit].tuning.mode === "averaging";

/** In per cent. An averaging controller on its own stands midway, to absorb a change in either direction. */
export function setpointOf(plant: Plant, holdup: Holdup, side: Side, bidirectional: boolean): number {
  const { levels } = holdup;
  const setpoint = isAveraging(plant, holdup) && !bidirectional ? (levels.min + levels.max) / 2 : levels[side];
  return Math.max(MARGIN, Math.min(100 - MARGIN, setpoint));
}

/** By holdup: the setpoint that its loop holds it to, or nothing where it has no loop. */
export function normalSides(plant: Plant, wiring: Wiring): (Side | undefined)[] {
  return plant.holdups.map((holdup) => {
    const flow = wiring.inventoryLoops[holdup.id]?.flow;
    return flow && sideOf(plant, holdup, flow);
  });
}

export function holdupSizes(plant: Plant, wiring: Wiring, bidirectional: boolean): Dynamics {
  const standard = defaultDynamics(plant);
  const sides = normalSides(plant, wiring);
  return {
    ...standard,
    capacity(holdup) {
      const key = holdup.kind === "pressure" ? "gasResidence" : "residence";
      const stated = holdup.volume !== undefined || plant.units[holdup.unit].dynamics?.[key] !== undefined;
      if (stated || !sides[holdup.id]) return standard.capacity(holdup);
      // A stand-in volume must not be what defeats the loop, so it grows with tauC.
      const residence = dynamicValue({ minute: holdup.tauC }, {}, key);
      return Math.max(standard.capacity(holdup), residence * holdup.throughput);
    },
    fill(holdup) {
      const side = sides[holdup.id];
      return side ? setpointOf(plant, holdup, side, bidirectional) / 100 : standard.fill(holdup);
    },
  };
}
