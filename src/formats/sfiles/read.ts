import { linesOf } from "../import/flowsheet/lines.js";
import { plantOf } from "../import/flowsheet/plant.js";
import type { Segment } from "../import/flowsheet/segments.js";
import { caveatOn, type Imported, noNotes } from "../import/imported.js";
import { foldColumns } from "./columns.js";
import { equipmentOf } from "./equipment.js";
import { controllersOf } from "./instruments.js";
import { parseSfiles, placesIn } from "./parse.js";

/** A stream is known by its valve, or else by the feed or product that it is, or else by its ends. */
function nameOf({ valve, items, from, to }: Segment): string {
  return (
    valve?.name ?? items.find(({ role }) => role === "label")?.name ?? `${from?.name ?? "in"} to ${to?.name ?? "out"}`
  );
}

export function readSfiles(text: string): Imported {
  const graph = parseSfiles(text);
  const notes = noNotes();
  notes.assumed.push(
    "Units are numbered by type in the order of the string, and streams are named after their valves.",
  );
  const equipment = equipmentOf(graph, placesIn(text), notes);
  const { controllers, given } = controllersOf(graph, equipment, notes);
  const driven = new Set(controllers.flatMap(({ drives }) => drives));
  const { lines, auxiliaries, levels } = foldColumns(
    linesOf(equipment.items, equipment.links, notes),
    equipment.types,
    driven,
    notes,
  );
  const untagged = equipment.untagged.filter((node) => !auxiliaries.has(node)).map(({ name }) => name);
  caveatOn(notes, untagged, "With no {tout} or {bout}, the first outlet is the top one of:", "Tag the outlets.");
  for (const controller of controllers) controller.part ??= levels.get(controller.at);
  const complete = graph.nodes.some(({ type }) => type === "C");
  const { data, segments } = plantOf({ lines, auxiliaries, controllers, complete, given, nameOf }, notes);
  if (complete)
    data.structures ??= { existing: { manual: segments.filter(({ valve }) => valve).map(({ name }) => name) } };

  const feeds = segments.filter(({ from, name }) => !from && !data.streams.get(name)?.role);
  if (feeds.length > 1) {
    // A feed on ratio follows another, so it is not the main one.
    const ratios = data.structures?.existing.ratios ?? {};
    const following = new Set(segments.filter(({ name }) => Object.hasOwn(ratios, name)).map(({ line }) => line));
    data.mainFeed = (feeds.find(({ line }) => !following.has(line)) ?? feeds[0]).name;
    notes.assumed.push(`SFILES has no flows, so the main feed is taken to be ${data.mainFeed}.`);
  }
  if (graph.nodes.some(({ type }) => type === "r")) {
    notes.assumed.push(
      "SFILES has no components or reactions, so only the total and phase balances of a reactor are checked.",
    );
    notes.worthAdding.push("Components and reactions, to check that each component has a way out.");
  }
  return { data, ...notes };
}
