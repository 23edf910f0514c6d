/** The ranking as a table, with each real alternative above its variants. The page uses the same rows. */
import type { LongLoop } from "../check/finding.js";
import { familiesOf } from "../design/alternatives.js";
import type { Design, DesignResult, RetrofitOption } from "../design/result.js";
import { counted, figure, listOf } from "../plant/wording.js";
import { uncostedLoops } from "../rank/long-loop-cost.js";
import type { Basis } from "./buffers.js";
import { footnotes, paragraph, type Row, section, type Text, table } from "./layout.js";
import { unknownUpsets } from "./operability.js";

export const ratioText = (name: string, { to, plus = [] }: Design["ratios"][string]): string =>
  `${plus.length > 0 ? `(${[name, ...plus].join(" + ")})` : name} / ${to}`;

/** What a design does otherwise than another: first in what it controls, and then in its pairings. */
function differences(design: Design, other: Design, most: number): string {
  const before = new Map(Object.entries(other.loops));
  const loops = Object.entries(design.loops);
  const added = loops.filter(([name]) => !before.has(name)).map(([name, valve]) => `adds ${name} on ${valve}`);
  const dropped = [...before.keys()].filter((name) => !Object.hasOwn(design.loops, name)).map((name) => `no ${name}`);
  const ratios = Object.entries(design.ratios)
    .filter(([name, { plus }]) => plus?.length && !other.ratios[name]?.plus?.length)
    .map(([name, ratio]) => `holds ${ratioText(name, ratio)}`);
  const moved = loops
    .filter(([name, valve]) => (before.get(name) ?? valve) !== valve)
    .map(([name, valve]) => `${name} on ${valve}`);
  const all = [...added, ...ratios, ...dropped, ...moved];
  if (all.length === 0) return design === other ? "" : design.tpm === other.tpm ? "other ratios" : "only the TPM";
  return listOf(all.length > most ? [...all.slice(0, most), `${all.length - most} more`] : all);
}

export const TPM_LEGEND = "The TPM is the flow that sets the production rate.";
export const LAG_LEGEND =
  "Lag counts the delays and loops between the TPM and the bottleneck, and between each valve and its variable, as where a profile or composition is held through a level loop.";
export const SCORE_LEGEND = `${TPM_LEGEND} Local means that each level or pressure is held by its own flows; a long loop uses a valve further off. Conflicts are valves that may open fully or shut while a loop needs them. ${LAG_LEGEND}`;

/** The columns that say how good a design or a retrofit is. */
export const scoreRow = (
  { verdict, operability, saturationConflicts, longLoopCost }: Design | RetrofitOption,
  longLoops: LongLoop[],
  { time }: Basis,
): Row => ({
  Verdict: verdict,
  Upsets: operability?.status,
  Conflicts: saturationConflicts,
  // A long loop that the file gives no lag for adds nothing to the cost, so the cost is then only a least value.
  [`Lag (${time})`]: `${figure(longLoopCost)}${uncostedLoops(longLoops).length > 0 ? " + unknown" : ""}`,
});

export interface Ranking extends DesignResult {
  /** The best designs at TPMs that the list does not reach. */
  otherTpms?: Design[];
}

interface RankingEntry {
  design: Design;
  isVariant: boolean;
  row: Row;
}

/** A row names at most `most` differences: from design 1 or, for a variant, from the first of its family. */
export function rankingEntries({ designs, otherTpms = [], basis }: Ranking, most = 4): RankingEntry[] {
  return familiesOf([...designs, ...otherTpms]).flatMap((family) =>
    family.map((design, at) => {
      const { rank, tpm, bufferTime, changes, details } = design;
      const unknown = details.unknownBufferTimes.length > 0 ? "unknown" : undefined;
      const changed = differences(design, at > 0 ? family[0] : designs[0], most);
      const row = {
        Rank: `${at > 0 ? "  " : ""}${rank || `>${designs.length}`}`,
        TPM: tpm,
        ...scoreRow(design, details.longLoops, basis),
        [`Buffer (${basis.time})`]: bufferTime === null ? unknown : figure(bufferTime),
        Changes: changes,
        "What differs": at > 0 ? `as ${family[0].rank}, but ${changed}` : changed,
      };
      return { design, isVariant: at > 0, row };
    }),
  );
}

export function rankingTitle({ designs, otherTpms = [], complete }: Ranking): string {
  if (complete) return designs.length > 1 ? `All ${designs.length} designs` : "The only design";
  return `The best ${counted(designs.length, "design")}${otherTpms.length > 0 ? ", and the best at other TPMs" : ""}`;
}

/** So many places for the TPM stay in the table, however short the screen. */
const KEPT_TPMS = 3;

export const unknownUpsetsOf = (entries: RankingEntry[]): string[] =>
  unknownUpsets(entries.map(({ design: { rank, tpm, operability } }) => [rank ? `design ${rank}` : tpm, operability]));

/** On a short screen the variants are the first to go, and then the legend. Without `fits`, the text is whole. */
export function rankingText(ranking: Ranking, fits?: (text: Text) => boolean): Text {
  const all = rankingEntries(ranking, fits ? 1 : 4);
  const worded = (entries: RankingEntry[], legend: string): Text => {
    const tpms = entries.map(({ design }) => design.tpm);
    const ranks = tpms.map((tpm, at) => Number(tpms.indexOf(tpm) < at));
    const variants = all.length - entries.length;
    const omitted = variants > 0 ? `--verbose adds ${counted(variants, "variant")} with other pairings. ` : "";
    return section(
      `${rankingTitle(ranking)}${ranking.complete ? "" : "; --top lists more, and compare tries every TPM"}`,
      table(
        entries.map(({ row }) => row),
        { weight: 8, ranks, keeps: Math.min(KEPT_TPMS, new Set(tpms).size) },
      ),
      // The reason for design 1 stands above.
      footnotes(unknownUpsetsOf(entries.slice(1))),
      paragraph("  ", omitted + legend),
    );
  };
  const full = worded(all, SCORE_LEGEND);
  if (!fits) return full;
  const alternatives = all.filter(({ isVariant }) => !isVariant);
  return [full, worded(alternatives, SCORE_LEGEND)].find(fits) ?? worded(alternatives, TPM_LEGEND);
}
