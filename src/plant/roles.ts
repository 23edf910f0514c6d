/** What each stream is for, and which feed is the main one: as the file says, or by routes, compositions and names. */
import { groupBy, sum } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import type { Flow, Plant } from "../model/plant.js";
import type { StreamRole } from "../model/spec.js";
import { isCirculatingAgent } from "./agents.js";
import { inYaml } from "./file/write.js";
import {
  firstGreatest,
  isDrawnFromRecycle,
  isExternal,
  isFeed,
  isProduct,
  type Network,
  onlyExchangesHeat,
  recycleLabels,
} from "./topology.js";
import { agree, listOf } from "./wording.js";

type Solved = Network & Pick<Plant, "point">;

interface Inference {
  role: StreamRole;
  /** Completes "by its". */
  clue: "route" | "composition" | "name";
}

const UTILITY =
  /\b(cw[sr]?|cooling|coolant|chilled|refrigerant|quench|hot oil|utility|steam|fuel|nitrogen|blanket|seal|flush)\b/;
const MAKE_UP =
  /\b(make ?up|top ?up|dilution|diluent|wash|solvent|entrainer|inhibitor|additive|antifoam|flocculant|dosing)\b/;
const PURGE = /\b(purge|bleed|blow ?down|vent|flare|relief)\b/;
const MAIN_FEED = /^((main|fresh|raw) )?feed( ?stock)?$/;
/** A draw from a recycle is a purge if it takes less than this share of all that leaves the plant. */
const SMALL_DRAW = 0.2;
/** A reactant comes in quantity where it is more than this share of a feed, and that feed of its supply. */
const IN_QUANTITY = 0.1;

/** "CW_supply2" and "makeUp" as lower-case words. */
const wordsOf = ({ name }: Flow): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/\P{L}+/gu, " ")
    .trim();

function roleByName(flow: Flow): StreamRole | undefined {
  // "quench outlet" is the process stream itself; a quench goes in.
  if (!isExternal(flow)) return /quench/i.test(flow.name) && wordsOf(flow) === "quench" ? "utility" : undefined;
  const words = wordsOf(flow);
  if (isProduct(flow)) return PURGE.test(words) ? "purge" : undefined;
  if (MAKE_UP.test(words)) return "make-up";
  return UTILITY.test(words) ? "utility" : undefined;
}

/** Whether a feed brings a reactant to its reaction in quantity, as steam does to a reformer, and a blanket does not. */
function isRawMaterial({ spec, reactions, point, holdups, flows }: Solved, feeds: Flow[], feed: Flow): boolean {
  if (!isFeed(feed) || reactions.length === 0) return false;
  const reached = reachable(feed.to, (id) => holdups[id].outflows.flatMap((at) => flows[at].to));
  const inQuantity = (component: number): boolean => {
    const brought = ({ id }: Flow): number => point.componentFlows[id].get(component) ?? 0;
    const [own, supply] = [brought(feed), sum(feeds.map(brought))];
    // What a feed with no composition carries is a guess, unless nothing else brings it.
    const isKnown = spec.streams[feed.id].composition !== undefined || own === supply;
    const moles = sum([...point.componentFlows[feed.id]].map(([c, mass]) => mass / point.molarMass[c]));
    return isKnown && own > IN_QUANTITY * supply && own / point.molarMass[component] > IN_QUANTITY * moles;
  };
  return reactions.some(({ holdup, reactants }) => reached.has(holdup) && reactants.some(inQuantity));
}

/** Those of one inert component, beside a feed that reacts or is washed with it. A catalyst is not inert: it can set the rate. */
function solventFeeds({ reactions, units }: Solved, feeds: Flow[]): Set<Flow> {
  const reacts = ({ components }: Flow): boolean =>
    reactions.some(({ reactants }) => components.some((c) => reactants.includes(c)));
  const washes = units.some(({ isCounterCurrent }) => isCounterCurrent);
  const isNeeded = feeds.some((flow) => reacts(flow) || (washes && flow.components.length > 1));
  return new Set(feeds.filter((flow) => isNeeded && flow.components.length === 1 && !reacts(flow)));
}

/** The products that leave by a vent, or take a little of a recycle's mixture. */
function purgesByRoute(plant: Solved, products: Flow[]): Set<Flow> {
  const { point, spec, components } = plant;
  const labels = components.length > 1 ? recycleLabels(plant) : [];
  const mass = ({ id }: Flow): number => point.massFlows[id];
  const leaving = sum(products.map(mass));
  const bleeds = (flow: Flow): boolean =>
    flow.components.length > 1 && mass(flow) < SMALL_DRAW * leaving && isDrawnFromRecycle(plant, labels, flow);
  return new Set(products.filter((flow) => spec.streams[flow.id].from?.port === "vent" || bleeds(flow)));
}

