/** What the headers of a stream table and a table of units mean. */
import {
  type Basis,
  type Measure,
  parseQuantity,
  symbolsOf,
  type UnitOfMeasure,
  unitOfMeasure,
} from "../../../plant/quantity.js";
import { keyMatching } from "../../text.js";

/** Each role, and its spellings without case, spaces or signs. */
const STREAM_HEADERS = {
  name: /^((stream|line|pipe)s?)?(name|id|tag|no|nr|number|label|)$/,
  from: /^(from|source|src|origin|upstream|start)(unit|node|equipment|equip|vessel|tank|block|tag)?$/,
  to: /^(to|destination|dest|dst|target|sink|downstream|end)(unit|node|equipment|equip|vessel|tank|block|tag)?$/,
  fromPort: /^((from|source|outlet)?port|outlet)$/,
  toPort: /^(to|destination|inlet)port$/,
  phase: /^(phase|state)$/,
  vapourFraction: /^(molar|mole|mass)?(vapou?r(phase)?frac(tion)?|vfrac)$/,
  temperature: /^temp(erature)?[cfk]?$|^t[cfk]$/,
  flow: /^(nominal|nom|normal|design|total|operating)?(mass|molar|mole|volume|volumetric|vol)?(flows?|flowrate|rate|throughput)(nominal|normal)?$|^(nominal|q|f)$/,
  measure: /^(flow|rate)?(units?|uom)$|^unitofmeasure$/,
  max: /^(max|maximum|upper)(mass|molar|mole|volume|volumetric)?(flow|flowrate|rate|limit|bound|capacity)?$|^([fq]|flow)max(imum)?$|^(capacity|limit)$/,
  min: /^(min|minimum|lower)(mass|molar|mole|volume|volumetric)?(flow|flowrate|rate|limit|bound)?$|^([fq]|flow)min(imum)?$/,
  delay: /^(transport|time)?delay$|^deadtime$/,
  kind: /^(stream)?(kind|type)$|^(has|control)?valve$/,
  role: /^role$/,
  saturates: /^(may)?saturates?$/,
  composition: /^compositions?$/,
  drop: /^(bottleneck|flow)?drop$/,
  duration: /^(bottleneck|drop)?duration$/,
  weight: /^bottleneckweight$/,
};

const UNIT_HEADERS = {
  name: /^((unit|equipment|vessel|tank|node|block|item|operation)s?)?(name|id|tag|no|nr|number|label|)$/,
  type: /^(unit|equipment|vessel|block|operation|object)?(type|kind|class)$/,
  phase: /^(phase|state)$/,
  volume: /^(total|working|tank)?(volume|vol|holdup|capacity|size)$|^v$/,
  area: /^(crosssection(al)?)?area$/,
  height: /^height$/,
  drum: /^(reflux)?drum(volume)?$/,
  sump: /^sump(volume)?$/,
  refluxRatio: /^refluxratio$/,
  duty: /^duty$/,
  condenser: /^condenser$/,
  reboiler: /^reboiler$/,
  inlets: /^(inlet|feed|input)(s|streams?)?$/,
  outlets: /^(outlet|product|output)(s|streams?)?$/,
  reactions: /^reactions?$/,
  vapor: /^vapou?r(components)?$/,
  liquid: /^liquid(components)?$/,
  light: /^light(components)?$/,
  heavy: /^heavy(components)?$/,
  top: /^(top|distillate)(components)?$/,
  bottom: /^bottoms?(components)?$/,
  vent: /^vent(components)?$/,
  side: /^side(draw)?(components)?$/,
  overflow: /^overflow(components)?$/,
  underflow: /^underflow(components)?$/,
};

export type StreamRole = keyof typeof STREAM_HEADERS;
export type UnitRole = keyof typeof UNIT_HEADERS;

export interface Header<Role> {
  role?: Role;
  /** The unit of measure, as written. */
  unit?: string;
  /** Set for a column of one component's fractions. */
  component?: string;
  /** What a flow or a fraction measures, where the header says. */
  measure?: Measure;
  /** Whether a component's column holds its flows, and not its fractions. */
  isFlow?: boolean;
  /** Whether it stands under a heading, as a simulator prints it. */
  inSection?: boolean;
}

const LONGEST = 200;
const FRACTION = String.raw`(?:(?:mol(?:e|ar)?|mass|wt|weight|vol(?:ume)?)[\s._-]*(?:%|frac(?:tion)?s?\.?)|%[\s.]*(?:mol|mass|wt|w/w)?|fraction|frac\.?|composition|kg/kg|mol/mol)`;
const COMPONENT_HEADERS = [
  // HYSYS: Comp Mole Frac (Methane), Master Comp Mass Flow (Methane).
  /^(?:master )?comp(?:onent)?\.? (?:mol(?:e|ar)|mass|volume) (?:frac|fraction|flow) ?\((.+)\)/i,
  new RegExp(String.raw`^[xyzw](?:[\s_.:-]+(.+?)|\s*[([](.+?)[)\]])(?:\s*[([](?:${FRACTION}|-)[)\]])?$`, "i"),
  /^[xyz]([A-Z].*)$/,
  new RegExp(String.raw`^${FRACTION}(?:\s*\((.+)\)|[\s_.:-]+(?:of\s+)?(.+))$`, "i"),
  new RegExp(String.raw`^(.+?)(?:[\s_,]+${FRACTION}|\s*[([]\s*${FRACTION}\s*[)\]]|%)$`, "i"),
];
/** Per cent columns that are no components. */
const NOT_COMPONENTS =
  /^(((molar|mole|mass) )?(vapou?r|liquid|solids?|gas)([ /]+phase)?|phase|quality|opening|valve.*|level|yield|recovery|conversion|efficiency)$/i;

