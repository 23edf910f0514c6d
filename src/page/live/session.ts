/** The state of a live page, and everything that a reader can do to it. */

import { isSound } from "../../check/judge.js";
import type { Plant } from "../../model/plant.js";
import type { Structure } from "../../model/spec.js";
import { upsetsClause } from "../../report/operability.js";
import { keepingSchemes } from "../../structure/schemes.js";
import { bareStructure } from "../comparison.js";
import { type Assessed, assess, type Choice, choicesOf, firstChoice, type Results, type Review } from "../review.js";
import { REGIONS, type Region } from "../view/regions.js";
import { firstView, subjectOf, type View } from "../view/view.js";
import { byId, say, write } from "./dom.js";
import { JobRunner } from "./job-runner.js";
import { messageOf } from "./jobs.js";

export class Session {
  view!: View;
  /** Called after each change, for the charts. */
  readonly listeners: ((view: View) => void)[] = [];
  /** Clicks have their own worker, so that they never wait for the work on the whole plant. */
  private readonly clicks = new JobRunner();
  private readonly background = new JobRunner();
  private history: Assessed[] = [];
  private drafts = 0;

  /** Shows a plant, and then works out what its review lacks. `title` names the choice to prefer. */
  async open(plant: Plant, review: Review, title?: string): Promise<void> {
    this.clicks.cancel();
    this.background.cancel();
    this.view = await firstView(plant, review, true, title);
    this.history = [];
    document.title = `${plant.name}: inventory control review`;
    this.update({});
    this.complete(review).catch((error) => say(messageOf(error)));
  }

  /** Adds results to the review, and shows the first design if nothing is shown yet. */
  addResults(results: Results): void {
    const { plant, review, shown } = this.view;
    Object.assign(review, results);
    const choices = choicesOf(plant, review);
    // Results that come later must not push aside the news that no design exists.
    const first = results.design && firstChoice(choices, {});
    const fuller = shown ? choices.find(({ key, check }) => key === shown.key && check) : first;
    this.update({ choices, ...(fuller && { shown: assess(plant, fuller) }) });
  }

  private async complete(review: Review): Promise<void> {
    if (!review.design) {
      const blank = !this.view.shown;
      if (blank) say("Designing…");
      const design = await this.background.run(review, "design", review.options ?? {});
      if (!design) return;
      if (blank) say();
      this.addResults({ design });
    }
    if ((review.checks?.length ?? 0) < this.view.plant.spec.structures.size) {
      const checks = await this.background.run(review, "check", undefined);
      if (!checks) return;
      this.addResults({ checks });
    }
    // The first click would otherwise wait for its worker to start and to compile the search.
    const tpm = review.design?.designs[0]?.tpm;
    if (tpm !== undefined && this.history.length === 0 && this.clicks.idle)
      await this.clicks.run(review, "design", { tpm, top: 1 });
  }

  /** A change that touches only the studies, so that the diagram need not be drawn again. */
  updateStudies(change: Pick<View, "drop" | "scenario" | "comparing" | "simulating">): void {
    this.update(change, ["locations", "trends"]);
  }

  update(change: Partial<View>, regions = Object.keys(REGIONS) as Region[]): void {
    const view = { ...this.view, ...change };
    if (view.other?.key === view.shown?.key) view.other = undefined;
    this.view = view;
    for (const id of regions) write(id, REGIONS[id](view));
    byId("diagram").classList.toggle("zoomed", view.zoomed === true);
    byId("diagram").classList.toggle("pairing", view.pairing !== undefined);
    for (const bubble of byId("diagram").querySelectorAll<SVGElement>("[data-loop]"))
      bubble.setAttribute("aria-pressed", String(bubble.dataset.loop === view.pairing));
    for (const undo of document.querySelectorAll<HTMLButtonElement>("[data-action=undo]"))
      undo.disabled = this.history.length === 0;
    for (const listener of this.listeners) listener(this.view);
  }

