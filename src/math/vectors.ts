/** Dense vectors. */

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let result = 0;
  for (let at = 0; at < a.length; at++) result += a[at] * b[at];
  return result;
}

/** What is left of a vector once its parts along some orthonormal ones are taken out. */
export function remainder(vector: ArrayLike<number>, basis: Float64Array[]): Float64Array {
  const rest = Float64Array.from(vector);
  for (const direction of basis) {
    const part = inner(rest, direction);
    if (part !== 0) for (let at = 0; at < rest.length; at++) rest[at] -= part * direction[at];
  }
  return rest;
}

export const norm = (vector: ArrayLike<number>): number => Math.sqrt(inner(vector, vector));

export function unit(vector: Float64Array): Float64Array {
  const length = norm(vector);
  return vector.map((value) => value / length);
}

export function orthonormal(vectors: ArrayLike<number>[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) basis.push(unit(remainder(vector, basis)));
  return basis;
}
