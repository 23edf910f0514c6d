/** Numbers with units of measure, and their conversion to a plant's basis. */
import { tidy } from "../math/arithmetic.js";

export type Measure = "volume" | "mass" | "moles";
export type Dimension = Measure | "time" | "length" | "area";

export interface UnitOfMeasure {
  symbol: string;
  dimension: Dimension;
  /** In m3, kg, kmol, s, m or m2. */
  size: number;
}

export interface Basis {
  amount: UnitOfMeasure;
  time: UnitOfMeasure;
}

/** What a value stands for. "percent" is 50 for `50 %`; "fraction" is 0.5. */
export type QuantityKind = "amount" | "flow" | "time" | "length" | "area" | "percent" | "fraction" | "number";

export interface Refusal {
  cause: string;
  remedy: string;
}

const FOOT = 0.3048;
const INCH = 0.0254;
const POUND = 0.45359237;
const GALLON = 231 * INCH ** 3;
/** The kmol in a cubic metre of ideal gas at 1 atm. */
const idealGas = (kelvin: number): number => 101.325 / (8.314462618 * kelvin);
const SCF = FOOT ** 3 * idealGas((60 + 459.67) / 1.8);

/** The size, by the symbol and its other spellings. */
const TABLE: Record<Dimension, Record<string, number>> = {
  volume: {
    "m3 cum cbm": 1,
    "L l dm3 liter liters litre litres": 1e-3,
    "mL ml cm3 cc": 1e-6,
    "hL hl": 0.1,
    "kL kl": 1,
    "ML Ml": 1e3,
    "ft3 cuft cf": FOOT ** 3,
    in3: INCH ** 3,
    "gal USgal gallon gallons": GALLON,
    "Mgal MMgal": 1e6 * GALLON,
    "impgal UKgal": 4.54609e-3,
    "bbl barrel barrels": 42 * GALLON,
    kbbl: 42e3 * GALLON,
  },
  mass: {
    kg: 1,
    g: 1e-3,
    mg: 1e-6,
    "t Mg tonne tonnes": 1e3,
    kt: 1e6,
    "lb lbs lbm": POUND,
    klb: 1e3 * POUND,
    shortton: 2000 * POUND,
    longton: 2240 * POUND,
  },
  moles: {
    "kmol kgmol kmole kgmole": 1,
    "mol mole moles gmol": 1e-3,
    mmol: 1e-6,
    Mmol: 1e3,
    "lbmol lbmole": POUND,
    Nm3: idealGas(273.15),
    Sm3: idealGas(288.15),
    MSm3: 1e6 * idealGas(288.15),
    scf: SCF,
    MMscf: 1e6 * SCF,
  },
  time: {
    "s sec secs second seconds": 1,
    ms: 1e-3,
    "min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86400,
    "week weeks wk": 7 * 86400,
    "year years yr y": 365 * 86400,
  },
  length: {
    "m meter meters metre metres": 1,
    dm: 0.1,
    cm: 0.01,
    mm: 1e-3,
    "ft foot feet": FOOT,
    "in inch inches": INCH,
  },
  area: { "m2 sqm": 1, dm2: 0.01, cm2: 1e-4, mm2: 1e-6, "ft2 sqft": FOOT ** 2, in2: INCH ** 2 },
};

const FLOW_WORDS = new Map(
  Object.entries({
    gpm: "gal/min",
    gph: "gal/h",
    gpd: "gal/d",
    mgd: "Mgal/d",
    lpm: "L/min",
    lph: "L/h",
    cfm: "ft3/min",
    cfs: "ft3/s",
    bpd: "bbl/d",
    kbpd: "kbbl/d",
    tph: "t/h",
    tpd: "t/d",
    scfm: "scf/min",
    scfh: "scf/h",
    mmscfd: "MMscf/d",
  }),
);

const bySpelling = new Map<string, UnitOfMeasure>();
/** Null where the letter case decides, as between mL and ML. */
const byLowerCase = new Map<string, UnitOfMeasure | null>();
for (const [dimension, sizes] of Object.entries(TABLE) as [Dimension, Record<string, number>][]) {
  for (const [words, size] of Object.entries(sizes)) {
    const spellings = words.split(" ");
    const unit = { symbol: spellings[0], dimension, size };
    for (const spelling of spellings) {
      const lower = spelling.toLowerCase();
      bySpelling.set(spelling, unit);
      byLowerCase.set(lower, byLowerCase.has(lower) && byLowerCase.get(lower) !== unit ? null : unit);
    }
  }
}

/** Looks up `m3`, `m³`, `M^3` or `US gal`. */
export function unitOfMeasure(text: string): UnitOfMeasure | undefined {
  const spelling = text.normalize("NFKC").replace(/\*\*|[\s^]|(?<=[a-z])-(?=[a-z])/gi, "");
  return bySpelling.get(spelling) ?? byLowerCase.get(spelling.toLowerCase()) ?? undefined;
}

export function isMeasure(dimension: Dimension): dimension is Measure {
  return dimension === "volume" || dimension === "mass" || dimension === "moles";
}

export function symbolsOf(dimension: Dimension): string[] {
  return Object.keys(TABLE[dimension]).map((words) => words.split(" ")[0]);
}

export const DEFAULT_BASIS: Basis = {
  amount: { symbol: "m3", dimension: "volume", size: 1 },
  time: { symbol: "min", dimension: "time", size: 60 },
};

