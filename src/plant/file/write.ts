/** Values as a plant file spells them, for advice that the user can paste there. */

/** Text that every YAML reader takes as it stands, and not as a number, a flag or nothing. */
const isPlain = (text: string): boolean =>
  /^\p{L}([\p{L}\d ._-]*[\p{L}\d])?$/u.test(text) && !/^(null|true|false|yes|no|on|off)$/i.test(text);

export const yamlPairs = (map: object): string[] =>
  Object.entries(map).flatMap(([key, value]) => (value === undefined ? [] : `${inYaml(key)}: ${inYaml(value)}`));

/** On one line. */
export function inYaml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inYaml).join(", ")}]`;
  if (value !== null && typeof value === "object") return `{${yamlPairs(value).join(", ")}}`;
  return typeof value === "string" && isPlain(value) ? value : JSON.stringify(value);
}
