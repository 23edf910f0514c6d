import { describe, expect, test } from "vitest";
import { importPlant } from "../../../src/commands/import.js";
import { designPlant } from "../../../src/design/design.js";
import { tableTemplate } from "../../../src/formats/import/table/template.js";
import { loadPlant } from "../../../src/plant/load.js";
import { workbook } from "./workbook.js";

const YAML = `
basis: { amount: m3, time: h }
units: { Tür: { type: tank, volume: 12.5 }, T2: { type: tank, volume: 6 } }
streams:
  F0: { to: Tür, flow: 1200.5 }
  R1: { from: Tür, to: T2, flow: 0.75 }
  R2: { from: T2, to: Tür }
  P: { from: Tür, max: 1500 }
`;
const STREAMS = [
  ["Stream", "From", "To", "Flow (m³/h)", "Max (m³/h)"],
  ["F0", "", "Tür", 1200.5, ""],
  ["R1", "Tür", "T2", 0.75, ""],
  ["R2", "T2", "Tür", "", ""],
  ["P", "Tür", "", "", 1500],
];
const UNITS = [
  ["Unit", "Type", "Volume (m3)"],
  ["Tür", "Tank", 12.5],
  ["T2", "tank", 6],
];
const BOTH = [...STREAMS, [], ...UNITS];
const text = (rows, separator = ",", cell = String) => rows.map((row) => row.map(cell).join(separator)).join("\r\n");
const comma = (value) => (typeof value === "number" ? String(value).replace(".", ",") : value);
const turned = (rows) => rows[0].map((_, c) => rows.map((row) => row[c]));
const headed = (...header) => text([header, ...STREAMS.slice(1), [], ...UNITS]);
const essence = ({ spec: { basis, units, streams } }) => ({ basis, units, streams });

const VARIANTS = {
  plain: text(BOTH),
  tabs: text(BOTH, "\t"),
  "full-width brackets": headed("Stream", "From", "To", "Flow （m³/h）", "Max （m³/h）"),
  "full-width digits": text(BOTH).replace("1200.5", "１２００．５"),
  "a code fence": `\`\`\`csv\n${text(BOTH)}\n\`\`\`\n`,
  bars: text(BOTH, " | "),
  "semicolons and decimal commas": text(BOTH, ";", comma),
  "quoted decimal commas": text(BOTH, ", ", (value) => `"${comma(value)}"`),
  "a declared separator": `sep=;\n${text(BOTH, ";")}`,
  "thousands separators": text(BOTH, ";", comma).replace("1200,5", "1.200,5").replace("1500", "1.500"),
  "spaces in numbers": text(BOTH, ";", comma).replace("1200,5", "1\u00a0200,5"),
  "a byte-order mark": Buffer.from(`\ufeff${text(BOTH)}`),
  "UTF-16": Buffer.from(`\ufeff${text(BOTH, "\t")}`, "utf16le"),
  "Windows-1252": Buffer.from(text(BOTH, ";", comma), "latin1"),
  "titles, blank rows and a footnote": text([
    ["Area 100; rev. 2"],
    ["Date", "today"],
    [],
    ...STREAMS.slice(0, 3),
    ["", "", ""],
    ...STREAMS.slice(3),
    [],
    ["Equipment"],
    ...UNITS,
    [],
    ["Checked"],
  ]),
  "a title right above the units": text([...STREAMS, ["Equipment list"], ...UNITS]),
  "units first": text([...UNITS, [], ["Streams"], ...STREAMS]),
  "units first, with no gap": text([...UNITS, ["Streams"], ...STREAMS]),
  "side by side": text(STREAMS.map((row, r) => [...row, "", ...(UNITS[r] ?? [])])),
  "an empty first column": text(BOTH.map((row) => ["", ...row])),
  synonyms: headed("TAG", "source", "Destination", "Flow rate [m3/hr]", "Capacity [m3/hr]"),
  "snake case": headed("stream_id", "from_unit", "to_unit", "flow_m3_h", "max_flow_m3_per_h"),
  "units in words": headed("Name", "Origin", "Target", "Nominal flow in m3/h", "Max. flow"),
  "a row of units": text([["Stream", "From", "To", "Flow", "Max"], ["", "", "", "m3/h", "[m3/h]"], ...BOTH.slice(1)]),
  "a column of units": text([
    ["Stream", "From", "To", "Flow", "Max", "Unit"],
    ...STREAMS.slice(1).map((row) => [...row, "m3/h"]),
    [],
    ...UNITS,
  ]),
  "no limit": text(BOTH).replace("0.75,", "0.75,unlimited"),
  "units in the cells": headed("Stream", "From", "To", "Flow", "Max").replace(/1200.5|0.75|1500/g, "$& m3/h"),
  "words for the surroundings": text(BOTH).replace("F0,,", "F0,Feed,").replace("P,Tür,,", "P,Tür,-,"),
  "a total": text([...STREAMS, ["Total", "", "", 1201.25], [], ...UNITS]),
  "a repeated header": text([...STREAMS.slice(0, 3), STREAMS[0], ...BOTH.slice(3)]),
  "streams in columns": text([["Mass balance"], [], ...turned(STREAMS), [], ...UNITS]),
  "streams in columns, with remarks": text([...turned([...STREAMS, ["Remarks", "", "", "checked", ""]]), [], ...UNITS]),
  "streams in columns, after the units": text([...UNITS, [], ...turned(STREAMS)]),
  "both in columns": text([...turned(STREAMS), [], ...turned(UNITS)], ";", comma),
  "columns with a column of units": text([
    ["", "Unit", "F0", "R1", "R2", "P"],
    ["From", "", "", "Tür", "T2", "Tür"],
    ["To", "", "Tür", "T2", "Tür", ""],
    ["Flow", "m3/h", 1200.5, 0.75, "", ""],
    ["Max", "m3/h", "", "", "", 1500],
    [],
    ...UNITS,
  ]),
  "a workbook": workbook({ Cover: [["Plant 7"]], Equipment: UNITS, Streams: STREAMS }),
  "a workbook with one sheet": workbook({ Sheet1: [["Title"], [], ...BOTH] }),
  "a workbook in columns": workbook({ Streams: turned(STREAMS), Units: UNITS }),
};

