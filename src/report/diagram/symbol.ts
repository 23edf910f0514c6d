/** What the layout and the instruments need to know of a drawn unit. Its origin is level with its inlet. */
import type { Port } from "../../model/spec.js";
import type { Box, Point } from "./geometry.js";
import type { Label } from "./label.js";

export type Side = "NORTH" | "EAST" | "SOUTH" | "WEST";

/** Where a stream joins a unit. The main flow runs from west to east; a recycle leaves and returns above or below. */
export interface Connection {
  inlet: boolean;
  side: Side;
  /** Absent for a feed to the whole unit. */
  port?: Port;
}

/** A place for a controller's bubble, and the point that it measures. */
export interface Slot {
  at: Point;
  tap: Point;
}

export interface Shape {
  /** SVG path data. */
  path: string;
  style: "shell" | "liquid" | "heavy" | "detail" | "solid";
}

export interface UnitSymbol {
  /** `level` is the height to draw the liquid at, from 0 to 1. */
  shapes: (level: number) => Shape[];
  /** What no line or label may cover. */
  bodies: Box[];
  /** The unit's own pipes, each with an arrow at its end. */
  pipes: Point[][];
  labels: Label[];
  /** The valves of its own inputs. */
  valves: Record<string, Point>;
  /**
   * By variable, such as `level`; `quality` serves profiles and compositions. The usual place comes first.
   * `pair` serves a high and a low controller side by side.
   */
  slots: Record<string, Slot[]>;
  /** The pipe from the shell outwards. The layout carries it on to the edge of the symbol. */
  nozzle: (connection: Connection) => Point[];
}

export const BUBBLE_RADIUS = 16;
