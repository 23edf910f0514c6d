/** Tells the formats apart. It loads no parser, since every command asks. */

export type ImportFormat = "csv" | "xlsx" | "dwsim" | "sfiles";

const BY_EXTENSION = new Map<string, ImportFormat | undefined>([
  [".csv", "csv"],
  [".tsv", "csv"],
  [".tab", "csv"],
  [".xlsx", "xlsx"],
  [".xlsm", "xlsx"],
  [".xls", "xlsx"],
  [".ods", "xlsx"],
  [".dwxmz", "dwsim"],
  [".dwxml", "dwsim"],
  [".sfiles", "sfiles"],
  [".yaml", undefined],
  [".yml", undefined],
  [".json", undefined],
]);

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 9;

/** One character for each byte, without the zeros of UTF-16: enough to look for ASCII. */
const glance = (bytes: Uint8Array): string => String.fromCharCode(...bytes.filter((byte) => byte > 0));

/** By the file's extension, or else by its content. Undefined for a plant file. */
export function formatOf(content: string | Uint8Array, extension = ""): ImportFormat | undefined {
  if (BY_EXTENSION.has(extension)) return BY_EXTENSION.get(extension);
  if (typeof content !== "string" && isZip(content)) {
    const ends = glance(content.subarray(0, 4096)) + glance(content.subarray(-4096));
    return /xl\/|\[Content_Types]/.test(ends) ? "xlsx" : "dwsim";
  }
  const head = typeof content === "string" ? content.slice(0, 8192) : glance(content.subarray(0, 8192));
  const text = head.replace(/^[\s\x80-\xff]+/, "");
  if (/^<(\?xml|DWSIM)/.test(text)) return "dwsim";
  if (/^\([A-Za-z]/.test(text)) return "sfiles";
  if (/^[{%]|^---|^ *["']?(units|streams|name|version|basis)["']? *:/im.test(text)) return undefined;
  return /(^|[,;\t|])"?(from|source|origin)[\w ]{0,12}"?[,;\t|]/im.test(text) ? "csv" : undefined;
}
