/** Everything that a run rests on and that the plant file does not give. */

import { namesOf } from "../check/phrases.js";
import { groupBy } from "../math/collections.js";
import { DYNAMIC_KEYS, DYNAMIC_PARAMETERS, type DynamicKey, dynamicValue, residenceKey } from "../model/dynamics.js";
import type { Plant, Unit } from "../model/plant.js";
import { sensedBy } from "../plant/topology.js";
import { agree, counted, figure, listOf } from "../plant/wording.js";
import type { Control, Controller } from "../tuning/controllers.js";
import { capacityText } from "../tuning/holdup-sizes.js";
import { warningOf } from "../tuning/settings.js";
import { dynamicKeysOf } from "../units/table.js";
import type { Commissioned } from "./model.js";

/** The parameters that a unit's equations use, other than its size. */
function keysOf(plant: Plant, { wiring }: Control, unit: Unit): DynamicKey[] {
  const holdups = unit.holdups.map((id) => plant.holdups[id]);
  const pushes = holdups.some(({ id, inflows, outflows }) =>
    [...inflows, ...outflows].some((at) => {
      const sensed = wiring.roles[at].kind === "free" ? sensedBy(plant, plant.flows[at]) : [];
      return sensed[0] === id && sensed.some((end) => plant.holdups[end].kind === "pressure");
    }),
  );
  const used: [boolean, ...DynamicKey[]][] = [
    [holdups.some(({ id }) => !wiring.inventoryLoops[id]), "fill"],
    [pushes, "pressureGain"],
    [true, ...dynamicKeysOf(unit)],
  ];
  return used.flatMap(([applies, ...keys]) => (applies ? keys : []));
}

export function dynamicAssumptions(plant: Plant, control: Control): string[] {
  const { wiring, sizes, controllers } = control;
  const { time } = plant.spec.basis;
  const found: string[] = [];
  const note = (names: string[], text: (list: string) => string): void => {
    if (names.length > 0) found.push(text(listOf([...new Set(names)])));
  };

  const unsized = plant.holdups.filter(({ volume, kind, unit }) => {
    return volume === undefined && plant.units[unit].dynamics?.[residenceKey(kind)] === undefined;
  });
  const bySize = groupBy(
    unsized,
    (holdup) => `${capacityText({ plant, sizes }, holdup)} (dynamics.${residenceKey(holdup.kind)})`,
  );
  for (const [size, holdups] of bySize)
    note(
      holdups.map(({ variable }) => variable),
      (list) => `With no volume given, 100% of ${list} is ${size}.`,
    );

  const keys = plant.units.map((unit) => keysOf(plant, control, unit));
  for (const key of DYNAMIC_KEYS) {
    const { about, kind } = DYNAMIC_PARAMETERS[key];
    const value = `${figure(dynamicValue(plant.spec, {}, key))}${kind === "time" ? ` ${time}` : ""}`;
    const units = plant.units.filter(({ id, dynamics }) => keys[id].includes(key) && dynamics?.[key] === undefined);
    note(
      units.map(({ name }) => name),
      (list) => `${about}: ${value} for ${list} (dynamics.${key}).`,
    );
  }

  const untuned = plant.units.filter(
    ({ tuning, holdups }) => tuning.tauC === undefined && holdups.some((id) => wiring.inventoryLoops[id]),
  );
  note(
    untuned.map(({ name }) => name),
    (list) => `With no tauC for ${list}, one is chosen for each loop from its residence time (tuning.tauC).`,
  );
  note(
    controllers.filter(({ loop }) => loop.flow.max === undefined).map(({ loop }) => loop.valve),
    (list) => `With no max, nothing limits the flow of ${list}.`,
  );
  const powerless = controllers.filter(({ rule }) => rule === "nominal").map(({ loop }) => loop.name);
  note(
    powerless,
    (list) =>
      `The ${agree(powerless, "valve", "valves")} paired with ${list} cannot move ${agree(powerless, "it", "them")}, so the settings there are stand-ins.`,
  );
  note(
    wiring.loops.filter(({ flow, variable }) => !flow || variable.kind === "objective").map(({ name }) => name),
    (list) => `The balances do not cover the control of ${list}, which is left in manual.`,
  );
  return [...found, ...structureAssumptions(plant, control)];
}

/** The warnings or setpoints of many loops would bury the rest. */
const MOST_WARNINGS = 6;

/** What must not be missed, and so leads the assumptions: a TPM that was not named, and the controllers' warnings. */
export function cautions({ plant, structure, controllers, tpm }: Commissioned): string[] {
  const warnings = controllers
    .toSorted((a, b) => Number(b.reversed ?? 0) - Number(a.reversed ?? 0))
    .flatMap((controller) => warningOf(plant, controller) ?? []);
  const more = warnings.length - MOST_WARNINGS;
  return [
    ...(tpm && structure.tpm === undefined
      ? [`The structure names no TPM; the throughput is set at ${tpm.name}.`]
      : []),
    ...warnings.slice(0, MOST_WARNINGS),
    ...(more > 0 ? [`The loop list (export --to csv) has ${counted(more, "more warning")} about the settings.`] : []),
  ];
}

/** What a run takes the structure to mean, where it does not say. */
function structureAssumptions(plant: Plant, { wiring, controllers }: Control): string[] {
  const held = plant.flows.filter(
    (flow) =>
      flow.kind === "valve" && flow !== wiring.tpm && flow.nominal > 0 && wiring.roles[flow.id].kind === "given",
  );
  const normal = controllers.filter(({ override }) => !override);
  const variablesOf = (chosen: (controller: Controller) => boolean): string[] =>
    normal.filter(chosen).map(({ loop }) => loop.name);
  const standing = [
    ...groupBy(
      normal.filter(({ side }) => side),
      ({ setpoint }) => setpoint,
    ),
  ].map(([setpoint, group]) => `${figure(setpoint)}% for ${listOf(group.map(({ loop }) => loop.name))}`);
  const sentences: [string[], (list: string) => string][] = [
    [namesOf(held), (list) => `With no task in the structure, the flow of ${list} is held constant.`],
    [
      wiring.ratios.map(({ flow }) => flow.name),
      (list) => `The ratio that sets ${list} is the nominal one, and acts at once.`,
    ],
    [
      standing,
      () =>
        `The inventories start at their setpoints: ${standing.slice(0, MOST_WARNINGS).join("; ")}${standing.length > MOST_WARNINGS ? "; and so on" : ""}.`,
    ],
    [
      variablesOf(({ side }) => !side),
      (list) => `For ${list}, the setpoint is the nominal value, and the measurement has no dead time.`,
    ],
    [
      variablesOf(({ rule }) => rule === "P-only"),
      (list) => `The control of ${list} is P-only, so a change of flow leaves an offset (tuning.controller).`,
    ],
  ];
  return sentences.flatMap(([names, text]) => (names.length > 0 ? text(listOf(names)) : []));
}
