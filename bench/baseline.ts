/**
 * The plain method, as a program of its own: one GLPK model with a binary for each pairing and for the TPM, Rule 1 cuts
 * on demand, and no-good cuts. It shares no code with plantwide, and reads only the benchmark's networks of tanks.
 *
 * Usage: baseline PLANT.json TPM. The TPM must be the permanent bottleneck, so that no way to it has a cost.
 */
import { readFileSync } from "node:fs";
import loadGlpk from "glpk.js/node";
import type { PlantData } from "./plants.js";

const TOP = 10;
/** The ranking as one sum: conflicts, then buffer time, then the largest flows, then the direction of flow. */
const WEIGHTS = { conflict: 1e7, minute: 1e4, smallFlow: 1, againstFlow: 1e-4 };
/** From the high setpoint down to empty, or from the low one up to full. */
const USABLE = 0.9;

interface Pairing {
  name: string;
  tank: string;
  stream: string;
  /** The tank across the valve; none for a feed or a product. */
  across?: string;
  conflicts: number;
  /** What it takes off the mean buffer time. */
  shortfall: number;
  cost: number;
}

const [file, tpm] = process.argv.slice(2);
const { units, streams, bottlenecks }: PlantData = JSON.parse(readFileSync(file, "utf8"));
const [mainFeed] = Object.keys(streams);
const drops = bottlenecks.filter(({ duration }) => duration);
const flowOf = (stream: string): number => streams[stream].flow as number;

const sides = new Map(Object.keys(units).map((tank) => [tank, { to: [] as string[], from: [] as string[] }]));
for (const [stream, ends] of Object.entries(streams))
  for (const end of ["from", "to"] as const) sides.get(ends[end] ?? "")?.[end].push(stream);

function pairingsOf(tank: string, end: "from" | "to", rivals: string[]): Pairing[] {
  const flows = rivals.map(flowOf);
  return rivals.map((stream) => {
    const drop = drops.find((bottleneck) => bottleneck.stream === stream);
    const lost = (Number.parseFloat(drop?.drop ?? "0") / 100) * flowOf(stream);
    const shortfall =
      Math.max(0, (drop?.duration ?? 0) - (USABLE * (units[tank].volume as number)) / lost) / drops.length;
    const conflicts = Number(flowOf(stream) < 0.1 * flows.reduce((a, b) => a + b));
    const cost =
      WEIGHTS.conflict * conflicts +
      WEIGHTS.minute * shortfall +
      WEIGHTS.smallFlow * (1 - flowOf(stream) / Math.max(...flows)) +
      WEIGHTS.againstFlow * Number(end === "to");
    const across = streams[stream][end === "to" ? "from" : "to"];
    return { name: `x ${tank} ${stream}`, tank, stream, across, conflicts, shortfall, cost };
  });
}

const byTank = new Map(
  [...sides].map(([tank, { from, to }]) => [tank, [...pairingsOf(tank, "to", to), ...pairingsOf(tank, "from", from)]]),
);
const pairings = [...byTank.values()].flat();

const glpk = await loadGlpk();
const rows: Parameters<typeof glpk.solve>[0]["subjectTo"] = [];
function addRow(binaries: { name: string }[], type: number, bound: number): void {
  const vars = binaries.map(({ name }) => ({ name, coef: 1 }));
  rows.push({ name: `r${rows.length}`, vars, bnds: { type, lb: bound, ub: bound } });
}
const barTogether = (chosen: Pairing[]): void => addRow(chosen, glpk.GLP_UP, chosen.length - 1);

const isTpm = { name: `t ${tpm}` };
addRow([isTpm], glpk.GLP_FX, 1);
for (const options of byTank.values()) addRow(options, glpk.GLP_FX, 1);
for (const [stream, { from, to }] of Object.entries(streams)) {
  const uses = [from, to].flatMap((tank) => byTank.get(tank ?? "") ?? []).filter((use) => use.stream === stream);
  addRow(stream === tpm ? [...uses, isTpm] : uses, glpk.GLP_UP, 1);
}

