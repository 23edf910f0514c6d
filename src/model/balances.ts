/**
 * The plant's dynamic equations as data, by mass: in moles a reaction would seem to regulate a level.
 * The checker linearises them, the simulator integrates them, and the exporters print them.
 */
import type { Arithmetic } from "../math/arithmetic.js";
import type { Expr } from "../math/expression.js";
import type { Flow, Holdup, OperatingPoint, Plant } from "./plant.js";

/** What a state keeps account of. The checker reads its witnesses from this. */
export type Account =
  /** One component in a holdup; for a column or an equilibrium flash, in the whole unit, booked to its last holdup. */
  | { of: "component"; holdup: number; component: number }
  /** The part of such a unit's mass that is in one of its other holdups. */
  | { of: "holdup"; holdup: number }
  /** The light material on the trays of a column without lists. */
  | { of: "profile"; unit: number }
  /** No mass: a temperature or a separation that follows the rest. */
  | { of: "condition"; unit: number };

export const unitOfAccount = ({ holdups }: Plant, account: Account): number =>
  "unit" in account ? account.unit : holdups[account.holdup].unit;

export type Variable =
  /** A mass flow, for the control structure to set. */
  | { role: "flow"; name: string; nominal: number }
  | { role: "state"; name: string; nominal: number; derivative: Expr; account: Account }
  /** Refers only to flows, states and the definitions before it. */
  | { role: "defined"; name: string; expr: Expr };

/** Mass fractions by component. */
export type Fractions = Map<number, Expr>;

export interface HoldupModel {
  mass: Expr;
  nominalMass: number;
  /** The mass at 100%. */
  capacity: number;
  fractions: Fractions;
}

export interface ColumnModel {
  /** The share of the trays that light material has gained since the nominal point. */
  profile: Expr;
  /** The nominal mass flow of vapour up the trays. */
  boilup: number;
  /** By the holdup at an end: its impurity over the nominal one. */
  impurity: Map<number, Expr>;
  /** The same for a side draw, which has light impurities from above and heavy ones from below. */
  sideImpurity?: { light: Expr; heavy: Expr };
  /** Each component's mass in the whole column, over its nominal mass. */
  relative: Map<number, Expr>;
  fractions: Fractions;
}

export interface Balances {
  arithmetic: Arithmetic;
  point: OperatingPoint;
  /** The first ones are the plant's flows, in their order. */
  variables: Variable[];
  holdups: HoldupModel[];
  /** By flow: its composition as it leaves. */
  outlets: Fractions[];
  /** By flow: the mass in one basis amount, at the nominal point. */
  massPerAmount: number[];
  /** Its mass flow if no controller acts on it. */
  freeFlow(flow: Flow): Expr;
  /** By unit. */
  columns: Map<number, ColumnModel>;
  /** By reaction, in moles. */
  rates: Expr[];
  /** By unit: the positions of its reactions. */
  reactionsIn: Map<number, number[]>;
}

/** The choices that only a simulation cares about. */
export interface Dynamics {
  /** The holdup at 100%, in the basis amount. */
  capacity(holdup: Holdup): number;
  /** The nominal holdup, as a share of that. */
  fill(holdup: Holdup): number;
  /** The mass flow of a component as it arrives, given that which leaves: the place for a transport delay. */
  arrival(flow: Flow, component: number, leaving: Expr, variables: Variable[]): Expr;
  /** A feed's mass fractions, given the nominal ones: the place for a change of composition. */
  feed(flow: Flow, nominal: Map<number, number>, variables: Variable[]): Fractions;
}