describe("the same plant, however the table is saved", () => {
  test.each(Object.keys(VARIANTS))("%s", async (name) => {
    const [imported, typed] = [await importPlant(VARIANTS[name]), loadPlant(YAML)];
    expect(essence(imported)).toEqual(essence(typed));
    expect((await designPlant(imported)).designs).toEqual((await designPlant(typed)).designs);
  });
});

describe("what a table may hold", () => {
  test("from and to are enough, and what is assumed is said", async () => {
    const plant = await importPlant("from,to,Size\nWell,T1,20\nT1,T2,20\nT1,T2,20\nT2,,20");
    expect(plant.spec.streams.map(({ name }) => name)).toEqual([
      "Well to T1",
      "T1 to T2",
      "T1 to T2 #2",
      "T2 to product",
    ]);
    expect(plant.assumptions.join("\n")).toMatch(/"Size".*liquid tanks: T1, T2.*outside the plant: Well/s);
  });

  test.each([
    ["x_A,x_B", "0.25,0.75"],
    ["xA,xB", "0.25,0.75"],
    ["x(A),x(B)", "25%,75%"],
    ["A (mol%),B (mol%)", "25,75"],
    ["A wt%,B wt%", "25,75"],
    ["Mole fraction A,Mole fraction B", "0.25,0.75"],
    ["Mass fraction (A),Mass fraction (B)", "0.25,0.75"],
    ["A （mol%）,B （mol%）", "25,75"],
    ["Temp,A,B", "80,0.25,0.75"],
    ["Composition", "A: 0.25; B: 0.75"],
    ["Composition", '"A=25%, B=75%"'],
    ["Composition", "A:0.25 B:0.75"],
  ])("a composition as %s: %s", async (header, cells) => {
    const { spec } = await importPlant(`Stream,From,To,${header}\nF,,T,${cells}\nP,T,`);
    expect([...spec.streams[0].composition]).toEqual([
      ["A", 0.25],
      ["B", 0.75],
    ]);
  });

  test("ports, lists and reactions", async () => {
    const { spec } = await importPlant(
      "Stream,From,To,x_A\nF0,,R,1\nF,R,C\nD,C.Distillate,R\nP,C.bottoms,\n\nUnit,Type,Reactions,Top,Bottom\nR,CSTR,2 A -> B\nC,,,A,B",
    );
    expect(spec.components).toEqual(["A", "B"]);
    expect(spec.units.map(({ type }) => type)).toEqual(["reactor", "column"]);
    expect(spec.units[1].lists).toEqual({ top: ["A"], bottom: ["B"] });
    expect(spec.streams[2].from).toEqual({ unit: "C", port: "top" });
  });

  test("a pump and a heater add no valve to their line", async () => {
    const { spec } = await importPlant("From,To\n,T\nT,P1\nP1,E1\nE1,\n\nUnit,Type\nP1,Pump\nE1,Heater");
    expect(spec.streams.map(({ kind }) => kind)).toEqual(["valve", "valve", "free", "free"]);
  });

  test("a point that could mark thousands is listed", async () => {
    expect((await importPlant("From,To,Flow\n,T,1.000\nT,,")).assumptions).toContain(
      'Numbers like "1.000" are read as 1.',
    );
  });

  test("of several flows, mass is used", async () => {
    const { spec } = await importPlant("From,To,Molar flow (kmol/h),Mass flow (t/h)\n,T,100,1.8\nT,,100,1.8");
    expect([spec.basis.amount, spec.streams[0].flow]).toEqual(["t", 1.8]);
  });

  test("any text is a name, and order is kept", async () => {
    const { spec } = await importPlant('Stream,From,To\n2,,__proto__\n1,__proto__,"a,""b"""\n=1+1,"a,""b""",');
    expect(spec.streams.map(({ name }) => name)).toEqual(["2", "1", "=1+1"]);
    expect(spec.units.map(({ name }) => name)).toEqual(["__proto__", 'a,"b"']);
  });

  test.each([",", "\t"])("the template is a plant with a bottleneck (%j)", async (separator) => {
    const { spec } = await importPlant(tableTemplate(separator));
    expect(spec.units.map(({ volume }) => volume)).toEqual([10, 6]);
    expect(spec.bottlenecks[0]).toMatchObject({ stream: "F0", drop: { share: 0.5 }, duration: expect.closeTo(1 / 3) });
  });
});

