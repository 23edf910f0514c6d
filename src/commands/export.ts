/** The formats that `export` writes. Each loads its code only when it is asked for. */
import type { Verdict } from "../check/finding.js";
import { judge } from "../check/judge.js";
import { refuseSampled, schemesLeftOut } from "../formats/export/schemes.js";
import type { Plant } from "../model/plant.js";
import { InputError } from "../plant/problem.js";
import { listOf } from "../plant/wording.js";
import { toCsv } from "../report/csv.js";
import { EXPORT_EXTENSIONS, type ExportFormat } from "../report/export-formats.js";
import { commission } from "../simulate/commission.js";
import { checkSize } from "../simulate/run.js";
import { withSetpointsOf } from "../structure/schemes.js";
import { type Chosen, chooseLoop, chooseStructure, type LoopChoice } from "./choice.js";

export interface ExportOptions extends LoopChoice {
  to: ExportFormat;
  /** Writes only the control system, to close around a model of your own. For `python`, `octave` and `modelica`. */
  controllers?: boolean;
}

export interface ExportResult {
  plant: string;
  /** The structure's name, or `design 1` and so on. */
  structure: string;
  verdict: Verdict;
  format: ExportFormat;
  assumptions: string[];
  content: string;
}

type Written = Pick<ExportResult, "content" | "assumptions">;

/** The languages in which the equations are written. */
const LANGUAGES = {
  python: () => import("../formats/export/python.js"),
  octave: () => import("../formats/export/octave.js"),
  modelica: () => import("../formats/export/modelica.js"),
};
type Language = keyof typeof LANGUAGES;

const isLanguage = (format: ExportFormat): format is Language => Object.hasOwn(LANGUAGES, format);

/** The whole closed loop. The columns are those of the built-in simulator's CSV. */
async function writeLoop(plant: Plant, chosen: Chosen, to: Language, options: LoopChoice): Promise<Written> {
  const loop = chooseLoop(plant, chosen, options);
  checkSize(loop);
  refuseSampled(loop, chosen.structure, to);
  const columns = ["time", ...loop.outputs.map(({ name }) => toCsv([[name]]).slice(0, -1))];
  const { toScript } = await LANGUAGES[to]();
  return { content: toScript(loop, chosen.label, columns), assumptions: loop.assumptions };
}

async function writeControllers(plant: Plant, chosen: Chosen, to: Language, options: LoopChoice): Promise<Written> {
  const { controlSystemOf } = await import("../formats/export/control-system.js");
  const system = controlSystemOf(commission(plant, chosen.structure, chosen.name));
  refuseSampled(system.loop, chosen.structure, to);
  const unused =
    (options.scenario ?? options.upset ?? options.interval) === undefined
      ? []
      : ["The controllers hold no scenario, upset or interval, so the one given is not used."];
  const { toControllers } = await LANGUAGES[to]();
  return { content: toControllers(system, chosen.label), assumptions: [...unused, ...system.assumptions] };
}

const WRITERS: Record<Exclude<ExportFormat, Language>, (plant: Plant, chosen: Chosen) => Promise<Written>> = {
  async csv(plant, { structure, name }) {
    const { loopListRows } = await import("../formats/export/loop-list.js");
    return { content: toCsv(loopListRows(commission(plant, structure, name))), assumptions: plant.assumptions };
  },
  async sfiles(plant, { structure }) {
    const { lostInSfiles, toSfiles } = await import("../formats/sfiles/write.js");
    return {
      content: `${toSfiles(plant, structure)}\n`,
      assumptions: [...lostInSfiles(plant, structure), ...schemesLeftOut(structure)],
    };
  },
  async svg(plant, { structure, label }) {
    const [{ drawPlant }, { judged }] = await Promise.all([
      import("../report/diagram/diagram.js"),
      import("../report/diagram/subject.js"),
    ]);
    return {
      content: await drawPlant(plant, judged(plant, structure), `${plant.name}: ${label}`),
      assumptions: plant.assumptions,
    };
  },
};

export async function exportPlant(plant: Plant, options: ExportOptions): Promise<ExportResult> {
  const { to } = options;
  if (!Object.hasOwn(EXPORT_EXTENSIONS, to)) {
    const remedy = `Use ${listOf(Object.keys(EXPORT_EXTENSIONS), "or")}.`;
    throw new InputError([{ cause: `There is no format "${to}".`, remedy }]);
  }
  if (options.controllers && !isLanguage(to)) {
    const remedy = `Use ${listOf(Object.keys(LANGUAGES), "or")}, or leave out --controllers; csv then lists the loops.`;
    throw new InputError([{ cause: `The controllers alone cannot be written as ${to}.`, remedy }]);
  }
  const chosen = await chooseStructure(plant, options);
  const write = options.controllers ? writeControllers : writeLoop;
  const { content, assumptions } = await (isLanguage(to)
    ? write(plant, chosen, to, options)
    : WRITERS[to](plant, chosen));
  const { verdict } = judge(withSetpointsOf(plant, chosen.structure), chosen.structure);
  return { plant: plant.name, structure: chosen.label, verdict, format: to, assumptions, content };
}
