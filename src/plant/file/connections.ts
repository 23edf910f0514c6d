/** What follows for the units once the streams are known: their outlets, their faults, and the valves beside exchangers. */
import { groupBy } from "../../math/collections.js";
import { connectedParts } from "../../math/graph.js";
import type { StreamSpec } from "../../model/spec.js";
import { connectionsOf, UNIT_TYPES } from "../../units/table.js";
import { agree, listOf } from "../wording.js";
import type { Reading } from "./reading.js";
import type { FileData } from "./schema.js";

export function readConnections(file: FileData, reading: Reading): void {
  const streams = [...reading.streams.values()];
  const connections = connectionsOf(streams);
  const passes: StreamSpec[][] = [];
  for (const unit of reading.units.values()) {
    const { faults: faultsOf, implied: impliedBy, traits } = UNIT_TYPES[unit.type];
    const { inlets, outlets } = connections(unit.name);
    if (inlets.length + outlets.length === 0) {
      reading.report(["units", unit.name], `No stream enters or leaves ${unit.name}.`, "Connect it, or remove it.");
      continue;
    }
    // An outlet with no port has been reported, and may be the one that seems to be missing.
    if (!outlets.every(({ from }) => from?.port)) continue;
    const faults = faultsOf?.(unit, { inlets, outlets }) ?? [];
    for (const { path, cause, remedy } of faults) reading.report(path, cause, remedy);
    if (faults.length > 0) continue;
    const implied = impliedBy?.(unit, { inlets, outlets });
    Object.assign(unit, { outlets: outlets.flatMap(({ from }) => from?.port ?? []) }, implied?.settings);
    reading.assumptions.push(...(implied?.assumptions ?? []));
    for (const side of traits?.hasSides ? new Set(unit.outlets) : []) {
      const pass = [
        ...inlets.filter(({ to }) => to?.port === side),
        ...outlets.filter(({ from }) => from?.port === side),
      ];
      if (pass.length === 2) passes.push(pass);
    }
  }
  if (passes.length > 0) placeValves(streams, passes, file, reading);
}

/**
 * The streams before and after an exchanger are one line, which has one valve unless the file says otherwise. It is on
 * the first stream that has a valve's limits, or else on the first in the direction of flow.
 */
function placeValves(streams: StreamSpec[], passes: StreamSpec[][], file: FileData, reading: Reading): void {
  const place = new Map(streams.map((stream, at) => [stream, at]));
  const lines = connectedParts(
    streams.length,
    passes.map((pass) => pass.map((stream) => place.get(stream) as number)),
  );
  const downstream = new Set(passes.map(([, outlet]) => outlet));
  const isOpen = ({ name }: StreamSpec): boolean => file.streams?.get(name)?.kind === undefined;
  const freed = [...groupBy(streams, (stream) => lines[place.get(stream) as number]).values()].flatMap((line) => {
    const open = line.filter(isOpen);
    const valve =
      line.find((stream) => !isOpen(stream) && stream.kind !== "free") ??
      open.find(({ max, min, saturates }) => max !== undefined || min !== undefined || saturates) ??
      open.find((stream) => !downstream.has(stream)) ??
      open[0];
    return open.filter((stream) => stream !== valve);
  });
  for (const stream of freed) stream.kind = "free";
  if (freed.length === 0) return;
  reading.assumptions.push(
    `A line through an exchanger has one valve, so ${listOf(freed.map(({ name }) => name))} ${agree(freed, "has", "have")} none; "kind: valve" moves it.`,
  );
}