/** Rule 1: for each circle of loops, some tank in it must take a valve that leads out. True if there was one. */
function cutCircles(loops: Map<string, Pairing>): boolean {
  const before = rows.length;
  const reachedFrom = new Map<string, string>();
  for (const start of loops.keys()) {
    const path: string[] = [];
    let tank: string | undefined = start;
    for (; tank && !reachedFrom.has(tank); tank = loops.get(tank)?.across) {
      reachedFrom.set(tank, start);
      path.push(tank);
    }
    if (!tank || reachedFrom.get(tank) !== start) continue;
    const circle = new Set(path.slice(path.indexOf(tank)));
    const options = [...circle].flatMap((member) => byTank.get(member) ?? []);
    addRow(
      options.filter(({ across }) => !across || !circle.has(across)),
      glpk.GLP_LO,
      1,
    );
  }
  return rows.length > before;
}

/**
 * The TPM must draw on the main feed. So from every set of tanks that holds the TPM's upstream end, a loop must lead
 * towards that feed. Tries the sets beyond each distance from it, and the set that now leads elsewhere.
 */
function cutIdleTpm(loops: Map<string, Pairing>): boolean {
  const wayOut = (start?: string): Pairing[] => {
    const way: Pairing[] = [];
    for (let loop = loops.get(start ?? ""); loop; loop = loops.get(loop.across ?? "")) way.push(loop);
    return way;
  };
  const drawsOnFeed = (tank?: string): boolean => wayOut(tank).at(-1)?.stream === mainFeed;
  const { from, to } = streams[tpm];
  if (tpm === mainFeed || drawsOnFeed(from)) {
    if (drawsOnFeed(to)) barTogether(wayOut(to));
    return drawsOnFeed(to);
  }
  const cutInto = (near: Set<string>): void => {
    const entries = pairings.filter(
      ({ tank, stream, across }) => !near.has(tank) && (stream === mainFeed || near.has(across ?? "")),
    );
    if (!entries.some((entry) => loops.get(entry.tank) === entry)) addRow(entries, glpk.GLP_LO, 1);
  };
  cutInto(new Set([...loops.keys()].filter(drawsOnFeed)));
  const near = new Set<string>();
  for (let ring = [streams[mainFeed].to as string]; !ring.includes(from as string); ) {
    for (const tank of ring) near.add(tank);
    cutInto(near);
    const next = ring.flatMap((tank) => byTank.get(tank)?.flatMap(({ across }) => across ?? []) ?? []);
    ring = [...new Set(next)].filter((tank) => !near.has(tank));
  }
  return true;
}

const objective = {
  direction: glpk.GLP_MIN,
  name: "cost",
  vars: pairings.map(({ name, cost }) => ({ name, coef: cost })),
};
const binaries = [isTpm, ...pairings].map(({ name }) => name);
const meanDuration = drops.reduce((total, { duration = 0 }) => total + duration, 0) / drops.length;
const designs: object[] = [];
let solves = 0;
while (designs.length < TOP) {
  const { result } = glpk.solve(
    { name: "pairing", objective, subjectTo: rows, binaries },
    { msglev: glpk.GLP_MSG_OFF, mipgap: 0, presol: true },
  );
  solves++;
  if (result.status !== glpk.GLP_OPT) break;
  const chosen = pairings.filter(({ name }) => result.vars[name] > 0.5);
  const loops = new Map(chosen.map((pairing) => [pairing.tank, pairing]));
  if (cutCircles(loops) || cutIdleTpm(loops)) continue;
  designs.push({
    tpm,
    loops: Object.fromEntries(chosen.map(({ tank, stream }) => [`${tank}.level`, stream])),
    saturationConflicts: chosen.reduce((total, { conflicts }) => total + conflicts, 0),
    longLoopCost: 0,
    bufferTime: chosen.reduce((time, { shortfall }) => time - shortfall, meanDuration),
  });
  barTogether(chosen);
}
console.log(JSON.stringify({ solves, designs }, null, 2));
