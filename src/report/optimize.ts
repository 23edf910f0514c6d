/** The optimum, its regions and what to hold, as text and as the rows that the page shares. */
import type { Candidate, OptimizeResult, Region, Selectors } from "../economics/result.js";
import { unique } from "../math/collections.js";
import type { Structure } from "../model/spec.js";
import { inYaml, yamlPairs } from "../plant/file/write.js";
import { agree, figure, listOf } from "../plant/wording.js";
import { bullets, onScreen, paragraph, type Row, section, type Text, table, wrapped } from "./layout.js";
import { nextText } from "./passages.js";

export function headlineOf(result: OptimizeResult): string {
  const { optimum, mainFeed, basis, maxThroughput, bottleneck, exact, status } = result;
  const ground = exact ? "The balances are linear, so this is exact." : "This is an estimate from the simple model.";
  if (!optimum) return `No optimum: the problem is ${status}. ${ground}`;
  const rate = `${basis.amount}/${basis.time}`;
  const outcome =
    optimum.cost < 0 ? `greatest profit is ${figure(-optimum.cost)}` : `least cost is ${figure(optimum.cost)}`;
  const full =
    maxThroughput === null
      ? ""
      : ` The plant is full at ${figure(maxThroughput)} ${rate}, and its bottleneck is ${listOf(bottleneck)}.`;
  if (result.notes.some((note) => note.startsWith("No stream or input has a price")))
    return `With no prices, only the limits count.${full} ${ground}`;
  return `With ${mainFeed} at ${figure(optimum.throughput)} ${rate}, the ${outcome} per ${basis.time}.${full} ${ground}`;
}

const spanOf = ({ from, to }: Region): string =>
  to === null ? `from ${figure(from)}` : `${figure(from)} to ${figure(to)}`;

export const activeOf = ({ active, marginalCosts }: Region): string =>
  active.map((name) => `${name} (${figure(marginalCosts[name])})`).join(", ") || "none";

const tasksOf = ({ loops = {}, ratios = {} }: Structure = {}): string[] => [
  ...Object.entries(loops).map(([variable, valve]) => `${variable} on ${valve}`),
  ...Object.entries(ratios).map(([valve, { to }]) => `${valve} in ratio to ${to}`),
];

/** A region's pairing, less what it shares with another structure. */
function pairingText({ pairing }: Region, other?: Structure): string {
  if (!pairing) return "none; see the notes";
  const [own, known] = [tasksOf(pairing), tasksOf(other)];
  const dropped = Object.keys(other?.loops ?? {}).filter((name) => !Object.hasOwn(pairing.loops ?? {}, name));
  const changes = [
    own.filter((task) => !known.includes(task)).join(", "),
    dropped.length > 0 && `no loop on ${listOf(dropped, "or")}`,
  ];
  return changes.filter(Boolean).join("; ");
}

const heldText = ({ variables, setpoints }: Candidate): string =>
  variables.map((name, at) => `${name} = ${figure(setpoints[at])}`).join(", ");

export const regionRows = ({ regions, mainFeed, basis }: OptimizeResult): Row[] =>
  regions.map((region, at) => ({
    Region: `Region ${at + 1}`,
    [`${mainFeed} (${basis.amount}/${basis.time})`]: spanOf(region),
    "Active constraints (marginal cost)": activeOf(region),
    "Degrees of freedom left": region.unconstrained,
    "Held with those": region.holds && `${heldText(region.holds)}, with a loss of ${figure(region.holds.loss)}`,
    "Pairing, then its changes": pairingText(region, regions[at - 1]?.pairing) || "The same loops",
  }));

export const LOSS_HEADING = "What to hold with the valves that are left, at the nominal throughput";

export const lossRow = (each: Candidate): Row => ({
  Hold: heldText(each),
  Loss: figure(each.loss),
  "Linear estimate": figure(each.screenedLoss),
  "Worst case": each.worst,
});

