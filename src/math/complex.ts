export type Complex = readonly [real: number, imaginary: number];

export const ONE: Complex = [1, 0];

export const polar = (size: number, angle: number): Complex => [size * Math.cos(angle), size * Math.sin(angle)];
export const magnitude = ([re, im]: Complex): number => Math.hypot(re, im);
export const phase = ([re, im]: Complex): number => Math.atan2(im, re);

export const add = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];
export const subtract = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
export const multiply = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

export function divide(top: Complex, [c, d]: Complex): Complex {
  const square = c * c + d * d;
  return multiply(top, [c / square, -d / square]);
}
