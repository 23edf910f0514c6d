import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { decodeText } from "../../../src/plant/file/decode.js";
import { problemsOf, specOf } from "./support.js";

const CLEAN = `units:
  Kühler–Œ: { type: flash, volume: 2 m³, duty: true }
streams:
  feed: { to: Kühler–Œ, kind: given }
  gas: { from: Kühler–Œ.vapor }
mainFeed: none
structures:
  s: { tpm: Kühler–Œ.duty, loops: { Kühler–Œ.pressure: gas } }
`;
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("files as people save and type them", () => {
  test.each([
    ["a BOM", Buffer.from(`\uFEFF${CLEAN}`)],
    ["UTF-16LE", utf16(`\uFEFF${CLEAN}`)],
    ["UTF-16BE", utf16(`\uFEFF${CLEAN}`).swap16()],
    ["UTF-16LE with no BOM", utf16(CLEAN)],
    ["UTF-16BE with no BOM", utf16(CLEAN).swap16()],
    ["UTF-32", new Uint8Array(Uint32Array.from(`\uFEFF${CLEAN}`, (letter) => letter.codePointAt(0)).buffer)],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["document marks", `---\n${CLEAN}...\n`],
    ["JSON", JSON.stringify(parse(CLEAN), null, "\t")],
    [
      "capitals",
      CLEAN.replace(/\b(units|type|flash|true|given|vapor|mainFeed|none|tpm|duty|pressure)\b/g, (word) =>
        word.toUpperCase(),
      ),
    ],
  ])("%s", (_, source) => {
    expect(specOf(source)).toEqual(specOf(CLEAN));
  });

  test("Windows-1252, which is listed as a guess", () => {
    const bytes = Buffer.from(CLEAN.replaceAll("–", "\x96").replaceAll("Œ", "\x8c"), "latin1");
    expect(specOf(bytes)).toEqual({ ...specOf(CLEAN), assumptions: [expect.stringContaining("Windows-1252")] });
  });

  test("binary and cut files are refused", () => {
    expect(() => decodeText(Uint8Array.of(0x50, 0x4b, 3, 4, 0, 0))).toThrow(/not text/);
    expect(() => decodeText(utf16("\uFEFFunits").subarray(0, 7))).toThrow(/cut short/);
  });

  test.each(["", "---\n"])("any word is a name, and the file's order is kept (%j)", (start) => {
    const names = [
      "20",
      "3",
      "007",
      "1e3",
      "1.10",
      "no",
      "null",
      "~",
      "true",
      "__proto__",
      "constructor",
      "a.b",
      "反应器",
    ];
    const lines = (entry) => names.map((name) => `  ${name}: ${entry(name)}\n`).join("");
    const spec = specOf(
      `${start}components: [${names}]\nunits:\n${lines(() => "{ type: tank }")}streams:\n${lines((name) => `{ to: ${name} }`)}` +
        `structures:\n${lines((name) => `{ tpm: ${name}, loops: { ${name}.level: ${name} }, ratios: { ${name}: { to: ${name === "3" ? 20 : 3} } } }`)}`,
    );
    expect(spec.components).toEqual(names);
    expect(spec.units.map(({ name }) => name)).toEqual(names);
    expect(spec.streams.map(({ to }) => to.unit)).toEqual(names);
    const used = [...spec.structures].map(([name, s]) => [s.tpm, s.loops[`${name}.level`], ...Object.keys(s.ratios)]);
    expect(used).toEqual(names.map((name) => [name, name, name]));
  });

  test("null is nothing where nothing has that name", () => {
    const { name, streams } = specOf("name: null\nunits: { T: }\nstreams: { in: { from: null, to: T, max: ~ } }");
    expect(name).toBe("plant");
    expect(streams).toEqual([{ name: "in", to: { unit: "T" }, kind: "valve", delay: 0, saturates: false }]);
  });

  test("a whole name wins over a port", () => {
    const { streams } = specOf(
      "units: { V: { type: flash }, V.liquid: }\nstreams: { a: { from: V.vapor, to: V.liquid } }",
    );
    expect(streams[0]).toMatchObject({ from: { unit: "V", port: "vapor" }, to: { unit: "V.liquid" } });
  });

  test("anchors and merges", () => {
    const { units } = specOf(`units: { A: &t { type: tank, volume: 3 }, B: *t, C: { volume: 4, <<: *t } }
streams: { x: { from: A, to: B }, y: { to: C } }`);
    expect(units.map(({ volume }) => volume)).toEqual([3, 3, 4]);
  });

  test.each([
    [CLEAN.replace("  feed", "\tfeed"), /^4: .*tab/],
    [CLEAN.replace("  gas", "\u00a0\u00a0gas"), /^5: .*non-breaking/],
    [CLEAN.replace("2 m³", "2,5 m³"), /^2: .*"2,5 m³" could be a decimal comma/],
    [CLEAN.replace("volume: 2 m³", "volume:2"), /^2: .*"volume: 2"/],
    [CLEAN.replace("duty: true", "duty: true, Duty: false"), /^2: .*same key/],
    [CLEAN.replace("volume: 2 m³", "Volume: -2"), /^2: .*negative/],
    [CLEAN.replace("mainFeed: ", "mainFeed:\u00a0"), /^6: .*non-breaking/],
    [`\`\`\`yaml\n${CLEAN}\`\`\``, /^1: .*code fence/],
    [`// mine\n${CLEAN}`, /^1: .*comments/],
    [Buffer.from("# \xe1\xe0\xea\xe8\nname: \xe1\xe0\xea\xe8", "latin1"), /^2: .*not Windows-1252/],
    [Buffer.concat([Buffer.from(CLEAN), Buffer.from([0x23, 0xe9])]), /^2: .*not all UTF-8/],
    [CLEAN.replace("given }", "given"), /^5: .*brackets/],
    [CLEAN.replace("given", "*given"), /^4: .*no anchor/],
    [`${CLEAN}---\n${CLEAN}`, /^9: .*more than one/],
    ['{"units": {"T": {},\n"T": {}}, "streams": {"a": {"to": "T"}}}', /^2: .*repeated/],
  ])("an unclear file names its cause (%#)", (text, problem) => {
    expect(problemsOf(text)).toEqual([expect.stringMatching(problem)]);
  });
});