  /** The verdict and the witness come at once; a repair needs the search, and follows. */
  async present(choice: Choice, remember = true): Promise<void> {
    const { plant, review, shown: before } = this.view;
    this.clicks.cancel();
    const shown = assess(plant, choice);
    if (before && remember) this.history.push(before);
    this.update({ shown, pairing: undefined });
    if (shown.check || (isSound(shown.verdict) && !shown.structure.bidirectional)) return;
    const [check] = (await this.clicks.run(review, "check", shown.structure)) ?? [];
    if (check && this.view.shown === shown) this.update({ shown: assess(plant, { ...choice, check }) });
  }

  private find(key: string): Choice | undefined {
    const { choices, shown, other } = this.view;
    return [...choices, shown, other].find((choice) => choice?.key === key);
  }

  async show(key: string): Promise<void> {
    const choice = this.find(key);
    if (!choice) return;
    const checked = this.present(choice);
    await this.turnTo(this.view.sheets.focusOf(subjectOf(this.view)));
    await checked;
  }

  compareWith(key: string): void {
    const choice = this.find(key);
    this.update({ other: choice && assess(this.view.plant, choice) });
  }

  async undo(): Promise<void> {
    const before = this.history.pop();
    if (before) await this.present(before, false);
  }

  async turnTo(sheet: number): Promise<void> {
    const { sheets, layout: before } = this.view;
    const layout = await sheets.layout(sheet);
    if (layout !== before && sheets === this.view.sheets) this.update({ layout });
  }

  private draft(structure: Structure, title = "Your structure"): Promise<void> {
    return this.present({ key: `draft ${++this.drafts}`, title, structure });
  }

  /** Changes the structure that is shown. */
  edit(change: (structure: Structure) => Structure): Promise<void> {
    const before = this.view.shown?.structure ?? {};
    return this.draft(keepingSchemes(this.view.plant, before, change(before)));
  }

  startPairing(variable?: string): void {
    const pairing = variable === this.view.pairing ? undefined : variable;
    this.update({ pairing });
    say(pairing === undefined ? undefined : `Choose a valve for ${pairing}, or press Escape.`);
  }

  /** With no valve, removes the loop. */
  pair(variable: string, valve?: string): Promise<void> {
    const done = this.edit(({ loops = {}, manual, ...rest }) => {
      const changed = new Map(Object.entries(loops));
      if (valve === undefined) changed.delete(variable);
      else changed.set(variable, valve);
      const stillManual = manual && { manual: manual.filter((name) => name !== valve) };
      return { ...rest, loops: Object.fromEntries(changed), ...stillManual };
    });
    const pairing = valve === undefined ? `With no loop on ${variable}` : `With ${variable} on ${valve}`;
    const { verdict, operability, findings } = this.view.shown as Assessed;
    const why = verdict === "local" && !findings[0]?.fails ? "" : (findings[0]?.message ?? "");
    say(`${pairing}, the structure is ${verdict}${operability ? `; ${upsetsClause(operability)}` : ""}. ${why}`);
    return done;
  }

  /** Shows the best design with its TPM at a valve. */
  async moveTpm(tpm: string): Promise<void> {
    const { review, choices, shown } = this.view;
    let choice = choices.find(({ design }) => design?.tpm === tpm);
    let notes: string[] = [];
    if (!choice) {
      say(`Designing with the TPM at ${tpm}…`);
      const result = await this.clicks.run(review, "design", { ...review.options, tpm, top: 1, bidirectional: false });
      if (!result) return;
      const [best] = result.designs;
      if (!best) return say(`No design has its TPM at ${tpm}. ${result.findings[0]?.message ?? ""}`);
      choice = { key: `tpm ${tpm}`, title: "Best design for this TPM", structure: bareStructure(best) };
      notes = result.notes;
    }
    say([`The TPM is now at ${tpm}.`, ...notes].join(" "));
    await (shown?.structure.bidirectional && !choice.structure.bidirectional
      ? this.draft({ ...choice.structure, bidirectional: true })
      : this.present(choice));
  }
}
