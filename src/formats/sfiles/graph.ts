/** What an SFILES 2.0 string spells out (Vogel, Hirtreiter, Schulze Balhorn and Schweidtmann, 2023). */

export interface SfilesNode {
  /** `tank`, `v`, or `C` for an instrument. */
  type: string;
  /** The name that a numbered string gives, as in `(tank-2)`. */
  name?: string;
  /** An instrument's letters, such as `LC`. */
  code?: string;
  /** The number shared by the sides of one exchanger. */
  exchanger?: string;
  /** Where it starts in the text. */
  offset?: number;
}

/** Ends are positions in `nodes`. */
export interface SfilesEdge {
  from: number;
  to: number;
  tags: string[];
}

export interface SfilesGraph {
  nodes: SfilesNode[];
  streams: SfilesEdge[];
  signals: { from: number; to: number }[];
}
