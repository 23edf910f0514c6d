/** Downs' drill in the plant's terms: what accumulates or runs out, where, and the remedy. */
import { unique } from "../math/collections.js";
import type { DeadEnd, Flow, Plant } from "../plant/model.js";
import { isFeed, isProduct } from "../plant/topology.js";
import { unitsOf } from "../plant/variables.js";
import type { Loop, Wiring } from "../plant/wiring.js";
import { agree, listOf } from "../plant/wording.js";
import type { Finding } from "./finding.js";
import { error, flowsAround, namesOf, unitNames } from "./phrases.js";
import type { Witness } from "./witness.js";

/** Faults of the flowsheet itself, which no structure can cure. */
export function deadEndFaults(plant: Plant): Finding[] {
  return plant.deadEnds.map((deadEnd) => {
    const name = plant.components[deadEnd.component];
    const carriers = flowsAround(plant, deadEnd.holdups).filter(({ components }) =>
      components.includes(deadEnd.component),
    );
    return error("component-balance", {
      balance: "component",
      units: unitNames(plant, deadEnd.holdups),
      streams: namesOf(carriers),
      components: [name],
      ...deadEndText(plant, deadEnd, name, listOf(unitNames(plant, deadEnd.holdups))),
    });
  });
}

function deadEndText(
  plant: Plant,
  { component, holdups, effect }: DeadEnd,
  name: string,
  where: string,
): { message: string; fix: string } {
  const reacts = plant.reactions.some(
    ({ yields, holdup }) => (yields.get(component) ?? 0) < 0 && holdups.includes(holdup),
  );
  if (effect === "runs out") {
    return {
      message: `${name} runs out in ${where}: it ${reacts ? "reacts away" : "leaves"}, and too little of it comes in to replace it.`,
      fix: `Add a feed or make-up of ${name}, or name it in the composition of a feed.`,
    };
  }
  const circulating = plant.flows.filter(
    (flow) =>
      holdups.includes(flow.from) &&
      flow.components.includes(component) &&
      !flow.breakthrough.includes(component) &&
      !isProduct(flow),
  );
  const purgeFrom =
    circulating.find(({ from }) => plant.units[plant.holdups[from].unit].separation !== "none") ?? circulating[0];
  const shut = flowsAround(plant, holdups).find(
    (flow) => holdups.includes(flow.from) && flow.nominal === 0 && flow.components.includes(component),
  );
  if (shut) {
    return {
      message: `${name} has no way out of ${where} while ${shut.name} is shut. Every level can look normal while it builds up.`,
      fix: `Give ${shut.name} its mean flow as a purge, or leave its flow out.`,
    };
  }
  return {
    message: `${name} has no way out of ${where}${reacts ? " beyond what the other reactants can take up" : ""}. Every level can look normal while it builds up, until it crowds out the rest or breaks through into a product. No pairing can cure this.`,
    fix: purgeFrom
      ? `Add a purge: take part of ${purgeFrom.name} out of the plant${reacts ? ", or feed the reactants separately" : ""}.`
      : `Add a purge for ${name}: list it at a port of ${where} that has an outlet stream.`,
  };
}

export function componentFault(plant: Plant, wiring: Wiring, { holdups, components }: Witness, loops: Loop[]): Finding {
  const names = components.map((c) => plant.components[c]);
  const where = listOf(unitNames(plant, holdups));
  const carries = (flow: Flow): boolean =>
    components.length === 0 || components.some((c) => flow.components.includes(c));
  const inside = unique(holdups.map((id) => plant.units[plant.holdups[id].unit]));
  const around = flowsAround(
    plant,
    inside.flatMap((unit) => unit.holdups),
  ).filter(carries);
  const reactions = plant.reactions.filter(
    ({ holdup, reactants }) => holdups.includes(holdup) && reactants.some((c) => components.includes(c)),
  );
  const competing = reactions.some(({ reactants }) => reactants.filter((c) => components.includes(c)).length > 1);
  const held = loops.filter(({ variable }) => variable.kind === "composition");
  const column = inside.find(
    ({ type, id }) =>
      type === "column" &&
      !wiring.loops.some(({ variable }) => variable.kind !== "inventory" && unitsOf(plant, variable)[0] === id),
  );
  const subject =
    names.length === 0
      ? "the light part of the feed"
      : competing
        ? `the difference between ${listOf(names)}`
        : listOf(names);
  const pinned = reactions.length > 0 && !competing;
  const reason = pinned
    ? `${listOf(namesOf(around))} cannot respond, and holding ${listOf(namesOf(held.length > 0 ? held : loops))} fixes the reaction rate, which takes away its self-regulation`
    : competing
      ? `the reaction takes them only in step, and ${listOf(namesOf(around))} cannot make up a mismatch`
      : `${listOf(namesOf(around))} ${agree(around, "is", "are")} fixed, whatever the feed's composition`;
  const vent = around.find(
    ({ from }) =>
      plant.holdups[from]?.port === "vent" &&
      components.length > 0 &&
      components.every((c) => !plant.holdups[from + 1].components.includes(c)),
  );
  const inColumn = !pinned && !competing && !vent && inside.some(({ type }) => type === "column");
  const outcome = vent
    ? "It builds up in the condenser and blankets it, until the cooling is fully open and the pressure climbs."
    : inColumn
      ? "The levels look normal while the profile drifts, until one component breaks through at the wrong end."
      : `The levels look normal while ${listOf(names, "or") || "it"} slowly builds up or runs out, until a valve saturates.`;
  const feeds = around.filter(
    (flow) =>
      (isFeed(flow) || !holdups.includes(flow.from)) &&
      flow.kind === "valve" &&
      flow !== wiring.tpm &&
      wiring.roles[flow.id].kind !== "loop",
  );
  const remedies = [
    ...(pinned && held.length > 0 ? [`let ${listOf(namesOf(held), "or")} float`] : []),
    ...(inColumn
      ? [
          column
            ? `close a composition loop on ${column.name}.profile`
            : `close one more composition loop, so that ${listOf(namesOf(around.filter((flow) => holdups.includes(flow.from))), "or") || "an outlet"} follows the feed`,
        ]
      : []),
    ...(feeds.length > 0
      ? [`let the feed ${listOf(namesOf(feeds), "or")} follow an inventory or a composition inside`]
      : []),
    ...(competing && around.filter(isFeed).length === 1 ? ["feed the reactants separately"] : []),
    ...(inColumn ? [] : [vent ? `let ${vent.name} control ${plant.holdups[vent.from].variable}` : "add a purge"]),
  ];
  const fix = remedies.join("; or ");
  return error("component-balance", {
    balance: "component",
    units: unitNames(plant, holdups),
    streams: namesOf(around),
    components: names,
    message: `Nothing regulates ${subject} in ${where}: ${reason}. ${outcome}`,
    fix: `${fix[0].toUpperCase()}${fix.slice(1)}.`,
  });
}
