/** Reads an SFILES string into its graph. */
import { LineCounter } from "yaml";
import { type Place, refuse } from "../import/imported.js";
import { IMPORT_LIMITS } from "../import/limits.js";
import type { SfilesGraph, SfilesNode } from "./graph.js";
import { lettersOf } from "./tags.js";

const UNIT = /\(([A-Za-z]\w{0,40})(?:-(\d{1,9})(?:\/(\w{1,20}))?)?\)/y;
const TAG = /\{([\w-]{1,40})\}/y;
/** Digits are greedy, but for a bare cycle number, which is one digit. */
const NUMBER = /(<_|_|<%?|%)(\d+)|\d/y;
const STREAM_TAG = /^[tb](in|out)$|_(in|out|unitop)$/;

/** An open `[` or `<&|`, and the unit that the text returns to when it closes. */
interface Bracket {
  opener: "[" | "<&|";
  unit: number;
  offset: number;
  /** Whether a branch has its stream, or a side feed its `&`. */
  joined: boolean;
  /** The innermost side feed around it. */
  within?: Bracket;
}

/** One end of a numbered cycle or signal. */
interface Mark {
  unit: number;
  offset: number;
  text: string;
  tags: string[];
}

/** Turns offsets in a text into lines and columns. */
export function placesIn(text: string): (offset: number) => Place {
  const lines = new LineCounter();
  for (const { index } of text.matchAll(/(?<=^|\n)/g)) lines.addNewLine(index);
  return (offset) => {
    const { line, col: column } = lines.linePos(offset);
    return { line, column, label: `Column ${column}` };
  };
}

