/** YAML (and so JSON) text as a tree, and places in the tree as lines of the text. */

import type { Pair, ParsedNode, YAMLError, YAMLMap } from "yaml";
import { Composer, type CST, type Document, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, Parser } from "yaml";
import { InputError, type Problem } from "../problem.js";
import { LIMITS } from "./limits.js";
import type { Path } from "./reading.js";
import { plainScalar, type Tree } from "./tree.js";

type Place = Pick<Problem, "line" | "column">;
type Node = ParsedNode | null;
type Entry = Pair<ParsedNode, Node>;

export interface ParsedYaml {
  tree: Tree;
  /** Faults that leave the rest readable, such as a repeated key. */
  problems: Problem[];
  /** Where the path leads, or as near as the text goes. */
  placeOf(path: Path): Place;
}

export function parseYaml(text: string): ParsedYaml {
  const lines = new LineCounter();
  const place = (offset: number): Place => {
    const { line, col } = lines.linePos(offset);
    return { line, column: col };
  };
  // The library's own check for repeated keys takes quadratic time, so toTree does it.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, resolveKnownTags: false });
  const documents: Document.Parsed[] = [];
  for (const document of composer.compose(tokensOf(text, lines, place), true, text.length)) {
    if (document.errors.length > 0) throw new InputError(syntaxProblems(document.errors, text, place));
    const { contents } = document;
    if (!contents || (isScalar(contents) && contents.source === "")) continue;
    if (documents.push(document) === 1) continue;
    const cause = "The file holds more than one YAML document.";
    throw new InputError([{ ...place(document.range[0]), cause, remedy: 'Keep one plant to a file, with no "---".' }]);
  }
  const root = documents[0]?.contents ?? null;
  const problems: Problem[] = [];
  const tree = toTree(root, text, place, problems);
  const indexes = new Map<YAMLMap, Map<string, Entry>>();
  return { tree, problems, placeOf: (path) => place(offsetOf(root, path, indexes)) };
}

/** Feeds the parser by hand, to stop at a limit before the time and memory are spent. */
function* tokensOf(text: string, lines: LineCounter, place: (offset: number) => Place): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > LIMITS.depth) {
      const cause = `The file is nested more than ${LIMITS.depth} levels deep.`;
      throw new InputError([{ ...place(parser.offset), cause, remedy: "Look for brackets that are not closed." }]);
    }
    if (++count > LIMITS.tokens) throw tooMany(place(parser.offset));
  }
  yield* parser.end();
}

function tooMany(place: Place): InputError {
  const cause = "The file holds too many values, counting each alias as a copy.";
  return new InputError([{ ...place, cause, remedy: "Split the plant, or use fewer aliases within aliases." }]);
}

function syntaxProblems(errors: YAMLError[], text: string, place: (offset: number) => Place): Problem[] {
  // One slip sets off many errors; each line's first is the telling one.
  const byLine = new Map<number | undefined, Problem>();
  const textLines = text.split("\n");
  const tabs = errors.filter(({ code }) => code === "TAB_AS_INDENT");
  for (const error of (tabs.length > 0 ? tabs : errors).slice(0, 20)) {
    const where = place(error.pos[0]);
    if (!byLine.has(where.line))
      byLine.set(where.line, { ...where, ...explain(error, textLines[(where.line ?? 1) - 1]) });
  }
  return [...byLine.values()];
}

function explain({ code, message }: YAMLError, line = ""): Pick<Problem, "cause" | "remedy"> {
  if (code === "TAB_AS_INDENT") {
    return { cause: "The line is indented with a tab, whose width YAML cannot know.", remedy: "Indent with spaces." };
  }
  if (/^ *[^\S \t]/.test(line)) {
    return { cause: "The line is indented with a non-breaking or other special space.", remedy: "Use plain spaces." };
  }
  const cause = `This is not valid YAML or JSON: ${message.slice(0, 200).replace(/\.$/, "")}.`;
  if (/flow (map|seq|coll)|quote/i.test(message)) {
    return { cause, remedy: "Check the brackets, quotes and commas here and on the line before." };
  }
  return { cause, remedy: 'Line up the keys of one map, put a space after each ":", and quote names that hold signs.' };
}

