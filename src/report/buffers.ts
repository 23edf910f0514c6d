/** Buffer times and sizing, as text and CSV. */

import type { Buffer } from "../buffers/buffers.js";
import type { SizedVolume, Sizing } from "../buffers/sizing.js";
import { unique } from "../math/collections.js";
import type { PlantSpec } from "../model/spec.js";
import { figure, listOf } from "../plant/wording.js";
import { type Cell, type CsvFiles, csvFile } from "./csv.js";
import { paragraphs, type Row, section, type Text, table } from "./layout.js";

export type Basis = PlantSpec["basis"];

export const timeCell = (time: number | null | undefined): Cell =>
  time === undefined ? "unknown" : time === null ? "unlimited" : time;

export const timeText = (time: number | null | undefined): string =>
  typeof time === "number" ? figure(time) : String(timeCell(time));

/** Each hint once, below its table. */
export const hintsText = (items: { hint?: string }[]): Text =>
  paragraphs("  hint: ", unique(items.flatMap(({ hint }) => hint ?? [])));

/** Whether some controller could hold the throughput clearly longer than this structure does. */
export const endsEarly = ({ time, limit }: Buffer): boolean =>
  typeof time === "number" && (limit === null || (limit ?? 0) > 1.01 * time);

function endingOf(buffer: Buffer): string {
  if (typeof buffer.time !== "number") return "-";
  const ending = buffer.limitedBy ? `${buffer.limitedBy} is at its limit` : "the TPM is cut";
  return endsEarly(buffer) ? `${ending}; the best needs other valves` : ending;
}

/** A simulation with slow loops on small tanks can reach a limit long before the buffer time. */
export const IF_TIGHT = "if level control is tight; slower loops may reach a limit sooner";

export function buffersText(heading: string, buffers: Buffer[], { amount, time }: Basis): Text {
  const rows = buffers.map((each) => ({
    "Drop at": each.stream,
    [`Lost (${amount}/${time})`]: timeText(each.drop),
    [`Lasts (${time})`]: timeText(each.duration),
    [`Buffer (${time})`]: timeText(each.time),
    [`Best possible (${time})`]: timeText(each.limit),
    "Ends when": endingOf(each),
  }));
  // The drops that are ridden through are the first to be left out.
  const ranks = buffers.map(({ time, duration }) => (typeof time === "number" ? time / duration : Number.MAX_VALUE));
  return section(`${heading}, ${IF_TIGHT}`, table(rows, { weight: 2, ranks }), hintsText(buffers));
}

export const buffersCsv = (groups: [control: string, tpm: string, Buffer[]][]): CsvFiles =>
  csvFile("buffer-times.csv", "control,tpm,stream,drop,duration,buffer_time,lp_limit,limited_by,hint", () =>
    groups.flatMap(([control, tpm, buffers]) =>
      buffers.map(({ stream, drop, duration, time, limit, limitedBy, hint }) => {
        const figures = [drop, duration, time, limit].map(timeCell);
        return [control, tpm, stream, ...figures, limitedBy, hint];
      }),
    ),
  );

const volumesText = (volumes: SizedVolume[]): string =>
  listOf(
    volumes.map(({ inventory, needed, present }) => `${inventory} ${figure(needed)} (now ${timeText(present)})`),
    "and",
    4,
  );

export const sizingRows = ({ bottlenecks }: Sizing, { amount, time }: Basis): Row[] =>
  bottlenecks.map((each) => ({
    "Drop at": each.stream,
    [`Lasts (${time})`]: figure(each.duration),
    [`Buffer (${time})`]: timeText(each.time),
    [`Volume that just rides through (${amount})`]:
      volumesText(each.volumes) ||
      (each.time === null ? "none needed" : each.time === undefined ? "unknown" : "none will do"),
  }));

export function sizingAdvice({ bottlenecks, enlarge, gains }: Sizing, { amount, time }: Basis): string[] {
  const best = gains.filter(({ gain }) => gain === gains[0].gain).map(({ inventory }) => inventory);
  const larger = enlarge.map(({ inventory, needed }) => `${inventory} to ${figure(needed)} ${amount}`);
  return [
    enlarge.length > 0 && `Enlarge ${listOf(larger, "and", 4)}.`,
    best.length > 0 &&
      `One more ${amount} buys most at ${listOf(best, "or", 4)}: ${figure(gains[0].gain)} ${time} of weighted buffer time.`,
    ...unique(bottlenecks.map(({ stream, hint }) => hint && `${stream}: ${hint}`)),
  ].flatMap((sentence) => sentence || []);
}

export const sizingText = (heading: string, sizing: Sizing, basis: Basis): Text =>
  section(heading, table(sizingRows(sizing, basis)), paragraphs("  ", sizingAdvice(sizing, basis)));

function sizingCells([tpm, { control, bottlenecks }]: [string, Sizing]): Cell[][] {
  return bottlenecks.flatMap(({ stream, duration, time, volumes, gains, hint }) => {
    const lead = [control, tpm, stream, duration, timeCell(time)];
    const sized = new Map(volumes.map((volume) => [volume.inventory, volume]));
    const gained = new Map(gains.map(({ inventory, gain }) => [inventory, gain]));
    const names = unique([...sized.keys(), ...gained.keys()]);
    return (names.length > 0 ? names : [""]).map((name) => {
      const volume = sized.get(name);
      return [...lead, name, volume && timeCell(volume.present), volume?.needed, gained.get(name), hint];
    });
  });
}

export const sizingCsv = (sizings: [tpm: string, Sizing][]): CsvFiles =>
  csvFile("sizing.csv", "control,tpm,stream,duration,buffer_time,inventory,present,needed,time_per_volume,hint", () =>
    sizings.flatMap(sizingCells),
  );
