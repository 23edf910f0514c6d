/** Connects clicks, keys and dropped files to the session. */
import { loopListRows } from "../../formats/export/loop-list.js";
import { forSpreadsheet, toCsv } from "../../report/csv.js";
import { drawPlant } from "../../report/diagram/diagram.js";
import { commission } from "../../simulate/commission.js";
import { subjectOf } from "../view/view.js";
import { byId, download, say } from "./dom.js";
import { Editor } from "./editor.js";
import { messageOf } from "./jobs.js";
import type { Session } from "./session.js";
import type { Studies } from "./studies.js";

/** The handlers by `data-action`. A button passes its `data-value`, and a field its own value. */
type Actions = Record<string, (value: string, control: HTMLInputElement) => unknown>;

async function save(what: string, { view }: Session, editor: Editor): Promise<void> {
  const { plant, shown } = view;
  const title = shown ? `${plant.name}: ${shown.title}` : plant.name;
  if (what === "plant") return download(`${editor.plantName}.yaml`, "application/yaml", editor.text);
  if (what === "diagram")
    return download(`${plant.name}.svg`, "image/svg+xml", await drawPlant(plant, subjectOf(view), title));
  if (!shown) return say("There are no loops to list.");
  const loops = toCsv(loopListRows(commission(plant, shown.structure)));
  download(`${plant.name}-loops.csv`, "text/csv", forSpreadsheet(loops));
}

async function find(text: string, session: Session): Promise<void> {
  const sheet = session.view.sheets.sheetWith(text);
  if (sheet === undefined) return say(text === "" ? undefined : `There is no unit or stream called ${text}.`);
  await session.turnTo(sheet);
  say(`${text} is on sheet ${sheet + 1}.`);
}

function actionsOf(session: Session, studies: Studies, editor: Editor): Actions {
  return {
    show: (key, control) => {
      if (!byId("toolbar").contains(control)) byId("verdict").scrollIntoView({ block: "nearest" });
      return session.show(key);
    },
    tpm: (valve) => {
      byId("verdict").scrollIntoView({ block: "nearest" });
      return session.moveTpm(valve);
    },
    compare: () => studies.compare(),
    simulate: () => studies.simulate(),
    drop: (drop) => session.updateStudies({ drop: Number(drop) }),
    scenario: (name) => session.updateStudies({ scenario: name === "" ? undefined : name }),
    versus: (key) => session.compareWith(key),
    bidirectional: (_, { checked }) => session.edit((structure) => ({ ...structure, bidirectional: checked })),
    zoom: (_, { checked }) => session.update({ zoomed: checked }),
    sheet: (sheet) => session.turnTo(Number(sheet)),
    find: (text) => find(text, session),
    undo: () => session.undo(),
    pair: (valve, { dataset }) => session.pair(dataset.value as string, valve === "" ? undefined : valve),
    unratio: (valve) =>
      session.edit(({ ratios = {}, ...rest }) => ({
        ...rest,
        ratios: Object.fromEntries(Object.entries(ratios).filter(([name]) => name !== valve)),
      })),
    repair: () => session.edit((structure) => session.view.shown?.repair?.structure ?? structure),
    save: (what) => save(what, session, editor),
    print: () => print(),
    apply: () => editor.apply(),
    keep: () => editor.keep(),
    line: (line) => editor.goTo(Number(line)),
    edit: () => editor.unfold(),
    back: (at) => editor.goBack(Number(at)),
    choose: () => byId("chooser").click(),
    open: (_, control) => {
      const files = [...(control.files ?? [])];
      // The same file can then be chosen again, once it is mended.
      control.value = "";
      return files.length > 0 && editor.open(files);
    },
  };
}

async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    say(messageOf(error));
  }
}

export function connect(session: Session, studies: Studies): void {
  const editor = new Editor(session);
  const actions = actionsOf(session, studies, editor);
  const act = (control: HTMLInputElement, value: string): void => {
    say();
    attempt(() => actions[control.dataset.action as string](value, control));
  };
  const press = (target: EventTarget | null): boolean => {
    const { valve, loop } = (target as Element).closest<SVGElement>("[data-valve], [data-loop]")?.dataset ?? {};
    const { pairing } = session.view;
    if (loop !== undefined) session.startPairing(loop);
    if (valve !== undefined)
      attempt(() => (pairing === undefined ? session.moveTpm(valve) : session.pair(pairing, valve)));
    return loop !== undefined || valve !== undefined;
  };

  addEventListener("click", ({ target }) => {
    const control = (target as Element).closest<HTMLInputElement>("button[data-action]");
    if (control) act(control, control.dataset.value as string);
    else press(target);
  });
  addEventListener("change", ({ target }) => {
    const control = target as HTMLInputElement;
    if (control.dataset.action) act(control, control.value);
  });
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Escape" && session.view.pairing !== undefined) session.startPairing();
    if (key === "Enter" && (event.ctrlKey || event.metaKey) && target === byId("source")) attempt(() => editor.apply());
    if ((key === "Enter" || key === " ") && press(target)) event.preventDefault();
  });
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      const files = type === "drop" ? [...event.dataTransfer.files] : [];
      if (files.length > 0) attempt(() => editor.open(files));
    });
  }
}