class Parser {
  private readonly graph: SfilesGraph = { nodes: [], streams: [], signals: [] };
  private readonly brackets: Bracket[] = [];
  private readonly cycles = new Map<string, Mark>();
  private readonly senders = new Map<string, Mark>();
  private readonly receivers: [string, Mark][] = [];
  private readonly text: string;
  private sideFeed?: Bracket;
  private current?: number;
  /** Those that wait for their stream. */
  private tags: string[] = [];
  private tagOffset = 0;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  private fail(offset: number, cause: string, remedy: string): never {
    return refuse(cause, remedy, placesIn(this.text)(offset));
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  private unitFor(token: string): number {
    return this.current ?? this.fail(this.at, `"${token}" follows no unit.`, "Put a unit, such as (raw), before it.");
  }

  private refuseLooseTag(): void {
    if (this.tags.length > 0)
      this.fail(this.tagOffset, `No stream follows the tag {${this.tags[0]}}.`, "Put it before its stream.");
  }

  private refuseOpenBracket(): void {
    const last = this.brackets.at(-1);
    if (last) this.fail(last.offset, `"${last.opener}" is not closed.`, `Add "${last.opener === "[" ? "]" : "|"}".`);
  }

  private join(from: number, to: number, streamTags: string[]): void {
    this.graph.streams.push({ from, to, tags: streamTags });
    this.markBranch();
  }

  /** Notes that the innermost branch is not empty. */
  private markBranch(): void {
    const last = this.brackets.at(-1);
    if (last?.opener === "[") last.joined = true;
  }

  private readUnit([token, type, number, part]: RegExpExecArray): string {
    const node: SfilesNode = { type, offset: this.at };
    if (number) node.name = `${type}-${number}`;
    if (part && type === "C") node.code = lettersOf(part);
    else if (part) Object.assign(node, { exchanger: number, name: `${node.name}/${part}` });
    this.graph.nodes.push(node);
    if (this.current !== undefined) this.join(this.current, this.graph.nodes.length - 1, this.tags.splice(0));
    this.current = this.graph.nodes.length - 1;
    return token;
  }

  private readTag([token, tag]: RegExpExecArray): string {
    const node = this.graph.nodes[this.unitFor(token)];
    if (/^\d+$/.test(tag)) node.exchanger = tag;
    else if (node.type === "C" && !node.code && !STREAM_TAG.test(tag)) node.code = lettersOf(tag);
    else {
      if (this.tags.length === 0) this.tagOffset = this.at;
      this.tags.push(tag.toLowerCase());
    }
    return token;
  }

  private readNumber([token, prefix = "", digits = token]: RegExpExecArray): string {
    const number = digits.replace(/^0+(?=\d)/, "");
    const mark: Mark = { unit: this.unitFor(token), offset: this.at, text: token, tags: [] };
    this.markBranch();
    if (prefix.endsWith("_")) {
      this.tags = this.tags.filter((tag) => !tag.endsWith("unitop"));
      if (prefix === "<_") this.receivers.push([number, mark]);
      else if (this.senders.has(number))
        this.fail(this.at, `Signal ${number} starts twice.`, "Give each signal its own number.");
      else this.senders.set(number, mark);
      return token;
    }
    const isEnd = prefix.startsWith("<");
    if (!isEnd) mark.tags = this.tags.splice(0);
    else {
      mark.tags = this.tags.filter((tag) => tag.endsWith("in"));
      this.tags = this.tags.filter((tag) => !tag.endsWith("in"));
    }
    const other = this.cycles.get(number);
    if (!other) this.cycles.set(number, mark);
    else if (other.text.startsWith("<") === isEnd) {
      this.fail(this.at, `Cycle ${number} ${isEnd ? "ends" : "starts"} twice.`, "Give each cycle its own number.");
    } else {
      const [from, to] = isEnd ? [other, mark] : [mark, other];
      this.graph.streams.push({ from: from.unit, to: to.unit, tags: [...from.tags, ...to.tags] });
      this.cycles.delete(number);
    }
    return token;
  }

  private open(opener: Bracket["opener"]): string {
    const bracket = { opener, unit: this.unitFor(opener), offset: this.at, joined: false, within: this.sideFeed };
    this.brackets.push(bracket);
    if (opener === "<&|") {
      this.refuseLooseTag();
      this.sideFeed = bracket;
      this.current = undefined;
    }
    return opener;
  }

  private close(closer: "]" | "|"): string {
    const opener = closer === "]" ? "[" : "<&|";
    if (!this.brackets.findLast((bracket) => bracket.opener === opener)) {
      this.fail(this.at, `"${closer}" closes nothing.`, `Remove it, or add its "${opener}".`);
    }
    if (this.brackets.at(-1)?.opener !== opener) this.refuseOpenBracket();
    this.refuseLooseTag();
    const bracket = this.brackets.pop() as Bracket;
    if (!bracket.joined && closer === "]") this.fail(bracket.offset, "This branch is empty.", "Remove it.");
    if (!bracket.joined) this.fail(bracket.offset, 'This side feed has no "&".', 'Put "&" after the unit that feeds.');
    this.markBranch();
    this.sideFeed = bracket.within;
    this.current = bracket.unit;
    return closer;
  }

  private readToken(): string {
    const character = this.text[this.at];
    if (/\s/.test(character)) return character;
    const unit = this.match(UNIT);
    if (unit) return this.readUnit(unit);
    const tag = this.match(TAG);
    if (tag) return this.readTag(tag);
    const number = this.match(NUMBER);
    if (number) return this.readNumber(number);
    if (character === "[") return this.open("[");
    if (this.text.startsWith("<&|", this.at)) return this.open("<&|");
    if (character === "]" || character === "|") return this.close(character);
    if (character === "&") {
      if (!this.sideFeed) this.fail(this.at, '"&" stands outside a side feed.', 'Open one with "<&|".');
      this.join(this.unitFor("&"), this.sideFeed.unit, this.tags.splice(0));
      this.sideFeed.joined = true;
      return character;
    }
    if (this.text.startsWith("n|", this.at)) {
      this.refuseOpenBracket();
      this.refuseLooseTag();
      this.unitFor("n|");
      this.current = undefined;
      return "n|";
    }
    if (character === "(") this.fail(this.at, '"(" is not closed after a unit\'s name.', "Write a unit as (tank).");
    if (character === "{") this.fail(this.at, '"{" is not closed after a tag.', "Write a tag as {tout}, {LC} or {1}.");
    return this.fail(this.at, `${JSON.stringify(character)} has no meaning here in SFILES.`, "Remove it.");
  }

  read(): SfilesGraph {
    while (this.at < this.text.length) {
      const token = this.readToken();
      this.at += token.length;
    }
    this.refuseOpenBracket();
    this.refuseLooseTag();
    if (this.graph.nodes.length === 0)
      this.fail(0, "The file holds no SFILES string.", "Write one, such as (raw)(tank)(prod).");
    for (const [number, { offset, text: written }] of this.cycles) {
      const missing = written.startsWith("<") ? `${number.length > 1 ? "%" : ""}${number}` : `<${number}`;
      this.fail(offset, `Cycle ${number} has only one end.`, `Add "${missing}" at the other, or remove "${written}".`);
    }
    // Of a controller's several valves, that of the lowest number comes first.
    for (const [number, { unit, offset }] of this.receivers.sort(([a], [b]) => Number(a) - Number(b))) {
      const sender =
        this.senders.get(number) ?? this.fail(offset, `Signal ${number} has no start.`, `Add "_${number}" there.`);
      this.graph.signals.push({ from: sender.unit, to: unit });
    }
    const received = new Set(this.receivers.map(([number]) => number));
    for (const [number, { offset }] of this.senders) {
      if (!received.has(number)) this.fail(offset, `Signal ${number} has no end.`, `Add "<_${number}" there.`);
    }
    return this.graph;
  }
}

/** Reads the syntax alone. There is no recursion, so brackets may nest to any depth. */
export function parseSfiles(text: string): SfilesGraph {
  const most = IMPORT_LIMITS.sfilesCharacters;
  if (text.length > most)
    refuse(`The string is over the limit of ${most} characters.`, "Split the flowsheet.", { line: 1 });
  return new Parser(text).read();
}
