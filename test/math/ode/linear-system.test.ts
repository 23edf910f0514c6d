import { expect, test } from "vitest";
import { variable } from "../../../src/math/expression.js";
import { gainAt, linearSystem, stepTest } from "../../../src/math/ode/linear-system.js";

// x' = u(t − 2) − x², at u = 4 and x = 2. So x / u = exp(−2s) / (s + 4).
const square = { op: "product", args: [variable(4), variable(4)] };
const system = linearSystem(
  [
    { role: "parameter", name: "u", value: 4 },
    { role: "defined", name: "sent", expr: variable(0) },
    { role: "state", name: "total", initial: 0, scale: Number.MAX_VALUE, derivative: variable(1) },
    { role: "delayed", name: "arrived", source: 1, total: 2, delay: 2 },
    { role: "state", name: "x", initial: 2, scale: 1, derivative: { op: "difference", args: [variable(3), square] } },
  ],
  [0],
  [4],
);

test("the step response is the linear one, whatever the step's size", () => {
  const at = stepTest(system, 0, 100);
  expect(at(1.9)).toEqual([0]);
  expect(at(2.25)[0]).toBeCloseTo((1 - Math.exp(-1)) / 4, 6);
});

test("the frequency response has the lag and the delay", () => {
  const [re, im] = gainAt(system, 0, 4);
  const angle = -8 - Math.PI / 4;
  expect(re).toBeCloseTo(Math.cos(angle) / Math.sqrt(32), 9);
  expect(im).toBeCloseTo(Math.sin(angle) / Math.sqrt(32), 9);
});