describe("an ambiguous or faulty table is refused at its line", () => {
  test.each([
    ["From;To;Flow\n;T;1,250\nT;;", /line 2: "1,250" could be 1.25 or 1250/],
    ["From,To,Flow\n,T,1,5\nT,,", /line 2: .*decimal comma/],
    ["From,To,Flow,Rate\n,T,1,2\nT,,", /line 1: Both "Flow" and "Rate"/],
    ["From,To\n,T-1\nt1,", /line 2: "T-1" and "t1" could be one unit or two/],
    ["Name,From,To\nF,,T\nF,T,", /line 3: The stream F is listed twice/],
    ['Name,From,To\nF,,T\n"P,T,', /line 3: A quotation mark is not closed/],
    ['Title\n"two\nlines"\nFrom,To,Flow\n,T,1\nT,,lots', /line 6: .*"lots" is not a number/],
    ["From,To,Flow\n,T,1.2.3\nT,,", /line 2: .*1\.2\.3/],
    ["From,To,Flow (ton/h)\n,T,1\nT,,", /line 2: .*metric, short or long/],
    ["From,To,Flow\n,T,1\nT,,2", /line \d: .*balance/],
    ["From,To\n,T\nT,\n\nUnit,Type\nT,silo", /line 6: "silo" is not a known type/],
    ["From,To\n,V\nV,\n\nUnit,Type\nV,flash", /line 3: .*port/],
    ["Name,Flow\nF,1", /No stream table/],
    ["From,To\n", /no streams/],
  ])("%j", async (table, message) => {
    await expect(importPlant(table)).rejects.toThrow(message);
  });

  test("a workbook names the sheet and the cell", async () => {
    const rows = STREAMS.map((row) => row.map((value) => (value === 0.75 ? -1 : value)));
    await expect(importPlant(workbook({ Balance: rows }))).rejects.toThrow(/Sheet "Balance", cell D3: .*negative/);
  });
});

test("a component that is spelt in two letter cases is a caveat", async () => {
  const table = (header) =>
    `Stream,From,To,${header}\nF,,R1,1\nP,R1,,\n\nUnit,Type,Reactions\nR1,reactor,oxide -> glycol\n`;
  expect((await importPlant(table("x_oxide"))).spec.caveats).toBeUndefined();
  const { caveats } = (await importPlant(table("X_OXIDE"))).spec;
  expect(caveats).toMatchObject([{ message: expect.stringMatching(/only in letter case.*: OXIDE, oxide\.$/) }]);
});
