import { expect, it } from "vitest";
import { REALS } from "../../../src/math/arithmetic.js";
import { algebraOf, least, variable as v } from "../../../src/math/expression.js";
import { formula } from "../../../src/math/formula.js";
import { Integrator } from "../../../src/math/ode/integrator.js";

const { sum, times, minus, over } = algebraOf(REALS);
const state = (initial, derivative, scale = 1) => ({ role: "state", name: "x", initial, scale, derivative });

function integrate(signals, until, tolerance = 1e-8) {
  const integrator = new Integrator(signals, tolerance);
  while (integrator.time < until && integrator.step(until));
  return integrator;
}

it("follows a cosine, more closely as the tolerance falls", () => {
  const error = (tolerance) =>
    Math.abs(integrate([state(1, v(1)), state(0, times(-1, v(0)))], 20, tolerance).values[0] - Math.cos(20));
  expect(error(1e-5)).toBeLessThan(1e-3);
  expect(error(1e-9)).toBeLessThan(1e-7);
});

it("solves Robertson's stiff reactions in few steps, and conserves their sum", () => {
  const [first, second, third] = [times(0.04, v(0)), times(1e4, v(1), v(2)), times(3e7, v(1), v(1))];
  const { values, steps } = integrate(
    [state(1, minus(second, first)), state(0, minus(first, sum([second, third])), 1e-4), state(0, third)],
    40,
    1e-7,
  );
  // The values usually quoted for t = 40.
  expect(values[0]).toBeCloseTo(0.7158271, 5);
  expect(values[1] * 1e6).toBeCloseTo(9.18553, 3);
  expect(values[0] + values[1] + values[2]).toBeCloseTo(1, 8);
  expect(steps).toBeLessThan(2000);
});

it("solves x' = −x(t − 1), whose pieces are polynomials", () => {
  const signals = [
    state(1, times(-1, v(1))),
    { role: "delayed", name: "past", source: 0, total: 2, delay: 1 },
    state(0, v(0)),
  ];
  expect(integrate(signals, 2).values[0]).toBeCloseTo(-1 / 2, 6);
  expect(integrate(signals, 3).values[0]).toBeCloseTo(-1 / 6, 6);
});

it("passes a selector's corner", () => {
  // Grows as e^t up to 2, and then at the rate 2.
  expect(integrate([state(1, least(2, v(0)))], 3).values[0]).toBeCloseTo(2 + 2 * (3 - Math.LN2), 5);
});

it("gives up at the pole of x' = x², and names the state", () => {
  const integrator = integrate([state(0, 1), state(1, times(v(1), v(1)))], 2);
  expect(integrator.time).toBeCloseTo(1, 3);
  expect(integrator.hardest).toBe(1);
});

it("brackets a formula only where it must", () => {
  const syntax = { number: String, variable: (id) => "abc"[id] };
  expect(formula(minus(v(0), minus(v(1), times(-2, v(2)))), syntax)).toBe("a - (b - (-2) * c)");
  expect(formula(over(sum([v(0), v(1)]), times(v(1), v(2))), syntax)).toBe("(a + b) / (b * c)");
  expect(formula(least(v(0), v(1), 3), syntax)).toBe("min(min(a, b), 3)");
});
