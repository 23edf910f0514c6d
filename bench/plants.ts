/** Seeded plants for the benchmark, as the data of plant files. */
import { genericValues } from "../src/math/arithmetic.js";

export interface Stream {
  from?: string;
  to?: string;
  flow?: number;
  composition?: Record<string, number>;
}

export interface PlantData {
  name: string;
  components?: string[];
  units: Record<string, { type: string; volume?: number; [key: string]: unknown }>;
  streams: Record<string, Stream>;
  /** The first is the permanent one. */
  bottlenecks: { stream: string; drop?: string; duration?: number }[];
  [key: string]: unknown;
}

type Dice = (sides: number) => number;

function dice(seed: number): Dice {
  const next = genericValues(seed);
  return (sides) => next() % sides;
}

function bottlenecksAt(permanent: string, temporary: string[]): PlantData["bottlenecks"] {
  return [{ stream: permanent }, ...temporary.map((stream) => ({ stream, drop: "50%", duration: 20 }))];
}

const tanks = (roll: Dice, count: number): PlantData["units"] =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`T${at}`, { type: "tank", volume: 100 + roll(400) }]));

/** Tanks in a line, with a side feed, a side product, a short bypass or a short recycle to every four. */
export function chain(count: number, longRecycles = 0, seed = 1): PlantData {
  const roll = dice(seed);
  const sides: Record<string, Stream> = {};
  /** What each tank adds to the line's flow. */
  const gains = new Array<number>(count).fill(0);
  const side = (name: string, from: number | undefined, to: number | undefined, flow: number): void => {
    sides[name] = { ...(from !== undefined && { from: `T${from}` }), ...(to !== undefined && { to: `T${to}` }), flow };
    if (from !== undefined) gains[from] -= flow;
    if (to !== undefined) gains[to] += flow;
  };
  const feed = 100;
  for (let at = 0, line = feed; at + 3 < count; at += 4) {
    const [kind, flow] = [roll(4), 5 + roll(30)];
    if (kind === 0) side(`S${at}`, at, at + 2, flow);
    else if (kind === 1) side(`S${at}`, at + 3, at + 1, flow);
    else if (line > feed) side(`S${at}`, at + 1, undefined, flow);
    else side(`S${at}`, undefined, at + 1, flow);
    if (kind > 1) line += gains[at + 1];
  }
  for (let at = 0; at < longRecycles; at++) {
    const from = 1 + roll(count - 1);
    side(`R${at}`, from, roll(from), 5 + roll(30));
  }
  const streams: Record<string, Stream> = { F0: { to: "T0", flow: feed } };
  for (let at = 0, flow = feed; at < count; at++) {
    flow += gains[at];
    streams[`F${at + 1}`] = { from: `T${at}`, ...(at + 1 < count && { to: `T${at + 1}` }), flow };
  }
  const line = (share: number): string => `F${4 * Math.round((share * count) / 4)}`;
  return {
    name: `chain-${count}`,
    units: tanks(roll, count),
    streams: { ...streams, ...sides },
    bottlenecks: bottlenecksAt(line(0.5), ["F1", line(0.25), `F${count - 1}`]),
  };
}

/** A grid of tanks, fed at one corner and drained at the other. Each tank sends on to its right and below. */
export function mesh(rows: number, columns: number, seed = 1): PlantData {
  const roll = dice(seed);
  const count = rows * columns;
  const inflows = new Array<number>(count).fill(0).fill(100, 0, 1);
  const streams: Record<string, Stream> = { F: { to: "T0", flow: 100 } };
  for (let at = 0; at < count; at++) {
    const onward = [...(at % columns < columns - 1 ? [at + 1] : []), ...(at + columns < count ? [at + columns] : [])];
    const share = onward.length === 2 ? (30 + roll(41)) / 100 : 1;
    onward.forEach((to, place) => {
      const flow = inflows[at] * (place === 0 ? share : 1 - share);
      inflows[to] += flow;
      streams[`F${at}_${to}`] = { from: `T${at}`, to: `T${to}`, flow };
    });
  }
  streams.P = { from: `T${count - 1}`, flow: 100 };
  return {
    name: `mesh-${rows}x${columns}`,
    units: tanks(roll, count),
    streams,
    bottlenecks: bottlenecksAt("P", ["F", "F0_1"]),
  };
}

/**
 * Sections in series, of ten units and four components each. A section's reactant meets a fresh gas, which brings an
 * inert. The gas is flashed off and recycled with a purge, one column recycles the reactant, and a second takes off a
 * by-product. The product is the next section's reactant; the first section's reactant is one more component.
 */
export function reacting(sections: number, seed = 1): PlantData {
  const roll = dice(seed);
  const plant: PlantData = {
    name: `reacting-${10 * sections}`,
    basis: { amount: "kg", time: "min" },
    components: ["A0"],
    mainFeed: "feed0",
    units: {},
    streams: { feed0: { to: "mix0", flow: 100, composition: { A0: 1 } } },
    bottlenecks: bottlenecksAt(`crude${sections >> 1}`, ["feed0", `bottoms${sections - 1}`]),
  };
  const volume = (): number => 1000 + 100 * roll(40);
  for (let at = 0; at < sections; at++) {
    const [A, G, I, W, P] = [`A${at}`, `G${at}`, `I${at}`, `W${at}`, `A${at + 1}`];
    plant.components?.push(G, I, W, P);
    const units = {
      mix: { type: "tank", volume: volume() },
      reactor: { type: "reactor", volume: volume(), reactions: [`${A} + ${G} -> ${P} + ${W}`] },
      cooler: { type: "tank", volume: volume() },
      flash: { type: "flash", volume: volume(), vapor: [G, I], liquid: [A, P, W] },
      holder: { type: "tank", phase: "gas", volume: volume() },
      surge: { type: "tank", volume: volume() },
      lights: { type: "column", top: [A], bottom: [P, W], drum: volume(), sump: volume(), refluxRatio: 1 + roll(3) },
      returns: { type: "tank", volume: volume() },
      heavies: { type: "column", top: [P], bottom: [W], drum: volume(), sump: volume(), refluxRatio: 1 + roll(3) },
      store: { type: "tank", volume: volume() },
    };
    for (const [name, unit] of Object.entries(units)) plant.units[`${name}${at}`] = unit;
    const end = (place: string): string => place.replace(/\.|$/, `${at}$&`);
    const pipes: [name: string, from: string, to?: string][] = [
      ["charge", "mix", "reactor"],
      ["effluent", "reactor", "cooler"],
      ["cooled", "cooler", "flash"],
      ["offgas", "flash.vapor", "holder"],
      ["gasRecycle", "holder", "reactor"],
      ["purge", "holder"],
      ["crude", "flash.liquid", "surge"],
      ["columnFeed", "surge", "lights"],
      ["distillate", "lights.top", "returns"],
      ["recycle", "returns", "mix"],
      ["bottoms", "lights.bottom", "heavies"],
      ["waste", "heavies.bottom"],
      ["product", "heavies.top", "store"],
    ];
    plant.streams[`gas${at}`] = { to: end("reactor"), composition: { [G]: 0.99, [I]: 0.01 } };
    for (const [name, from, to] of pipes) plant.streams[end(name)] = { from: end(from), ...(to && { to: end(to) }) };
    plant.streams[`feed${at + 1}`] = { from: end("store"), ...(at + 1 < sections && { to: `mix${at + 1}` }) };
  }
  return plant;
}
