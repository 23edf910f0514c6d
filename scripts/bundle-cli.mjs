// Bundles the command, since Node takes longer to load hundreds of small modules than to design a small plant.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundlePage } from "./bundle-page.mjs";
import { licenceOf, root } from "./packages.mjs";

export { root };

/** The dependencies that every run loads. The others are loaded from node_modules when they are needed. */
const BUNDLED = ["commander", "yaml"];

/** Writes `<dist>/cli/main.js`, with a chunk for whatever is imported lazily, and the script for report.html. */
export async function bundleCli(dist) {
  const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const outdir = join(dist, "cli");
  await build({
    absWorkingDir: root,
    entryPoints: ["src/cli/main.ts"],
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    alias: {
      "elkjs/lib/elk.bundled.js": "./scripts/required-elk.mjs",
      "javascript-lp-solver": "./scripts/lazy-lp-solver.mjs",
    },
    // Bundled CommonJS code still calls require() for Node's own modules.
    banner: {
      js: 'import { createRequire as __require_of } from "node:module"; const require = __require_of(import.meta.url);',
    },
    logLevel: "silent",
  });
  writeFileSync(join(outdir, "LICENSES.txt"), BUNDLED.map(licenceOf).join("\n\n"));
  writeFileSync(join(outdir, "page.js"), await bundlePage());
}
