/** The ranking as a table, with each real alternative above its variants. The page uses the same rows. */
import type { LongLoop } from "../check/finding.js";
import { familiesOf } from "../design/alternatives.js";
import type { Design, DesignResult, RetrofitOption } from "../design/result.js";
import { counted, figure, listOf } from "../plant/wording.js";
import { uncostedLoops } from "../rank/long-loop-cost.js";
import type { Basis } from "./buffers.js";
import { paragraph, type Row, section, type Text, table } from "./layout.js";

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

export const SCORE_LEGEND =
  "The TPM is the flow that sets the production rate. Local means that each level or pressure is held by its own flows; a long loop uses a valve further off. Conflicts are valves that may open fully or shut while a loop needs them. Lag is the long-loop cost: the delays through long loops, and to the bottleneck.";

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

export function rankingText(ranking: Ranking, whole: boolean): Text {
  const entries = rankingEntries(ranking, whole ? 4 : 1);
  const last = ranking.designs.length + 1;
  // Variants are the first to be left out.
  const ranks = entries.map(({ design: { rank }, isVariant }) => (isVariant ? last + rank : rank || last));
  return section(
    `${rankingTitle(ranking)}${ranking.complete ? "" : "; there are more (--top, --all)"}`,
    table(
      entries.map(({ row }) => row),
      { weight: 4, ranks },
    ),
    paragraph("  ", SCORE_LEGEND),
  );
}
