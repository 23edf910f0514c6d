/** The plant file in the page: editing, opening, and errors by line. */
import { isMap, isScalar, parseDocument } from "yaml";
import { formatOf } from "../../formats/import/format.js";
import type { Structure } from "../../model/spec.js";
import { loadPlant } from "../../plant/load.js";
import { InputError, type Problem } from "../../plant/problem.js";
import type { Content } from "../../report/diagram/markup.js";
import { earlierOf, importNotesOf, problemList, refusalOf } from "../view/opened.js";
import type { View } from "../view/view.js";
import { byId, say, write } from "./dom.js";
import { importText, type PlantFile, readFile } from "./files.js";
import type { Session } from "./session.js";

/** The same text with one more structure, and its comments kept. */
function withStructure(source: string, name: string, structure: Structure): string {
  const file = parseDocument(source, { schema: "failsafe" });
  const keys = isMap(file.contents)
    ? file.contents.items.map(({ key }) => (isScalar(key) ? String(key.value) : ""))
    : [];
  const key = keys.find((text) => text.toLowerCase() === "structures") ?? "structures";
  if (!isMap(file.get(key))) file.set(key, file.createNode({}));
  // The failsafe schema writes text alone.
  const asText = JSON.parse(JSON.stringify(structure), (_, value) =>
    typeof value === "object" ? value : String(value),
  );
  file.setIn([key, name], file.createNode(asText));
  return file.toString({ lineWidth: 0 });
}

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>("source");
  private readonly panel = byId("editor").firstElementChild as HTMLDetailsElement;
  private name: string;
  private imported: PlantFile["imported"];
  /** What opening a file has put aside: the editor's text, applied or not, and what was shown. */
  private readonly earlier: (PlantFile & Pick<View, "review" | "shown">)[] = [];
  private openings = 0;

  constructor(private readonly session: Session) {
    this.name = session.view.review.name;
    this.text = session.view.review.source;
    this.area.addEventListener("input", () => this.numberLines());
    this.area.addEventListener("scroll", () => byId("lines").scrollTo(0, this.area.scrollTop));
  }

  get text(): string {
    return this.area.value;
  }

  private set text(text: string) {
    this.area.value = text;
    this.numberLines();
  }

  /** The plant that is shown is another one while a file that was opened has errors. */
  get plantName(): string {
    const { plant, review } = this.session.view;
    return this.name === review.name ? plant.name : this.name;
  }

  unfold(): void {
    this.panel.open = true;
    this.area.focus();
  }

  private numberLines(): void {
    const numbers = this.text.split("\n").map((_, at) => `${at + 1}\n`);
    write("lines", numbers);
  }

  goTo(line: number): void {
    const lines = this.text.split("\n").slice(0, line);
    const end = lines.join("\n").length;
    this.area.focus();
    this.area.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
    this.area.scrollTop = (line - 5) * Number.parseFloat(getComputedStyle(this.area).lineHeight);
  }

  private report(problems: Problem[]): void {
    write("problems", problemList(problems, true));
    if (problems.length === 0) return;
    say("The plant file has errors, listed below it. The page still shows the last plant that was right.");
    this.panel.open = true;
    byId("problems").scrollIntoView({ block: "nearest" });
  }

  private async guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(error.problems);
    }
  }

  private announce(refusal?: Content): void {
    const { imported, earlier } = this;
    write("opened", [
      refusal,
      imported && importNotesOf(imported.from, imported.notes),
      earlierOf(earlier.map(({ name }) => name)),
    ]);
  }

  private replace({ name, text, imported }: PlantFile): void {
    const { review, shown } = this.session.view;
    this.earlier.push({ name: this.name, text: this.text, imported: this.imported, review, shown });
    [this.name, this.text, this.imported] = [name, text, imported];
    this.announce();
  }

  private async show(title?: string): Promise<void> {
    const [source, { name }] = [this.text, this];
    const plant = loadPlant(source, { name });
    this.report([]);
    say();
    await this.session.open(plant, { name, source }, title);
    scrollTo(0, 0);
  }

  /** Text that is no plant file may be an SFILES string, or cells that were pasted from a spreadsheet. */
  apply(title = this.session.view.shown?.title): Promise<void> {
    return this.guarded(() =>
      this.show(title).catch(async (error) => {
        const format = error instanceof InputError && formatOf(this.text);
        if (!format) throw error;
        this.replace(await importText(this.text, format, "plant", "pasted text"));
        await this.show();
      }),
    );
  }

  async open([file, ...others]: File[]): Promise<void> {
    const opening = ++this.openings;
    const refuse = (what: string, problems: Problem[]): void => {
      say();
      this.announce(refusalOf(what, problems));
      scrollTo(0, 0);
    };
    if (others.length > 0) {
      const remedy = "Put a table of units below its stream table, or on another sheet of the workbook.";
      return refuse(`${others.length + 1} files`, [{ cause: "The page opens one file at a time.", remedy }]);
    }
    say(`Reading ${file.name}…`);
    try {
      const read = await readFile(file);
      if (opening !== this.openings) return;
      this.replace(read);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return refuse(file.name, error.problems);
    }
    await this.guarded(() => this.show());
  }

  async goBack(at: number): Promise<void> {
    const [{ review, shown, ...file }] = this.earlier.splice(at, 1);
    this.replace(file);
    this.report([]);
    await this.session.open(loadPlant(review.source, { name: review.name }), review);
    if (shown) await this.session.present(shown, false);
  }

  /** Writes the structure that is shown into the plant file. */
  keep(): Promise<void> {
    return this.guarded(async () => {
      const { shown } = this.session.view;
      if (!shown) return;
      const { structures } = loadPlant(this.text, { name: this.name }).spec;
      let number = 1;
      while (structures.has(`review-${number}`)) number++;
      this.text = withStructure(this.text, `review-${number}`, shown.structure);
      await this.apply(`review-${number}`);
    });
  }
}
