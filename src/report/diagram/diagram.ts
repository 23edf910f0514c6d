/** Diagrams of a plant with any control structure, in the manner of a P&ID. */
import { cached } from "../../math/collections.js";
import type { Plant } from "../../plant/model.js";
import { type FlowOrder, flowOrderOf } from "./flow-order.js";
import { type Layout, layOut } from "./layout.js";
import { sceneOf } from "./scene.js";
import type { Subject } from "./subject.js";
import { svgOf } from "./svg.js";

/** A plant's sheets, each laid out when it is first looked at. */
export class Sheets {
  private readonly order: FlowOrder;
  private readonly layouts = new Map<number, Promise<Layout>>();

  constructor(private readonly plant: Plant) {
    this.order = flowOrderOf(plant);
  }

  /** The units of each. */
  get units(): number[][] {
    return this.order.sheets;
  }

  layout(sheet: number): Promise<Layout> {
    return cached(this.layouts, sheet, () => layOut(this.plant, this.order, sheet));
  }

  sheetOf(unit: number): number {
    return Math.max(
      0,
      this.units.findIndex((ids) => ids.includes(unit)),
    );
  }

  /** The sheet with the first fault, or else with the TPM. */
  focusOf({ structure, findings = [] }: Subject): number {
    const blamed = findings.find(({ severity, units }) => severity === "error" && units.length > 0)?.units[0];
    const tpm = structure?.tpm === undefined ? undefined : this.plant.flowByName.get(structure.tpm);
    const unit =
      blamed === undefined
        ? tpm && this.plant.holdups[tpm.to[0] ?? tpm.from].unit
        : this.plant.unitByName.get(blamed)?.id;
    return this.sheetOf(unit ?? -1);
  }
}

/** The whole plant as an SVG file. */
export async function drawPlant(plant: Plant, subject: Subject, title?: string): Promise<string> {
  const sheets = new Sheets(plant);
  const scenes = [];
  for (const sheet of sheets.units.keys()) scenes.push(sceneOf(plant, await sheets.layout(sheet), subject));
  return svgOf(plant, scenes, { title }).source;
}