/** A conversion is rounded to this many digits, so that `60 m3/h` is exactly 1 m3/min. */
export const EXACT_DIGITS = 15;

const LONGEST = 100;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/;

/** The value in the basis (m and m2 for lengths and areas), or why it cannot be read. */
export function parseQuantity(value: string | number, kind: QuantityKind, basis: Basis): number | Refusal {
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : notFinite(String(value));
  if (value.length > LONGEST) return { cause: "The value is too long to be a number.", remedy: example(kind, basis) };
  const text = value.trim().replaceAll("−", "-");
  const digits = NUMBER.exec(text)?.[0];
  if (digits === undefined) {
    if (/^[+-]?\.?(inf(inity)?|nan|∞)$/i.test(text)) return notFinite(text);
    return { cause: `"${text}" is not a number.`, remedy: example(kind, basis) };
  }
  const rest = text.slice(digits.length).trim();
  if (/^,\d/.test(rest)) {
    return {
      cause: `The comma in "${text}" could be a decimal comma or a thousands separator.`,
      remedy: "Write decimals with a point (1.5) and thousands with no separator (1500).",
    };
  }
  if (/^[.'’_]?\d/.test(rest)) {
    return { cause: `"${text}" has a separator among its digits.`, remedy: "Write the digits together, as in 1500.5." };
  }
  const number = Number(digits);
  const factor = rest === "" ? 1 : factorOf(rest.normalize("NFKC"), text, kind, basis);
  if (typeof factor !== "number") return factor;
  const result = factor === 1 ? number : tidy(number * factor, EXACT_DIGITS);
  return Number.isFinite(result) ? result + 0 : notFinite(text);
}

/** In capitals throughout, the letter case no longer tells mega from milli. */
export const isMegaOrMilli = (text: string): boolean => /(?<![a-z])ML ?\/ ?[A-Z]+$/.test(text);

/** How a unit that people use in two senses is read. */
export function assumptionOn(text: string): string | undefined {
  if (/(?<![a-z])tp[dh]$/i.test(text))
    return "tph and tpd are read as metric tonnes. For others, write short ton/d or long ton/d.";
  return isMegaOrMilli(text) ? "ML is read as megalitres. For millilitres, write mL." : undefined;
}

function notFinite(text: string): Refusal {
  return { cause: `${text} is not a finite number.`, remedy: "Give a finite value, or leave the key out." };
}

function example(kind: QuantityKind, { amount, time }: Basis): string {
  const examples: Record<QuantityKind, string> = {
    amount: `an amount, such as 2.5 or 2.5 ${amount.symbol}`,
    flow: `a flow, such as 2.5 or 2.5 ${amount.symbol}/${time.symbol}`,
    time: "a time, such as 2.5 or 30 s",
    length: "a length, such as 2.5 m or 8 ft",
    area: "an area, such as 2.5 m2 or 30 ft2",
    percent: "a percentage, such as 90 or 90%",
    fraction: "a fraction, such as 0.25 or 25%",
    number: "a plain number, such as 2.5",
  };
  return `Write ${examples[kind]}.`;
}

function factorOf(unitText: string, text: string, kind: QuantityKind, basis: Basis): number | Refusal {
  const misfit = { cause: `"${text}" has the wrong kind of unit.`, remedy: example(kind, basis) };
  if (unitText === "%") return kind === "percent" ? 1 : kind === "fraction" ? 0.01 : misfit;
  const words = splitFlow(FLOW_WORDS.get(unitText.toLowerCase()) ?? unitText);
  const units: UnitOfMeasure[] = [];
  for (const word of words) {
    const unit = unitOfMeasure(word);
    if (!unit) return unknownUnit(word.trim(), text, example(kind, basis));
    units.push(unit);
  }
  const [unit, per] = units;
  if (units.length !== (kind === "flow" ? 2 : 1)) return misfit;
  if (kind !== "flow" && kind !== "amount") {
    if (unit.dimension !== kind) return misfit;
    return kind === "time" ? unit.size / basis.time.size : unit.size;
  }
  if (!isMeasure(unit.dimension) || (per && per.dimension !== "time")) return misfit;
  if (unit.dimension !== basis.amount.dimension) {
    const { symbol, dimension } = basis.amount;
    return {
      cause: `"${text}" measures ${unit.dimension}, which cannot be converted to the plant's basis, ${symbol} (${dimension}).`,
      remedy: `Give it in a unit of ${dimension}, or set "basis: { amount: ${unit.symbol} }" and use ${unit.dimension} throughout.`,
    };
  }
  return (unit.size / basis.amount.size) * (per ? basis.time.size / per.size : 1);
}

/** `m3/h`, `m3 per h` and `m3 h-1` all give the amount and the time. */
function splitFlow(text: string): string[] {
  const inverse = /^(.+)[\s·.*]([a-z]+)\^?[-−]1$/i.exec(text);
  return inverse ? inverse.slice(1) : text.split(/\/|\sper\s/i);
}

function unknownUnit(word: string, text: string, remedy: string): Refusal {
  if (/^tons?$/i.test(word)) {
    return { cause: `"${word}" could be metric, short or long tons.`, remedy: "Write t, short ton or long ton." };
  }
  if (byLowerCase.get(word.toLowerCase()) === null) {
    return { cause: `"${word}" could be milli or mega.`, remedy: "Write the unit in its proper letter case." };
  }
  return { cause: `The unit of measure in "${text}" is not known.`, remedy };
}
