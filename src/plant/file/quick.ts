/**
 * A fast path for JSON and for YAML as plant files are usually written: on a large plant the general parser takes
 * longer than all the rest of the reading. It gives up at anything unusual or wrong, and the general parser decides.
 */
import { LIMITS } from "./limits.js";
import { NullWord, type Offsets, plainScalar, type Tree } from "./tree.js";

const PLAIN = /(?:[\p{L}\p{N}_$~(]|[-+.]\d)[\p{L}\p{M}\p{N}_$.%/+\-()<>=^'·→ ]{0,500}/uy;
const QUOTED = /"(?:[^"\\\n]|\\.){0,500}"|'[^'\n]{0,500}'/y;
const UNUSUAL = Symbol("unusual");

/** Offsets are needed only to place a problem, so they are recorded only where a map is passed for them. */
export function parseQuickly(text: string, offsets?: Offsets): Tree | undefined {
  try {
    return new QuickParser(text, offsets).parse();
  } catch (error) {
    if (error === UNUSUAL || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

class QuickParser {
  private at = 0;
  private lineStart = 0;
  private count = 0;

  constructor(
    private readonly text: string,
    private readonly offsets?: Offsets,
  ) {}

  parse(): Tree {
    this.skipBlank();
    const tree = this.text[this.at] === "{" ? this.flowValue(-1, 0) : this.blockMap(0);
    this.skipBlank();
    if (this.at < this.text.length) throw UNUSUAL;
    return tree;
  }

  /** The column of the next word, or -1 at the end. */
  private get indent(): number {
    return this.at < this.text.length ? this.at - this.lineStart : -1;
  }

  /** Skips spaces, comments and line ends, and says whether a line ended. */
  private skipBlank(tabs = false): boolean {
    const { text, lineStart } = this;
    for (; ; this.at++) {
      const character = text[this.at];
      if (character === "\n") this.lineStart = this.at + 1;
      else if (character === "#" && (this.at === this.lineStart || text[this.at - 1] === " ")) {
        const end = text.indexOf("\n", this.at);
        this.at = (end < 0 ? text.length : end) - 1;
      } else if (character !== " " && !(tabs && character === "\t")) {
        return this.lineStart > lineStart || character === undefined;
      }
    }
  }

  private blockMap(depth: number): Tree {
    const { indent } = this;
    const map = this.open(new Map<string, Tree>(), depth);
    do {
      const key = this.key(map);
      if (!this.skipBlank()) map.set(key, this.lineValue(indent, depth + 1));
      else if (this.indent >= indent && this.atDash()) map.set(key, this.blockList(depth + 1));
      else if (this.indent > indent) map.set(key, this.blockMap(depth + 1));
      else map.set(key, null);
    } while (this.indent === indent);
    if (this.indent > indent) throw UNUSUAL;
    return map;
  }

  private blockList(depth: number): Tree {
    const { indent } = this;
    const list = this.open<Tree[]>([], depth);
    do {
      this.at++;
      if (this.skipBlank()) throw UNUSUAL;
      this.offsets?.get(list)?.set(list.length, this.at);
      list.push(this.atKey() ? this.blockMap(depth + 1) : this.lineValue(indent, depth + 1));
    } while (this.indent === indent && this.atDash());
    if (this.indent > indent) throw UNUSUAL;
    return list;
  }

  private lineValue(indent: number, depth: number): Tree {
    const value = this.flowValue(indent, depth);
    if (!this.skipBlank()) throw UNUSUAL;
    return value;
  }

  /** A scalar, or a map or list in brackets whose lines are all indented beyond `indent`. */
  private flowValue(indent: number, depth: number): Tree {
    const opening = this.text[this.at];
    if (opening !== "{" && opening !== "[") return this.scalar();
    const closing = opening === "{" ? "}" : "]";
    const node = this.open(opening === "{" ? new Map<string, Tree>() : ([] as Tree[]), depth);
    this.at++;
    while (this.next(indent) !== closing) {
      if (node instanceof Map) {
        const key = this.key(node);
        if (this.skipBlank()) throw UNUSUAL;
        node.set(key, this.flowValue(indent, depth + 1));
      } else {
        this.offsets?.get(node)?.set(node.length, this.at);
        node.push(this.flowValue(indent, depth + 1));
      }
      const after = this.next(indent);
      if (after === ",") this.at++;
      else if (after !== closing) throw UNUSUAL;
    }
    this.at++;
    return node;
  }

  private next(indent: number): string {
    if (this.skipBlank(indent < 0) && this.indent <= indent) throw UNUSUAL;
    return this.text[this.at];
  }

  private open<T extends Tree>(node: T, depth: number): T {
    if (depth > LIMITS.depth / 2 || ++this.count > LIMITS.values) throw UNUSUAL;
    this.offsets?.set(node, new Map());
    return node;
  }

  private atDash(): boolean {
    return this.text.startsWith("- ", this.at);
  }

  private atKey(): boolean {
    const start = this.at;
    if ("{[".includes(this.text[start])) return false;
    this.scalar();
    const isKey = this.text[this.at] === ":";
    this.at = start;
    return isKey;
  }

  /** Reads a key and its colon. */
  private key(map: Map<string, Tree>): string {
    const { at: start, text } = this;
    const scalar = this.scalar();
    const key = scalar instanceof NullWord ? scalar.text : String(scalar);
    const tight = text[start] === '"' && text[0] === "{";
    if (text[this.at++] !== ":" || !(tight || " \n".includes(text[this.at] ?? " ")) || map.has(key)) throw UNUSUAL;
    if (this.at - start > 1000) throw UNUSUAL;
    this.offsets?.get(map)?.set(key, start);
    return key;
  }

  private scalar(): Tree {
    const quote = this.text[this.at];
    const pattern = quote === '"' || quote === "'" ? QUOTED : PLAIN;
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text) || ++this.count > LIMITS.values) throw UNUSUAL;
    const source = this.text.slice(this.at, pattern.lastIndex);
    this.at += source.length;
    if (pattern === PLAIN) return plainScalar(source.trimEnd());
    return quote === '"' && source.includes("\\") ? JSON.parse(source) : source.slice(1, -1);
  }
}
