/** Whether an inventory is held high or low (Zotică, Forsman and Skogestad 2022, Section 3). */

import { memoised } from "../math/collections.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import type { SignalPath } from "./influence.js";
import { loopPaths } from "./influence.js";
import { everyLoop, type Loop, type Wiring } from "./wiring.js";

/** A high controller cuts an inflow as the inventory rises; a low one cuts an outflow as it falls. */
export type Side = "high" | "low";

export const otherSide = (side: Side): Side => (side === "high" ? "low" : "high");

/** A file may put its low setpoint at 90%, which a reader must not see called low. */
export const liesOn = (side: Side, percent: number): boolean => (side === "high" ? percent > 50 : percent < 50);

export const isAveraging = ({ units }: Plant, { unit }: Holdup): boolean => units[unit].tuning.mode === "averaging";

/** The side for a valve that is one of the inventory's own flows. */
const ownSide = ({ id }: Holdup, valve: Flow): Side | undefined =>
  valve.from === id ? "low" : valve.to.includes(id) ? "high" : undefined;

/** The second pass takes each loop after those that it works through, so that their signs are known. */
function signedPaths(plant: Plant, wiring: Wiring): Map<Loop, SignalPath> {
  const byDepth = [...loopPaths(plant, wiring)].sort(([, a], [, b]) => a.through.length - b.through.length);
  return loopPaths(
    plant,
    wiring,
    byDepth.map(([loop]) => loop),
  );
}

const sidesOf = memoised((wiring: Wiring, plant: Plant): (Side | undefined)[] => {
  let paths: Map<Loop, SignalPath> | undefined;
  const bySign = (loop: Loop): Side => {
    // The inner loop of a cascade has its sign with the outer one open.
    if (!wiring.loops.includes(loop)) {
      const loops = wiring.loops.map((outer) => (outer.inner?.includes(loop) ? loop : outer));
      return (signedPaths(plant, { ...wiring, loops }).get(loop) as SignalPath).sign > 0 ? "high" : "low";
    }
    paths ??= signedPaths(plant, wiring);
    return (paths.get(loop) as SignalPath).sign > 0 ? "high" : "low";
  };
  return wiring.inventoryLoops.map((loop, id) => loop?.flow && (ownSide(plant.holdups[id], loop.flow) ?? bySign(loop)));
});

/**
 * The rule for bottleneck isolation, by holdup: high where opening the loop's valve raises the inventory, as an inflow
 * does, and low where it lowers it. An inventory with no loop has no side.
 */
export const setpointSides = (plant: Plant, wiring: Wiring): (Side | undefined)[] => sidesOf(wiring, plant);

/** The same for each inventory loop, in the structure's order. */
export function loopSides(plant: Plant, wiring: Wiring): Map<Loop, Side> {
  const sides = setpointSides(plant, wiring);
  return new Map(
    everyLoop(wiring).flatMap((loop) => {
      const side = loop.variable.kind === "inventory" && sides[loop.variable.holdup.id];
      return side ? [[loop, side]] : [];
    }),
  );
}

/**
 * In per cent. A controller on its own stands midway where it averages, to absorb a change in either direction, and
 * where it holds the pressure of a pipe or a vapour space, which is no store.
 */
export function normalLevel(plant: Plant, holdup: Holdup, side: Side, bidirectional: boolean): number {
  const { levels, isStore } = holdup;
  return (isAveraging(plant, holdup) || !isStore) && !bidirectional ? (levels.min + levels.max) / 2 : levels[side];
}
