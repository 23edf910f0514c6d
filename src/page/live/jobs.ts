/** The work that may take long, which runs in web workers. Arguments and results are plain data. */

import { check } from "../../commands/check.js";
import { compare } from "../../commands/compare.js";
import { design, otherTpms } from "../../commands/design.js";
import { simulate } from "../../commands/simulate.js";
import { withUpsets } from "../../design/request.js";
import type { Plant } from "../../model/plant.js";
import type { Structure } from "../../model/spec.js";
import { loadPlant } from "../../plant/load.js";
import { comparisonOf } from "../comparison.js";
import { type Review, type SearchOptions, trimmed } from "../review.js";
import { type RunRequest, runOf } from "../run.js";

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Told how many things have been found so far. */
export type Progress = (count: number) => void;

export const JOBS = {
  design: async (plant: Plant, options: SearchOptions) => {
    const result = await design(plant, options);
    return trimmed({ ...result, otherTpms: await otherTpms(plant, result, options) });
  },
  compare: async (plant: Plant, _: undefined, onProgress: Progress) =>
    comparisonOf(await compare(plant, { onProgress })),
  simulate: async (plant: Plant, request: RunRequest) => runOf(plant, request, await simulate(plant, request)),
  check: async (plant: Plant, structure: Structure | undefined) => (await check(plant, { structure })).structures,
};

export type Job = keyof typeof JOBS;
export type Input<J extends Job> = Parameters<(typeof JOBS)[J]>[1];
export type Output<J extends Job> = Awaited<ReturnType<(typeof JOBS)[J]>>;

export interface Request extends Pick<Review, "name" | "source" | "options"> {
  id: number;
  job: Job;
  input: unknown;
}

/** Those with a `count` come before the last. */
export type Reply = { id: number; count?: number; output?: unknown; error?: string };

let loaded: { source: string; plant: Plant } | undefined;

export async function answer(
  { id, job, input, name, source, options }: Request,
  send: (reply: Reply) => void,
): Promise<void> {
  try {
    if (loaded?.source !== source) loaded = { source, plant: loadPlant(source, { name }) };
    const onProgress: Progress = (count) => send({ id, count });
    send({ id, output: await JOBS[job](withUpsets(loaded.plant, options), input as never, onProgress) });
  } catch (error) {
    send({ id, error: messageOf(error) });
  }
}
