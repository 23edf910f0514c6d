/** Numbers and lists as they stand in sentences. */
import { tidy } from "../math/arithmetic.js";

/** "A", "A and B", "A, B and C"; a long list is cut short with a count. */
export function listOf(names: string[], last = "and", most = 8): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${last} ${shown.at(-1)}`;
}

/** A figure for people to read. */
export const figure = (value: number): string => String(tidy(value, 4));

/** A share, such as 0.123, as "12%". */
export const percent = (share: number): string => `${tidy(100 * share, 2)}%`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;

/** The singular or plural form that goes with a list. */
export const agree = (items: unknown[], one: string, many: string): string => (items.length === 1 ? one : many);

/** One sentence on the listed subjects, or none where there are none. */
export const sentenceOn = (subjects: { name: string }[], sentence: (names: string) => string): string[] =>
  subjects.length > 0 ? [sentence(listOf(subjects.map(({ name }) => name)))] : [];
