/** YAML (and so JSON) text as a tree, by the general parser. */
import type { ParsedNode, YAMLError, YAMLMap, YAMLSeq } from "yaml";
import { Composer, type CST, type Document, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from "yaml";
import { InputError, type Problem } from "../problem.js";
import type { DecodedText } from "./decode.js";
import { LIMITS } from "./limits.js";
import { type Place, placeOfOffset, placeOfPath } from "./places.js";
import type { ParsedSource } from "./source.js";
import { type Offsets, type Parsed, plainScalar, type Tree } from "./tree.js";

type Node = ParsedNode | null;

const MOST_SYNTAX_ERRORS = 20;
const SPECIAL_SPACE = {
  cause: "The line is indented with a non-breaking or other special space.",
  remedy: "Indent with ordinary spaces.",
};

/** Slips that the parser notices only lines later, if at all in words that help. */
const SLIPS = [
  { pattern: /^```/m, cause: "The line is a Markdown code fence.", remedy: "Remove the lines that start with ```." },
  { pattern: /^[ \t]*\/[/*]/m, cause: "YAML and JSON have no // or /* comments.", remedy: "Start a comment with #." },
  {
    pattern: /:[^\S \t\n]/,
    cause: "The colon is followed by a non-breaking or other special space.",
    remedy: "Type an ordinary space.",
  },
];

export function parseYamlSource({ text, assumption }: DecodedText): ParsedSource {
  const problems: Problem[] = [];
  const parsed = parseYaml(text, problems);
  return { tree: parsed.tree, placeOf: placeOfPath(text, parsed), problems, assumption };
}

/** Throws on bad syntax. Faults that leave the rest readable, such as a repeated key, are added to `problems`. */
export function parseYaml(text: string, problems: Problem[]): Parsed {
  const place = placeOfOffset(text);
  const documents: Document.Parsed[] = [];
  for (const document of newComposer().compose(tokensOf(text, place), true, text.length)) {
    if (document.errors.length > 0) throw new InputError(syntaxProblems(document.errors, text, place));
    const { contents } = document;
    if (!contents || (isScalar(contents) && contents.source === "")) continue;
    if (documents.push(document) === 1) continue;
    const cause = "The file holds more than one YAML document.";
    throw new InputError([{ ...place(document.range[0]), cause, remedy: 'Keep one plant to a file, with no "---".' }]);
  }
  return toTree(documents[0]?.contents ?? null, text, place, problems);
}

function newComposer(): Composer {
  // The library's own check for repeated keys takes quadratic time, so toTree does it.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, resolveKnownTags: false });
  // It keeps a stack trace with each error and has no option to stop, so a million errors would fill the memory.
  const hook = composer as unknown as { onError(at: unknown, code: string, message: string, warning?: boolean): void };
  const { onError } = hook;
  let errors = 0;
  hook.onError = (at, code, message, warning) => {
    if (!warning && errors++ < MOST_SYNTAX_ERRORS) onError(at, code, message);
  };
  return composer;
}

/** Feeds the parser by hand, to stop at a limit before the time and memory are spent. */
function* tokensOf(text: string, place: (offset: number) => Place): Generator<CST.Token> {
  const lexemes: string[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexemes.push(lexeme) > LIMITS.tokens) throw tooMany({});
  }
  const parser = new Parser();
  let errors = 0;
  for (const lexeme of lexemes) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error" && ++errors > MOST_SYNTAX_ERRORS) return;
    }
    if (parser.stack.length > LIMITS.depth) {
      const cause = `The file is nested more than ${LIMITS.depth} levels deep.`;
      throw new InputError([{ ...place(parser.offset), cause, remedy: "Look for brackets that are not closed." }]);
    }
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
  for (const { pattern, cause, remedy } of SLIPS) {
    const offset = text.search(pattern);
    if (offset >= 0) return [{ ...place(offset), cause, remedy }];
  }
  const tabs = errors.filter(({ code }) => code === "TAB_AS_INDENT");
  for (const error of (tabs.length > 0 ? tabs : errors).slice(0, MOST_SYNTAX_ERRORS)) {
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
  if (/^ *[^\S \t]/.test(line)) return SPECIAL_SPACE;
  const cause = `This is not valid YAML or JSON: ${message.slice(0, 200).replace(/\.$/, "")}.`;
  if (/flow (map|seq|coll)|quote/i.test(message)) {
    return { cause, remedy: "Check the brackets, quotes and commas here and on the line before." };
  }
  return { cause, remedy: 'Line up the keys of one map, put a space after each ":", and quote names that hold signs.' };
}

function keyText(key: Node): string | undefined {
  return isScalar(key) ? String(key.value ?? "") : undefined;
}

function toTree(root: Node, text: string, place: (offset: number) => Place, problems: Problem[]): Parsed {
  const offsets: Offsets = new Map();
  const anchors = new Map<string, { tree: Tree; size: number }>();
  let count = 0;
  const report = (node: Node, cause: string, remedy: string): null => {
    if (problems.length < LIMITS.problems) problems.push({ ...place(node?.range[0] ?? 0), cause, remedy });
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
    const before = count;
    count += isScalar(node) ? 1 + (node.source.length >> 5) : 1;
    let tree: Tree;
    if (isMap(node)) tree = convertMap(node);
    else if (isSeq(node)) tree = convertList(node);
    else tree = node.type === "PLAIN" && !node.tag ? plainScalar(node.source) : String(node.value ?? "");
    if (node.anchor) anchors.set(node.anchor, { tree, size: count - before });
    return tree;
  }

  function convertList({ items }: YAMLSeq.Parsed): Tree {
    const list = items.map(convert);
    offsets.set(list, new Map(items.map((item, i) => [i, item.range[0]])));
    return list;
  }

  function convertMap(node: YAMLMap.Parsed): Tree {
    const map = new Map<string, Tree>();
    const own = new Map<string, number>();
    offsets.set(map, own);
    let previous: { key: string; value: Node } | undefined;
    for (const { key: keyNode, value } of node.items) {
      const converted = convert(keyNode);
      const key = typeof converted === "string" ? converted : keyText(keyNode);
      const start = keyNode?.range[0] ?? node.range[0];
      if (key !== undefined && /\s/.test(text[start]) && key !== "") {
        // Taken as part of the key, such a space would move the entry to another level.
        throw new InputError([{ ...place(start), ...SPECIAL_SPACE }]);
      } else if (key === undefined) {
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
        const cause = `The key "${key.slice(0, LIMITS.text)}" is repeated; it is first on line ${place(own.get(key) ?? 0).line}.`;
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

  return { tree: convert(root), offsets };
}
