/** Turns a file's bytes into text, however it was saved. */
import { InputError } from "../problem.js";

export interface DecodedText {
  /** With no byte-order mark, and every line ended by a line feed alone. */
  text: string;
  /** Set where the encoding had to be guessed. */
  assumption?: string;
}

/** What Windows-1252 has at 0x80 to 0x9f. Some Node versions decode this range as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** How another code page, or UTF-8 with a stray byte, looks in Windows-1252. Comments may look as they like. */
const NOT_WESTERN = /[^\p{ASCII}\u00a0]{4}|[ÂÃ][\u00a0-\u00bf]|â€/u;

export function decodeText(source: string | Uint8Array): DecodedText {
  const decoded = typeof source === "string" ? { text: source } : decodeBytes(source);
  // Ctrl-Z is the end-of-file mark that some DOS tools still append.
  const marked = decoded.text.endsWith("\x1a") ? decoded.text.slice(0, -1) : decoded.text;
  const text = marked.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n");
  if (text.includes("\0")) refuse("The file is not text: it holds zero bytes.");
  return { ...decoded, text };
}

function decodeBytes(bytes: Uint8Array): DecodedText {
  const encoding = markedEncoding(bytes);
  try {
    if (encoding?.startsWith("utf-32")) return { text: decodeUtf32(bytes, encoding === "utf-32le") };
    return { text: new TextDecoder(encoding ?? "utf-8", { fatal: true }).decode(bytes) };
  } catch {
    if (encoding) refuse(`The file starts as ${encoding.toUpperCase()} text but is damaged or cut short.`);
  }
  const latin = new TextDecoder("windows-1252").decode(bytes);
  const text = latin.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  const line = text.split(/\r\n?|\n/).findIndex((row) => NOT_WESTERN.test(row.split(/(?:^|\s)#/, 1)[0])) + 1;
  if (line > 0)
    refuse("The file is not all UTF-8, and this line is not Windows-1252, so its names cannot be read.", line);
  return { text, assumption: "The file is not UTF-8, so it was read as Windows-1252." };
}

/** By the byte-order mark, or by the zero bytes around a first ASCII character (YAML 1.2, section 5.2). */
function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0 && b === 0) return "utf-32be";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  if ((a === 0xff && b === 0xfe) || b === 0) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

function refuse(cause: string, line?: number): never {
  throw new InputError([{ line, cause, remedy: "Check that it is the right file, and save it as UTF-8 text." }]);
}
