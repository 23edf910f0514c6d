/** Why a plant has no design, in its own terms, and what would give it one. */

import { deadEndFaults } from "../check/component-faults.js";
import { faultsOf } from "../check/faults.js";
import type { Finding } from "../check/finding.js";
import { judge } from "../check/judge.js";
import { error, flowsAround, namesOf, placeNames, unitNames } from "../check/phrases.js";
import { throughputFlows } from "../check/throughput.js";
import { groupBy, unique } from "../math/collections.js";
import { connectedParts } from "../math/graph.js";
import { search } from "../math/ilp/search.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal, sensedBy } from "../plant/topology.js";
import { agree, listOf } from "../plant/wording.js";
import { type EnumerateOptions, enumerate, type RankedStructure } from "./enumerate.js";
import { formulate, structureOf } from "./program.js";
import type { SearchControl, SearchSpec } from "./spec.js";

/** Faults that show without a search: a component with no way out, or a part of the plant with no valve around it. */
export function plainObstacles(plant: Plant, tpm?: Flow): Finding[] {
  const outside = plant.holdups.length;
  const movable = plant.flows.filter(
    (flow) => flow !== tpm && (flow.kind === "valve" || (flow.kind === "free" && sensedBy(plant, flow).length > 0)),
  );
  const parts = connectedParts(outside + 1, [
    ...movable.map((flow) => [...endsOf(flow), ...(isExternal(flow) ? [outside] : [])]),
    ...plant.units.filter(({ separation }) => separation === "equilibrium").map(({ holdups }) => holdups),
    ...plant.circuits.map((circuit) => [...circuit, outside]),
  ]);
  const sealed = [
    ...groupBy(
      plant.holdups.filter(({ id }) => parts[id] !== parts[outside]),
      ({ id }) => parts[id],
    ).values(),
  ];
  return [
    ...deadEndFaults(plant),
    ...sealed.map((holdups) => {
      const ids = holdups.map(({ id }) => id);
      const [around, places] = [flowsAround(plant, ids), placeNames(plant, ids)];
      const whole = places.every((name) => plant.unitByName.has(name));
      const others = namesOf(around.filter((flow) => flow !== tpm));
      return error(whole ? "total-balance" : "phase-balance", {
        balance: whole ? "total" : "phase",
        units: unitNames(plant, ids),
        streams: namesOf(around),
        message: `No valve is free to regulate ${listOf(places)}: ${listOf(namesOf(around))} ${agree(around, "is", "are")} given${tpm && around.includes(tpm) ? ", counting the TPM" : ""}. At the smallest mismatch, ${holdups[0].name} fills or empties.`,
        fix:
          others.length > 0
            ? `Put a control valve on ${listOf(others, "or")} (kind: valve).`
            : `Add a stream with a valve into or out of ${listOf(places, "or")}.`,
      });
    }),
  ];
}

/** Loosens one demand at a time, and blames the one whose removal gives a design. */
export async function obstacles(
  plant: Plant,
  spec: SearchSpec,
  everyTpm: Flow[],
  control: EnumerateOptions,
): Promise<Finding[]> {
  const best = async (changed: Partial<SearchSpec>, count = 1): Promise<RankedStructure[]> =>
    (await enumerate(plant, { ...spec, ...changed }, count, control)).found;
  const unbound = { pin: undefined, forbid: undefined };
  const bound = [...Object.entries(spec.pin ?? {}), ...Object.entries(spec.forbid ?? {})];
  const [freed] = bound.length > 0 ? await best(unbound) : [];
  if (freed) {
    const loops = new Map(Object.entries(freed.structure.loops ?? {}));
    const names = unique(bound.map(([name]) => name));
    const example = names.map((name) =>
      loops.has(name) ? `${name} with ${loops.get(name)}` : `${name} without a loop`,
    );
    return [
      error("no-design", {
        message: `The pairings pinned or forbidden for ${listOf(names)} leave no sound structure.`,
        fix: `Release one of them. Without them, the best design has ${listOf(example)}.`,
      }),
    ];
  }

  const feed = listOf(namesOf(throughputFlows(plant)));
  const [fixed] = spec.tpms?.length === 1 && everyTpm.length > 1 ? spec.tpms : [];
  const elsewhere = fixed ? await best({ ...unbound, tpms: everyTpm }, 10) : [];
  if (elsewhere.length > 0) {
    const tpms = unique(elsewhere.map(({ structure }) => structure.tpm as string));
    return [
      error("tpm-without-effect", {
        streams: [fixed.name],
        message: `${fixed.name} cannot set the throughput: in no sound structure does raising it raise ${feed}.`,
        fix: `Put the TPM at ${listOf(tpms, "or")}.`,
      }),
    ];
  }
  if ((await best({ ...unbound, tpms: undefined })).length > 0) {
    const valveless = namesOf(plant.flows.filter(({ kind }) => kind !== "valve"));
    return [
      error("tpm-without-effect", {
        streams: valveless,
        message: `The inventories can be regulated, but then no valve is left that moves ${feed}.`,
        fix: `${valveless.length > 0 ? `Put a control valve on ${listOf(valveless, "or")}` : "Add a stream with a valve, such as a missing outlet"}, or check mainFeed.`,
      }),
    ];
  }

  return faultsOfNearest(plant, { ...spec, ...unbound }, control);
}

/** What is wrong with the nearest thing to a design: the structure that leaves the fewest variables without a valve. */
async function faultsOfNearest(plant: Plant, spec: SearchSpec, control: SearchControl): Promise<Finding[]> {
  const formulation = formulate(plant, { ...spec, tpms: undefined, longLoops: 0, lenient: "all" });
  const nearest = await search(formulation.program, {
    solver: control.solver ?? "auto",
    shouldStop: control.shouldStop,
  }).next();
  const structure = nearest ? structureOf(formulation, nearest.keys) : {};
  const faults = faultsOf(plant, judge(plant, structure));
  if (faults.length > 0)
    return faults.map((fault) =>
      fault.balance === "component"
        ? fault
        : {
            ...fault,
            fix: `Add a control valve in or out of ${listOf(fault.units, "or")}: the plant has too few that can act there.`,
          },
    );
  const needed = formulation.variables.filter(
    ({ exemption, name }) => exemption === "given up" && !Object.hasOwn(structure.loops ?? {}, name),
  );
  const subjects = namesOf(needed.length > 0 ? needed : plant.spec.objectives);
  return [
    error("no-design", {
      message:
        subjects.length > 0
          ? `No valve or input with a usable gain is left for ${listOf(subjects, "or")}.`
          : "No structure controls every inventory and also sets the throughput.",
      fix:
        plant.spec.objectives.length > 0
          ? "Add an input, list further pairs, or mark an objective with mayGiveUp."
          : "Add a control valve, or allow long loops.",
    }),
  ];
}
