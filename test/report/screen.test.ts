/** By default, the text of each command fits one screen. */
import { describe, expect, it } from "vitest";
import { check, compare, design, loadPlant, optimize, simulate } from "../../src/index.js";
import { checkText } from "../../src/report/check.js";
import { compareText } from "../../src/report/compare.js";
import { designText } from "../../src/report/design.js";
import { bullets, render } from "../../src/report/layout.js";
import { optimizeText } from "../../src/report/optimize.js";
import { simulationText } from "../../src/report/simulation.js";
import { chain, PROBLEMS, problem } from "./diagram/plants.js";

/** 100 tanks, and 60 structures that each lack another loop. */
function longChain() {
  const { structures, ...rest } = chain(100);
  const loops = Object.entries(structures.forward.loops);
  for (let at = 0; at < 60; at++)
    structures[`s${at}`] = { tpm: "F0", loops: Object.fromEntries(loops.toSpliced(at, 1)) };
  return loadPlant({ ...rest, structures });
}

it.each([...PROBLEMS, "100 tanks"])("every text for %s fits, and keeps its last section", async (name) => {
  const plant = PROBLEMS.includes(name) ? problem(name) : longChain();
  const designed = await design(plant);
  const [best] = designed.designs;
  const texts = [
    designText(designed, { simulate: ["plantwide", "simulate"] }),
    // Judging the upsets at every location takes long, and adds only a column and two sentences.
    compareText(await compare(plant, { upsets: plant.components.length > 3 ? "none" : undefined })),
    plant.spec.structures.size > 0 && checkText(await check(plant)),
    best && simulationText(await simulate(plant, { structure: best })),
    /economics|two-routes/.test(name) && optimizeText(await optimize(plant)),
  ];
  for (const text of texts.filter(Boolean)) {
    // The 50th line names the files that were written.
    expect(text.split("\n").length, text).toBeLessThan(50);
    expect(text.split("\n").filter(({ length }) => length > 120)).toEqual([]);
    expect(text).not.toContain("(more with --verbose)");
  }
});

describe("cutting a text", () => {
  const list = (letter, count, weight) =>
    bullets(
      letter,
      Array.from({ length: count }, (_, at) => letter + at),
      weight,
    );
  const words = (text, most) =>
    render(text, most)
      .replace(/ with --verbose|- /g, "")
      .split(/\n */);

  it("shares the lines by weight, and counts what it leaves out", () => {
    expect(words([list("a", 9, 2), list("b", 9, 1)], 9)).toEqual([
      "a",
      "a0",
      "a1",
      "a2",
      "(6 more)",
      "",
      "b",
      "b0",
      "(8 more)",
    ]);
  });

  it("keeps the items of the lowest ranks, in their order", () => {
    expect(words({ items: ["w", "x", "y", "z"], weight: 1, ranks: [3, 1, 2, 0] }, 3)).toEqual(["x", "z", "(2 more)"]);
  });

  it("takes from the other lists what one must keep", () => {
    const kept = { items: ["w", "x", "y", "z"], weight: 1, keeps: 2 };
    expect(words([kept, list("a", 5, 100)], 6)).toEqual(["w", "x", "(2 more)", "", "a", "(5 more)"]);
  });

  it("cuts the end off only where no list can give more", () => {
    expect(words(["p", "q", "r", list("a", 5)], 3)).toEqual(["p", "q", "(more)"]);
  });
});
