/** Imports run one way. Type imports and those made on demand count like any other. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, it } from "vitest";

/** Each imports only from itself and from those before it. */
const ORDER =
  `math model units plant structure balances check tuning buffers operability rank search economics design compare
  simulate formats report commands page cli index.ts`.split(/\s+/);

const source = new URL("../src/", import.meta.url);
const placeOf = (file) => ORDER.indexOf(file.split("/")[0]);

/** By file: what it imports, as a path under `src` or as the name of a package. */
const imports = new Map(
  readdirSync(source, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => {
      const file = name.replaceAll("\\", "/");
      const found = readFileSync(new URL(file, source), "utf8").matchAll(
        /(?:\bfrom |^import |\bimport\(\s*)"([^"]+)"/gm,
      );
      const resolved = (path) =>
        path.startsWith(".") ? posix.join(posix.dirname(file), path).replace(/\.js$/, ".ts") : path;
      return [file, Array.from(found, ([, path]) => resolved(path))];
    }),
);

const importsWhere = (offends) =>
  [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => offends(file, target)).map((target) => `${file} imports ${target}`),
  );

function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) {
      for (const target of graph.get(file) ?? []) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

it("sees imports of every kind, and finds a circle where there is one", () => {
  expect(imports.get("index.ts")).toEqual(expect.arrayContaining(["model/plant.ts", "commands/simulate.ts"]));
  expect(imports.get("cli/main.ts")).toEqual(expect.arrayContaining(["commander", "cli/simulate.ts"]));
  expect(circlesIn(new Map(Object.entries({ a: ["b", "d"], b: ["c", "d"], c: ["b"] })))).toEqual(["b > c > b"]);
});

it("has a place in the order for every folder", () => {
  expect([...imports.keys()].filter((file) => placeOf(file) < 0)).toEqual([]);
});

it("imports only from earlier folders", () => {
  expect(importsWhere((file, target) => imports.has(target) && placeOf(target) > placeOf(file))).toEqual([]);
});

it("has no circle of imports", () => {
  expect(circlesIn(imports)).toEqual([]);
});

it("needs Node only in the command line, so that the rest runs in a browser", () => {
  expect(importsWhere((file, target) => target.startsWith("node:") && !file.startsWith("cli/"))).toEqual([]);
});
