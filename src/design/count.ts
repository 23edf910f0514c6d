/** Tells, before trying, whether a plant has too many designs to list. */
import { search } from "../math/ilp/search.js";
import type { Plant } from "../plant/model.js";
import { InputError } from "../plant/problem.js";
import type { Brief } from "./candidates.js";
import { formulate } from "./program.js";

export const MOST_DESIGNS = 100_000;
/** The count is of the ILP's solutions. With phases, components or long loops, many of them are the same design or none. */
const OVERCOUNT = 10_000n;

export function tooMany(howMany: string): InputError {
  return new InputError([
    {
      cause: `This plant has ${howMany} designs, and --all lists at most ${MOST_DESIGNS}.`,
      remedy: "Ask for the best with --top, or narrow the search with --tpm or --pin.",
    },
  ]);
}

function roughly(count: bigint): string {
  const digits = count.toString();
  return digits.length <= 15 ? digits : `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

export function refuseTooMany(plant: Plant, brief: Brief): void {
  // Without a bottleneck to find a way to, each design of a plain network is exactly one solution.
  const { program } = formulate({ ...plant, bottleneck: undefined }, brief);
  const count = search(program, { solver: "auto" }).count() ?? 0n;
  const plain =
    brief.longLoops === 0 && plant.holdups.length === plant.units.length && plant.spec.components.length === 0;
  if (count > BigInt(MOST_DESIGNS) * (plain ? 10n : OVERCOUNT)) throw tooMany(`up to ${roughly(count)}`);
}
