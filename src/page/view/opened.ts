/** What the page says, at its top, of a file that a reader has given it. */
import type { Notes } from "../../formats/import/imported.js";
import { nameGiver } from "../../formats/text.js";
import type { Problem } from "../../plant/problem.js";
import { counted } from "../../plant/wording.js";
import { type Content, markup } from "../../report/diagram/markup.js";
import { button, list } from "./view.js";

const MOST_PROBLEMS = 100;

/** `linked` is for the text in the editor, whose lines can be gone to. */
export function problemList(problems: Problem[], linked: boolean): Content {
  const items = problems.slice(0, MOST_PROBLEMS).map(({ line, cause, remedy }) => {
    // A fault in a workbook names its sheet and cell.
    const place = line && !cause.startsWith('Sheet "') && `Line ${line}`;
    return markup`${place && [linked ? button("line", place, String(line), "link") : place, ": "]}${cause} ${remedy}`;
  });
  return list(problems.length > MOST_PROBLEMS ? [...items, `And ${problems.length - MOST_PROBLEMS} more.`] : items);
}

export const refusalOf = (file: string, problems: Problem[]): Content =>
  markup`<div class="finding error"><h2>${file} could not be opened</h2>${problemList(problems, false)}<p class="quiet">Nothing in the page has changed.</p></div>`;

export function importNotesOf(file: string, { caveats, assumed }: Notes): Content {
  const doubts = list(caveats.map(({ message, fix }) => `${message} ${fix}`));
  return [
    markup`<h2>Imported from ${file}</h2><p class="no-print">It is now a plant file, which is kept only in this page until you save it. ${button("save", "Save the plant file", "plant")} ${button("edit", "Edit it")}</p>`,
    doubts &&
      markup`<div class="finding"><p><strong>Check these, since they could change a verdict.</strong></p>${doubts}</div>`,
    assumed.length > 0 &&
      markup`<details open><summary>The import made ${counted(assumed.length, "assumption")}</summary>${list(assumed)}</details>`,
  ];
}

/** The plants that were put aside for another, by name. */
export const earlierOf = (names: string[]): Content =>
  names.length > 0 &&
  markup`<p class="tools no-print">${names.map(nameGiver()).map((name, at) => button("back", `Go back to ${name}`, String(at), "link"))}</p>`;
