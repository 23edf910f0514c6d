/** Bounds on a plant file, well above real use. docs/limits.md states them. */
export const LIMITS = {
  bytes: 16 * 2 ** 20,
  depth: 64,
  /** Characters in a name, a key, or any value but the description. */
  text: 1000,
  /** The most that are listed. */
  problems: 10_000,
  /** Keys and values, counting each alias as a copy of what it stands for. */
  values: 1_000_000,
  /** Words, signs and spaces given to the general YAML parser, whose memory follows their number. */
  tokens: 1_500_000,
} as const;
