/** Diagrams of a plant with any control structure, in the manner of a P&ID. */
import { isFault } from "../../check/finding.js";
import { cached } from "../../math/collections.js";
import type { Plant } from "../../model/plant.js";
import { type FlowOrder, flowOrderOf } from "./flow-order.js";
import { type Layout, layOut, type Placement } from "./layout.js";
import { sceneOf } from "./scene.js";
import type { Subject } from "./subject.js";
import { svgOf } from "./svg.js";

/** A plant's sheets, each laid out when it is first looked at. */
export class Sheets {
  private readonly order: FlowOrder;
  private readonly layouts = new Map<number, Promise<Layout>>();

  /** `placements` are those that are known already, by sheet. */
  constructor(
    private readonly plant: Plant,
    private readonly placements: Record<number, Placement> = {},
  ) {
    this.order = flowOrderOf(plant);
  }

  /** The units on each sheet. */
  get units(): number[][] {
    return this.order.sheets.map(({ units }) => units);
  }

  layout(sheet: number): Promise<Layout> {
    return cached(this.layouts, sheet, () => layOut(this.plant, this.order, sheet, this.placements[sheet]));
  }

  /** The first sheet with a unit, a stream or a unit's own input. */
  sheetWith(name: string): number | undefined {
    const { unitByName, flowByName, holdups } = this.plant;
    const flow = flowByName.get(name);
    const unit = unitByName.get(name)?.id ?? (flow?.input && holdups[flow.from].unit);
    const at = this.order.sheets.findIndex(({ units, links }) =>
      unit === undefined ? links.some((link) => link.flow === flow) : units.includes(unit),
    );
    return at < 0 ? undefined : at;
  }

  /** The sheet to show first: the one with the first fault, or else the one with the TPM. */
  focusOf({ structure, findings = [] }: Subject): number {
    const blamed = findings.find((finding) => isFault(finding) && finding.units.length > 0)?.units[0];
    return this.sheetWith(blamed ?? structure?.tpm ?? "") ?? 0;
  }
}

/** The whole plant as an SVG file. */
export async function drawPlant(plant: Plant, subject: Subject, title?: string): Promise<string> {
  const sheets = new Sheets(plant);
  const scenes = [];
  for (const sheet of sheets.units.keys()) scenes.push(sceneOf(plant, await sheets.layout(sheet), subject));
  return svgOf(plant, scenes, { title }).source;
}