/** For the streams that the file gives no role. Those that are left out are main. */
function inferredRoles(plant: Solved, open: Flow[]): Map<Flow, Inference> {
  const streams = plant.flows.filter(({ input }) => !input);
  const heatOnly = new Set(streams.filter((flow) => onlyExchangesHeat(plant, flow)));
  const material = streams.filter((flow) => !heatOnly.has(flow));
  const [feeds, products] = [material.filter(isFeed), material.filter(isProduct)];
  const [purges, solvents] = [purgesByRoute(plant, products), solventFeeds(plant, feeds)];
  const found = new Map<Flow, Inference>();
  for (const flow of open) {
    const named = roleByName(flow);
    if (heatOnly.has(flow) && material.length > 0) found.set(flow, { role: "utility", clue: "route" });
    else if (named && !isRawMaterial(plant, feeds, flow)) found.set(flow, { role: named, clue: "name" });
    else if (purges.has(flow)) found.set(flow, { role: "purge", clue: "route" });
    else if (solvents.has(flow)) found.set(flow, { role: "make-up", clue: "composition" });
  }
  // A plant that runs has a main feed and a main product, whatever they are called.
  for (const ends of [feeds, products]) {
    const running = ends.filter(({ nominal }) => nominal > 0);
    if (plant.spec.mainFeed !== null && running.every((flow) => found.has(flow) || flow.role !== "main"))
      for (const flow of running) found.delete(flow);
  }
  return found;
}

function mainFeedOf({ spec, flows }: Network, assumptions: string[]): Pick<Plant, "mainFeed" | "rivalFeeds"> {
  if (spec.mainFeed !== undefined)
    return { mainFeed: flows.find(({ name }) => name === spec.mainFeed)?.id, rivalFeeds: [] };
  const running = flows.filter((flow) => isFeed(flow) && flow.nominal > 0);
  const mains = running.filter(({ role }) => role === "main");
  const stated = mains.filter(({ id }) => spec.streams[id].role === "main");
  const called = mains.filter((flow) => /feed/.test(wordsOf(flow)));
  const named = called.length === 1 && MAIN_FEED.test(wordsOf(called[0])) ? called : [];
  // The steam of a reformer is a raw material, but the plant is not rated by it.
  const plain = mains.filter((flow) => !roleByName(flow));
  const feeds = [stated, named, plain, mains].find((some) => some.length > 0) ?? running;
  const unknown = feeds.every(({ source }) => source === "assumed");
  const main = unknown ? feeds[0] : firstGreatest(feeds, ({ id, nominal }) => spec.streams[id].flow ?? nominal);
  const why = feeds.length === 1 ? "by its name" : unknown ? "the first listed" : "the largest";
  if (main && (feeds.length > 1 || (feeds !== stated && mains.length > 1)))
    assumptions.push(`The main feed is ${main.name}, ${why}.`);
  // With no outlet a feed can only be a make-up, but where nothing else flows either, it is all that there is.
  const last = flows.every(({ nominal }) => nominal === 0) ? flows.find(isFeed) : undefined;
  return { mainFeed: (main ?? last)?.id, rivalFeeds: feeds.filter((flow) => flow !== main).map(({ id }) => id) };
}

/** Sets each flow's role, and lists those that were inferred and are not main. */
export function assignRoles(plant: Solved, assumptions: string[]): Pick<Plant, "mainFeed" | "rivalFeeds"> {
  const { flows, spec } = plant;
  const open = flows.filter(({ id, input, name }) => !input && !spec.streams[id].role && name !== spec.mainFeed);
  for (const flow of flows) flow.role = spec.streams[flow.id]?.role ?? "main";
  const found = inferredRoles(plant, open);
  for (const [flow, { role }] of found) flow.role = role;
  const feeds = mainFeedOf(plant, assumptions);
  const fed = { ...plant, ...feeds };
  for (const flow of open.filter((each) => !found.has(each) && !isFeed(each) && !each.draw)) {
    if (!isCirculatingAgent(fed, flow)) continue;
    flow.role = "utility";
    found.set(flow, { role: "utility", clue: "composition" });
  }
  for (const group of groupBy([...found], ([, { role, clue }]) => `${role} ${clue}`).values()) {
    const [, { role, clue }] = group[0];
    assumptions.push(
      `The role of ${listOf(group.map(([{ name }]) => name))} is taken as ${role}, by ${agree(group, `its ${clue}`, `their ${clue}s`)}.`,
    );
  }
  return feeds;
}

/** What a reader must know first where only size or order chose the main feed. */
export function doubtAboutMainFeed({ flows, mainFeed, rivalFeeds }: Plant): string | undefined {
  if (mainFeed === undefined || rivalFeeds.length === 0) return undefined;
  const [main, rivals] = [flows[mainFeed], rivalFeeds.map((id) => flows[id].name)];
  const why = main.source === "assumed" ? "listed first" : "the largest";
  const line = `mainFeed: ${inYaml(main.name)}`;
  return `${main.name} is taken as the main feed only because it is ${why}. Add the line "${line}" to the plant file, or name ${listOf(rivals, "or")} there.`;
}
