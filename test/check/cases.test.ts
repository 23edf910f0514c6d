import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { problem, verdictOf } from "../support/plants.js";

const expected = JSON.parse(readFileSync(new URL("../cases/expected.json", import.meta.url), "utf8"));

describe.each(Object.keys(expected))("%s", (name) => {
  const plant = problem(name);
  test.each(Object.entries(expected[name]))(
    "%s",
    async (structure, { verdict, balance, notBalance, units = [], component }) => {
      const [result] = (await check(plant, { structure })).structures;
      const errors = result.findings.filter(({ severity }) => severity === "error");
      expect(result.verdict).toBe(verdict);
      expect(errors.length > 0).toBe(verdict === "inconsistent");
      if (verdict !== "inconsistent") return;
      expect(errors).toContainEqual(
        expect.objectContaining({
          ...(balance ? { balance } : {}),
          units: expect.arrayContaining(units),
          components: expect.arrayContaining(component ? [component] : []),
        }),
      );
      if (notBalance) expect(errors.map((error) => error.balance)).not.toContain(notBalance);
      // No pairing gives an inert a way out.
      if (name === "inert-no-purge") expect(result.repair).toBeUndefined();
      else expect(["local", "consistent"]).toContain(verdictOf(plant, result.repair.structure));
    },
  );
});
