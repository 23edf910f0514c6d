/** The options of a retrofit, as text and CSV. */

import type { Retrofit, RetrofitKind, RetrofitOption } from "../design/result.js";
import { figure } from "../plant/wording.js";
import type { Basis } from "./buffers.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import { bullets, footnotes, paragraph, paragraphs, type Row, section, type Text, table } from "./layout.js";
import { unknownUpsets } from "./operability.js";
import { scoreRow } from "./ranking.js";

/** The numbers are those of Aske and Skogestad (2009), Fig. 1. */
const LABELS: Record<RetrofitKind, string> = {
  keep: "as it is",
  "long-loop": "long loop (Alt. 1)",
  "lost-task": "lost task (Alt. 2)",
  partial: "part of the way",
  reconfigure: "reconfigured (Alt. 3)",
  redesign: "paired anew",
};

const retrofitRow = (option: RetrofitOption, at: number, basis: Basis): Row => ({
  Option: at + 1,
  Kind: LABELS[option.kind],
  TPM: option.structure.tpm ?? "-",
  Changes: option.changes,
  ...scoreRow(option, option.longLoops, basis),
  [`Buffer (${basis.time})`]: option.bufferTime === undefined ? "-" : figure(option.bufferTime),
  "": option.efficient ? undefined : "beaten",
});

export const workListText = (heading: string, steps: string[]): Text =>
  steps.length > 0 && [heading, paragraphs("     [ ] ", steps)];

export function retrofitText({ from, target, options, rejected }: Retrofit, basis: Basis, verbose: boolean): Text {
  const workLists = options.map(({ title, workList }, at) => workListText(paragraph(`  ${at + 1}. `, title), workList));
  return [
    section(
      `Retrofits of ${from}${target === undefined ? "" : `, to set the throughput at ${target}`}`,
      table(
        options.map((option, at) => retrofitRow(option, at, basis)),
        { weight: 10 },
      ) || "  None was found.",
      footnotes(unknownUpsets(options.map(({ operability }, at) => [`option ${at + 1}`, operability]))),
      options.some(({ efficient }) => !efficient) &&
        "  An option is beaten where another ranks higher for no more changes, or as high for fewer.",
      options.some(({ longLoops, bufferTime }) => longLoops.length > 0 && bufferTime !== undefined) &&
        "  Where a drop reaches a long loop, the buffer time counts one tank only, and the true one may be shorter.",
    ),
    verbose && section("Work lists", workLists),
    bullets(
      "Not possible",
      rejected.map(({ title, reason }) => `${title}: ${reason}`),
    ),
  ];
}

/** One row for each step of the work list. */
function optionCells({ kind, structure, changes, verdict, workList, ...option }: RetrofitOption, at: number): Cell[][] {
  const { saturationConflicts, longLoopCost, bufferTime, efficient, operability } = option;
  const lead = [at + 1, kind, structure.tpm, changes, verdict, saturationConflicts, longLoopCost, bufferTime];
  return (workList.length > 0 ? workList : [""]).map((step) => [...lead, efficient, step, operability?.status]);
}

export const retrofitCsv = ({ options }: Retrofit): CsvFiles =>
  csvFile(
    "retrofit.csv",
    "option,kind,tpm,changes,verdict,saturation_conflicts,long_loop_cost,buffer_time,efficient,step,operability",
    () => options.flatMap(optionCells),
  );