function keyText(key: Node): string | undefined {
  return isScalar(key) ? String(key.value ?? "") : undefined;
}

function toTree(root: Node, text: string, place: (offset: number) => Place, problems: Problem[]): Tree {
  const anchors = new Map<string, { tree: Tree; size: number }>();
  let count = 0;
  const report = (node: Node, cause: string, remedy: string): null => {
    problems.push({ ...place(node?.range[0] ?? 0), cause, remedy });
    return null;
  };

  function convert(node: Node): Tree {
    if (!node) return null;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) return report(node, `The alias *${node.source} has no anchor before it.`, "Define it, or quote it.");
      count += anchor.size;
      if (count > LIMITS.values) throw tooMany(place(node.range[0]));
      return anchor.tree;
    }
    const before = count++;
    let tree: Tree;
    if (isMap(node)) tree = convertMap(node);
    else if (isSeq(node)) tree = node.items.map(convert);
    else tree = node.type === "PLAIN" && !node.tag ? plainScalar(node.source) : String(node.value ?? "");
    if (node.anchor) anchors.set(node.anchor, { tree, size: count - before });
    return tree;
  }

  function convertMap(node: YAMLMap.Parsed): Tree {
    const map = new Map<string, Tree>();
    const own = new Map<string, number>();
    let previous: { key: string; value: Node } | undefined;
    for (const { key: keyNode, value } of node.items) {
      const converted = convert(keyNode);
      const key = typeof converted === "string" ? converted : keyText(keyNode);
      const start = keyNode?.range[0] ?? node.range[0];
      if (key === undefined) {
        report(keyNode, "A key must be a plain name.", "Put quotes around a name that holds brackets.");
      } else if (
        node.flow &&
        !value &&
        previous?.value &&
        start > 1 &&
        /^\d,\d/.test(text.slice(start - 2, start + 1))
      ) {
        // `{ flow: 1,5 }` parses as a second key, 5. Rejoined, it is refused as a number with a comma.
        map.set(previous.key, text.slice(previous.value.range[0], keyNode.range[1]));
      } else if (key === "<<" && isScalar(keyNode) && keyNode.type === "PLAIN") {
        for (const merged of [convert(value)].flat()) {
          if (!(merged instanceof Map)) report(keyNode, '"<<" can only merge maps.', "Give it the alias of a map.");
          else for (const [name, item] of merged) if (!map.has(name)) map.set(name, item);
        }
      } else if (own.has(key)) {
        const cause = `The key "${key}" is repeated; it is first on line ${place(own.get(key) ?? 0).line}.`;
        report(keyNode, cause, "Rename or remove one of them.");
        convert(value);
        previous = undefined;
      } else {
        own.set(key, start);
        map.set(key, convert(value));
        previous = { key, value };
      }
    }
    return map;
  }

  return convert(root);
}

function offsetOf(root: Node, path: Path, indexes: Map<YAMLMap, Map<string, Entry>>): number {
  let node = root;
  let offset = root?.range[0] ?? 0;
  for (const step of path) {
    if (isMap(node)) {
      const index = indexes.get(node) ?? indexOf(node);
      indexes.set(node, index);
      const entry = index.get(`=${step}`) ?? index.get(`~${String(step).toLowerCase()}`);
      if (!entry) break;
      offset = entry.key?.range[0] ?? offset;
      node = entry.value;
    } else if (isSeq(node) && typeof step === "number" && node.items[step]) {
      node = node.items[step];
      offset = node.range[0];
    } else break;
  }
  return offset;
}

/** Each key as written (=) and in lower case (~), since paths spell keys the standard way. */
function indexOf(map: YAMLMap.Parsed): Map<string, Entry> {
  const index = new Map<string, Entry>();
  for (const entry of map.items.toReversed()) {
    const key = keyText(entry.key) ?? "";
    index.set(`=${key}`, entry).set(`~${key.toLowerCase()}`, entry);
  }
  return index;
}
