import { expect, test } from "vitest";
import { solveQuadratic } from "../../src/math/quadratic-program.js";

const UNIT = [
  [1, 0],
  [0, 1],
];

test("finds the point nearest to (1, 2) that meets the bounds", () => {
  expect(solveQuadratic(UNIT, [-1, -2], []).x).toEqual([1, 2]);
  const nearest = solveQuadratic(UNIT, [-1, -2], [{ terms: [1, 1], min: 5 }]).x;
  expect(nearest).toEqual([expect.closeTo(2, 9), expect.closeTo(3, 9)]);
});

test("bounds that contradict each other have no solution", () => {
  expect(
    solveQuadratic(
      UNIT,
      [0, 0],
      [
        { terms: [1, 0], min: 1 },
        { terms: [-1, 0], min: 0 },
      ],
    ),
  ).toBeUndefined();
});
