import { type Place, refuse } from "../import/imported.js";
import { IMPORT_LIMITS } from "../import/limits.js";
import type { SfilesGraph, SfilesNode } from "./graph.js";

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
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    const column = offset - starts[low] + 1;
    return { line: low + 1, column, label: `Column ${column}` };
  };
}

/** Reads the syntax alone. There is no recursion, so brackets may nest to any depth. */
export function parseSfiles(text: string): SfilesGraph {
  function fail(offset: number, cause: string, remedy: string): never {
    return refuse(cause, remedy, placesIn(text)(offset));
  }
  if (text.length > IMPORT_LIMITS.sfilesCharacters) {
    fail(0, `The string is over the limit of ${IMPORT_LIMITS.sfilesCharacters} characters.`, "Split the flowsheet.");
  }
  const graph: SfilesGraph = { nodes: [], streams: [], signals: [] };
  const brackets: Bracket[] = [];
  const cycles = new Map<string, Mark>();
  const senders = new Map<string, Mark>();
  const receivers: [string, Mark][] = [];
  let sideFeed: Bracket | undefined;
  let current: number | undefined;
  let tags: string[] = [];
  let tagOffset = 0;
  let at = 0;

  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const unitFor = (token: string): number =>
    current ?? fail(at, `"${token}" follows no unit.`, "Put a unit, such as (raw), before it.");
  const takeTags = (): string[] => {
    const taken = tags;
    tags = [];
    return taken;
  };
  const refuseLooseTag = (): void => {
    if (tags.length > 0) fail(tagOffset, `No stream follows the tag {${tags[0]}}.`, "Put it before its stream.");
  };
  const refuseOpenBracket = (): void => {
    const open = brackets.at(-1);
    if (open) fail(open.offset, `"${open.opener}" is not closed.`, `Add "${open.opener === "[" ? "]" : "|"}".`);
  };
  const join = (from: number, to: number, streamTags: string[]): void => {
    graph.streams.push({ from, to, tags: streamTags });
    const open = brackets.at(-1);
    if (open?.opener === "[") open.joined = true;
  };

  function readUnit([token, type, number, part]: RegExpExecArray): string {
    const node: SfilesNode = { type, offset: at };
    if (number) node.name = `${type}-${number}`;
    if (part && type === "C") node.code = part.toUpperCase();
    else if (part) node.exchanger = number;
    graph.nodes.push(node);
    if (current !== undefined) join(current, graph.nodes.length - 1, takeTags());
    current = graph.nodes.length - 1;
    return token;
  }

  function readTag([token, tag]: RegExpExecArray): string {
    const node = graph.nodes[unitFor(token)];
    if (/^\d+$/.test(tag)) node.exchanger = tag;
    else if (node.type === "C" && !node.code && !STREAM_TAG.test(tag)) node.code = tag.toUpperCase();
    else {
      if (tags.length === 0) tagOffset = at;
      tags.push(tag.toLowerCase());
    }
    return token;
  }

  function readNumber([token, prefix = "", digits = token]: RegExpExecArray): string {
    const number = digits.replace(/^0+(?=\d)/, "");
    const mark: Mark = { unit: unitFor(token), offset: at, text: token, tags: [] };
    const open = brackets.at(-1);
    if (open?.opener === "[") open.joined = true;
    if (prefix.endsWith("_")) {
      tags = tags.filter((tag) => !tag.endsWith("unitop"));
      if (prefix === "<_") receivers.push([number, mark]);
      else if (senders.has(number)) fail(at, `Signal ${number} starts twice.`, "Give each signal its own number.");
      else senders.set(number, mark);
      return token;
    }
    const isEnd = prefix.startsWith("<");
    if (!isEnd) mark.tags = takeTags();
    else {
      mark.tags = tags.filter((tag) => tag.endsWith("in"));
      tags = tags.filter((tag) => !tag.endsWith("in"));
    }
    const other = cycles.get(number);
    if (!other) cycles.set(number, mark);
    else if (other.text.startsWith("<") === isEnd) {
      fail(at, `Cycle ${number} ${isEnd ? "ends" : "starts"} twice.`, "Give each cycle its own number.");
    } else {
      const [from, to] = isEnd ? [other, mark] : [mark, other];
      graph.streams.push({ from: from.unit, to: to.unit, tags: [...from.tags, ...to.tags] });
      cycles.delete(number);
    }
    return token;
  }

  function open(opener: Bracket["opener"]): string {
    const bracket = { opener, unit: unitFor(opener), offset: at, joined: false, within: sideFeed };
    brackets.push(bracket);
    if (opener === "<&|") {
      refuseLooseTag();
      sideFeed = bracket;
      current = undefined;
    }
    return opener;
  }

  function close(closer: "]" | "|"): string {
    const opener = closer === "]" ? "[" : "<&|";
    if (!brackets.findLast((bracket) => bracket.opener === opener)) {
      fail(at, `"${closer}" closes nothing.`, `Remove it, or add its "${opener}".`);
    }
    if (brackets.at(-1)?.opener !== opener) refuseOpenBracket();
    refuseLooseTag();
    const bracket = brackets.pop() as Bracket;
    if (!bracket.joined && closer === "]") fail(bracket.offset, "This branch is empty.", "Remove it.");
    if (!bracket.joined) fail(bracket.offset, 'This side feed has no "&".', 'Put "&" after the unit that feeds.');
    const outer = brackets.at(-1);
    if (outer?.opener === "[") outer.joined = true;
    sideFeed = bracket.within;
    current = bracket.unit;
    return closer;
  }

  function readToken(): string {
    const character = text[at];
    if (/\s/.test(character)) return character;
    const unit = match(UNIT);
    if (unit) return readUnit(unit);
    const tag = match(TAG);
    if (tag) return readTag(tag);
    const number = match(NUMBER);
    if (number) return readNumber(number);
    if (character === "[") return open("[");
    if (text.startsWith("<&|", at)) return open("<&|");
    if (character === "]" || character === "|") return close(character);
    if (character === "&") {
      if (!sideFeed) fail(at, '"&" stands outside a side feed.', 'Open one with "<&|".');
      join(unitFor("&"), sideFeed.unit, takeTags());
      sideFeed.joined = true;
      return character;
    }
    if (text.startsWith("n|", at)) {
      refuseOpenBracket();
      refuseLooseTag();
      unitFor("n|");
      current = undefined;
      return "n|";
    }
    if (character === "(") fail(at, '"(" is not closed after a unit\'s name.', "Write a unit as (tank).");
    if (character === "{") fail(at, '"{" is not closed after a tag.', "Write a tag as {tout}, {LC} or {1}.");
    return fail(at, `${JSON.stringify(character)} has no meaning here in SFILES.`, "Remove it.");
  }

  while (at < text.length) {
    const token = readToken();
    at += token.length;
  }
  refuseOpenBracket();
  refuseLooseTag();
  if (graph.nodes.length === 0) fail(0, "The file holds no SFILES string.", "Write one, such as (raw)(tank)(prod).");
  for (const [number, { offset, text: written }] of cycles) {
    const missing = written.startsWith("<") ? `${number.length > 1 ? "%" : ""}${number}` : `<${number}`;
    fail(offset, `Cycle ${number} has only one end.`, `Add "${missing}" at the other, or remove "${written}".`);
  }
  for (const [number, { unit, offset }] of receivers) {
    const sender = senders.get(number) ?? fail(offset, `Signal ${number} has no start.`, `Add "_${number}" there.`);
    graph.signals.push({ from: sender.unit, to: unit });
  }
  const received = new Set(receivers.map(([number]) => number));
  for (const [number, { offset }] of senders) {
    if (!received.has(number)) fail(offset, `Signal ${number} has no end.`, `Add "<_${number}" there.`);
  }
  return graph;
}
