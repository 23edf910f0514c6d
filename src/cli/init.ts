import { parse } from "yaml";
import { tableTemplate } from "../formats/import/table/template.js";
import { InputError } from "../plant/problem.js";
import { shellLine } from "../report/passages.js";
import { commandLine } from "./options.js";
import { STARTER } from "./starter.js";
import { jsonText, print } from "./terminal.js";
import { targetOf, writeFiles } from "./write.js";

export async function run(path = "", { force = false, table = false }): Promise<void> {
  const isTable = table || /\.[ct]sv$/i.test(path);
  if (/\.xlsx?$/i.test(path) || (isTable && /\.(ya?ml|json)$/i.test(path)))
    throw new InputError([{ cause: "A stream table is written as CSV or TSV.", remedy: "Give a .csv path." }]);
  const starter = isTable ? tableTemplate(/\.tsv$/i.test(path) ? "\t" : ",") : STARTER;
  if (path === "-") return print(starter);
  const name = isTable ? "plant.csv" : "plant.yaml";
  const file = targetOf(path || name, force, name);
  await writeFiles([[file, /\.json$/i.test(file) ? jsonText(parse(starter)) : starter]]);
  print(`Wrote ${file}. Edit it, then run: ${shellLine(commandLine("design", file))}`);
}
