/** The least cost against the throughput, its regions, and the table of losses. */
import type { OptimizeResult } from "../../economics/result.js";
import { range } from "../../math/collections.js";
import { counted } from "../../plant/wording.js";
import { type Content, markup } from "../../report/diagram/markup.js";
import {
  activeOf,
  coverageOf,
  headlineOf,
  LOSS_HEADING,
  lossLegend,
  lossRow,
  regionRows,
  structuresYaml,
} from "../../report/optimize.js";
import { details, list, table, type View } from "./view.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [520, 260, 66, 490, 26, 216];

/** Round values within a range. */
function ticksOf(low: number, high: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = decade * ([1, 2, 5].find((each) => each * decade * 7 >= high - low) ?? 10);
  const first = Math.ceil(low / step);
  return range(Math.floor(high / step) - first + 1).map((at) => Number(((first + at) * step).toPrecision(10)));
}

function plotOf({ curve, regions, optimum, maxThroughput, mainFeed, basis }: OptimizeResult): Content {
  // A negative cost is drawn as a profit, as the headline words it.
  const [sign, what] = (optimum?.cost ?? 0) < 0 ? [-1, "Greatest profit"] : [1, "Least cost"];
  const costs = curve.map(({ cost }) => sign * cost);
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  if (!optimum || !(most > least)) return false;
  const [from, to] = [regions[0].from, regions.at(-1)?.to ?? curve[curve.length - 1].throughput];
  const [low, high] = [least - 0.05 * (most - least), most + 0.05 * (most - least)];
  const x = (value: number): number => Math.round(10 * (LEFT + ((RIGHT - LEFT) * (value - from)) / (to - from))) / 10;
  const y = (value: number): number => Math.round(10 * (BOTTOM - ((BOTTOM - TOP) * (value - low)) / (high - low))) / 10;
  const nominal = y(sign * optimum.cost);
  const bands = regions.map((region, at) => {
    const [left, right] = [x(region.from), x(region.to ?? to)];
    return markup`<rect x="${left}" y="${TOP}" width="${right - left}" height="${BOTTOM - TOP}" fill="${at % 2 ? "#dfe8f4" : "#f4f7fb"}"><title>${activeOf(region)}</title></rect><text x="${(left + right) / 2}" y="${TOP - 8}" font-weight="600">${at + 1}</text>`;
  });
  return markup`<figure><svg width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${what} against the throughput, with the regions numbered" font-size="12" text-anchor="middle" fill="#1f2933">${bands}
<text x="${LEFT - 8}" y="${TOP - 8}" text-anchor="end">Region</text>
${ticksOf(from, to).map((tick) => markup`<path d="M${x(tick)} ${BOTTOM}v4" stroke="#55606e"/><text x="${x(tick)}" y="${BOTTOM + 17}">${tick}</text>`)}
${ticksOf(low, high).map((tick) => markup`<path d="M${LEFT} ${y(tick)}h-4" stroke="#55606e"/><text x="${LEFT - 8}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`)}
<path d="M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}" fill="none" stroke="#55606e"/>
<polyline points="${curve.map(({ throughput, cost }) => `${x(throughput)},${y(sign * cost)}`).join(" ")}" fill="none" stroke="#1259a8" stroke-width="2"/>
<circle cx="${x(optimum.throughput)}" cy="${nominal}" r="4" fill="#1259a8"/><text x="${x(optimum.throughput) + 6}" y="${nominal + (nominal < TOP + 24 || sign < 0 ? 18 : -16)}" text-anchor="start">nominal</text>
${maxThroughput !== null && markup`<path d="M${RIGHT} ${TOP}V${BOTTOM}" stroke="#b91c1c" stroke-width="2"/><text x="${RIGHT + 5}" y="${TOP + 12}" text-anchor="start" fill="#b91c1c">full</text>`}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 6}">${mainFeed} (${basis.amount}/${basis.time})</text>
<text transform="translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)">${what} per ${basis.time}</text></svg></figure>`;
}

export function economicsOf({ review: { optimized } }: View): Content {
  if (!optimized) return false;
  const { candidates, rejected, selectors, notes } = optimized;
  const failing = rejected.map(({ variables, reason }) => `${variables.join(" with ")}: ${reason}`);
  return [
    markup`<h2>Economics</h2><p>${headlineOf(optimized)}</p>${list(notes)}${plotOf(optimized)}${table(regionRows(optimized))}`,
    candidates.length + failing.length > 0 && markup`<h3>${LOSS_HEADING}</h3>`,
    candidates.length > 0 && markup`${table(candidates.map(lossRow))}<p class="quiet">${lossLegend(optimized)}</p>`,
    failing.length > 0 && details(`${counted(failing.length, "choice")} that cannot be held`, list(failing)),
    selectors.length > 0 &&
      markup`<h3>${coverageOf(optimized)}</h3><pre class="scroll">${structuresYaml(optimized)}</pre>`,
  ];
}