export const lossLegend = ({ basis }: OptimizeResult): string =>
  `The loss is the cost per ${basis.time} of holding that value in the worst upset, over optimising again.`;

/** Each is an entry for the plant file's `structures`. */
function structureEntries({ selectors }: OptimizeResult): string[] {
  const nameOf = ({ regions }: Selectors): string =>
    selectors.length === 1
      ? "optimal"
      : `${agree(regions, "region", "regions")}-${unique([regions[0], regions.at(-1)]).join("-")}`;
  /** A long map or list is broken between its entries. */
  const entry = ([key, value]: [string, object | string]): string => {
    if (typeof value === "string") return `    ${key}: ${inYaml(value)}`;
    if (Array.isArray(value)) return [`    ${key}:`, ...value.map((item) => `      - ${inYaml(item)}`)].join("\n");
    const words = yamlPairs(value).map((pair, at, pairs) => `${pair}${at + 1 < pairs.length ? "," : ""}`);
    return wrapped(`    ${key}: { `, [...words, "}"]);
  };
  return selectors.map((each) => [`  ${nameOf(each)}:`, ...Object.entries(each.structure).map(entry)].join("\n"));
}

export const structuresYaml = (result: OptimizeResult): string => structureEntries(result).join("\n");

export function coverageOf({ regions, selectors }: OptimizeResult): string {
  if (selectors.length > 1) return "Structures that share the regions";
  const covered = selectors[0].regions.map(String);
  return `One structure for ${covered.length === regions.length ? "all the regions" : `${agree(covered, "region", "regions")} ${listOf(covered)}`}`;
}

function regionsText({ regions, mainFeed, selectors }: OptimizeResult): Text {
  const items = regions.map((region, at) => {
    const before = regions[at - 1]?.pairing;
    const other = region.pairing && (before ?? selectors.find((each) => each.regions.includes(at + 1))?.structure);
    const changes = pairingText(region, other);
    const pairing = other ? `${before ? `as in ${at}` : "as below"}${changes && `, but ${changes}`}` : changes;
    const heading = paragraph(`  ${at + 1}. `, `${spanOf(region)}: ${activeOf(region)}; ${region.unconstrained} left`);
    return `${heading}\n${paragraph("     pairing: ", pairing)}`;
  });
  const title = `Regions by ${mainFeed}: active constraints (marginal cost); degrees of freedom left`;
  return items.length > 0 && section(title, { items, weight: 6 });
}

/** Short of --verbose, the text lists so many of the best candidates. */
const BEST = 4;

function lossesText(result: OptimizeResult, verbose: boolean): Text {
  const { candidates, rejected } = result;
  // A flow that is simply left alone is what an engineer would do otherwise.
  const shown = candidates.filter(
    ({ variables }, at) => verbose || at < BEST || (variables.length === 1 && /^\S+\.flow$/.test(variables[0])),
  );
  const failing = listOf(
    rejected.map(({ variables }) => variables.join(" with ")),
    "or",
    verbose ? Infinity : 5,
  );
  const lost = failing && paragraph("  ", `Some upset leaves no steady state for ${failing}.`);
  return shown.length > 0 && section(LOSS_HEADING, table(shown.map(lossRow)), `  ${lossLegend(result)}`, lost);
}

export function optimizeText(result: OptimizeResult, verbose = false): string {
  const structures = { items: structureEntries(result), weight: 8 };
  const advice =
    result.selectors.length > 0
      ? "Paste a structure into the plant file, and run check or simulate on it."
      : "Run design, which needs no optimum and may set the throughput elsewhere.";
  const text = [
    paragraph("", `${result.plant}: ${headlineOf(result)}`),
    regionsText(result),
    lossesText(result, verbose),
    result.selectors.length > 0 && section(`${coverageOf(result)}, to paste under structures`, structures),
    bullets("Notes", result.notes, 4),
    bullets("Assumptions", result.assumptions),
    result.regions.length > 0 && nextText(advice),
  ];
  return onScreen(text, verbose);
}
