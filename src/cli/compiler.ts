import { setFlagsFromString } from "node:v8";

/** A search runs much code for a short while, so by default V8 spends more on optimising that code than it saves. */
export function optimiseLess(): void {
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  // Later releases of Node.js have a quicker compiler in between, and would complain of this flag.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=700000");
}