export const plain = (text: string): string =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** The amount and time of `m³/h`, `kg per hr` or `gpm`. */
export function flowUnit(text: string): Basis | undefined {
  const known = (symbols: string[]): UnitOfMeasure[] => symbols.flatMap((symbol) => unitOfMeasure(symbol) ?? []);
  const sizeIn = (basis: Basis): unknown => parseQuantity(`1 ${text}`, "flow", basis);
  const [first, second = ""] = text.split("/");
  const times = known([second, "h", "min", "d", "s"]).filter(({ dimension }) => dimension === "time");
  const measure = known(["m3", "kg", "kmol"]).find((amount) => typeof sizeIn({ amount, time: times[0] }) === "number");
  if (!measure || text.trim() === "") return undefined;
  const bases = known([first, ...symbolsOf(measure.dimension)]).flatMap((amount) =>
    times.map((time) => ({ amount, time })),
  );
  return bases.find((basis) => sizeIn(basis) === 1) ?? { amount: measure, time: times[0] };
}

export const isUnitOfMeasure = (text: string): boolean =>
  text === "%" || Boolean(unitOfMeasure(text) ?? flowUnit(text));

/** The ways to part a header into a title and a unit: `Flow (m3/h)`, `Flow, m3/h`, `flow_m3_h`. */
function* readings(text: string): Generator<[title: string, unit?: string]> {
  const [, title, unit] = /^(.*?)\s*[([{]\s*([^()[\]{}]*?)\s*[)\]}]$/s.exec(text) ?? [];
  if (title) {
    if (!isUnitOfMeasure(unit) || (/^(min|max)$/i.test(unit) && /^flow/i.test(title))) yield [text];
    yield [title, /^-?$/.test(unit) ? undefined : unit];
  }
  yield [text];
  for (const { index, 0: gap } of text.matchAll(/(?:[\s,_/]+in)?[\s,_/]+/g)) {
    const rest = text.slice(index + gap.length).replace(/_(per_)?/, "/");
    const spelt = [rest, rest.replace(/^(m3|kg|kmol|t|l)p?(h|hr|min|s|d)$/i, "$1/$2")].find(isUnitOfMeasure);
    if (spelt) yield [text.slice(0, index), spelt];
  }
}

function headerOf<Role extends string>(text: string, roles: Record<Role, RegExp>): Header<Role> {
  if (text === "" || text.length > LONGEST) return {};
  for (const [title, unit] of readings(text.normalize("NFKC"))) {
    const word = plain(title) || (title === "#" ? "no" : "?");
    const role = keyMatching(roles, word);
    if (role) return { role, unit };
  }
  return {};
}

export const unitHeader = (text: string): Header<UnitRole> => headerOf(text, UNIT_HEADERS);

/** Whether a title can head a row for each component: `Mole Flows`, `Mass Fractions`, `Composition [%]:`. */
export const opensSection = (title: string): boolean =>
  /^((comp\w* )?(mol(e|ar)|mass) (flows?|frac(tion)?s?|percent)|composition)\b *([([]([\w ]*[/%][\w ]*|-|mass|mol(e|ar)?)[)\]]|\w+\/\w+|%)?:?$/i.test(
    title,
  );

/** The measure that a unit of flow, or else a title's words, stand for. */
export function measureIn(title: string, unit = ""): Measure | undefined {
  const dimension = flowUnit(unit)?.amount.dimension as Measure | undefined;
  return (
    dimension ?? keyMatching({ moles: /mol/i, mass: /mass|wt|weight|w\/w|kg\/kg/i, volume: /vol/i }, `${title} ${unit}`)
  );
}

export function streamHeader(written: string): Header<StreamRole> {
  // Full-width brackets, but not the subscripts in a name.
  const text = written.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
  const header = headerOf(text, STREAM_HEADERS);
  if (header.role || text.length > LONGEST || opensSection(text)) return header;
  const [, title, unit] = /^(.*\S)\s*[([]([^()[\]]+)[)\]]$/.exec(text) ?? [];
  const isFlow = unit !== undefined && flowUnit(unit) !== undefined;
  const match = COMPONENT_HEADERS.map((pattern) => pattern.exec(isFlow ? title : text)).find(Boolean);
  const component = (match?.[1] ?? match?.[2])?.trim();
  if (!component || NOT_COMPONENTS.test(component) || !plain(component)) return isFlow ? { unit } : {};
  const at = text.lastIndexOf(component);
  const words = text.slice(0, at) + text.slice(at + component.length);
  return {
    component,
    measure: measureIn(words),
    ...(/flow/i.test(words) && { isFlow: true, unit: isFlow ? unit : undefined }),
  };
}
