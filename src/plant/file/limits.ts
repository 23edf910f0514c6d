/** Bounds on a plant file, well above real use. docs/limits.md states them. */
export const LIMITS = {
  bytes: 16 * 2 ** 20,
  depth: 64,
  /** Keys and values, counting each alias as a copy of what it stands for. */
  values: 1_000_000,
  /** Words, signs and spaces given to the general YAML parser, whose memory follows their number. */
  tokens: 1_500_000,
} as const;
