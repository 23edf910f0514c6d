/** TPM locations side by side: the recommendations, the buffer times, and the retrofits. */

import { CONTROLS, type Control } from "../../buffers/ride-through.js";
import type { Retrofit } from "../../design/result.js";
import { largest } from "../../math/collections.js";
import { counted, figure } from "../../plant/wording.js";
import { BUFFER_LEGEND, CONTROL_LEGEND, LOCATION_LEGEND, tpmsByReason } from "../../report/compare.js";
import type { Cell } from "../../report/csv.js";
import { type Content, markup } from "../../report/diagram/markup.js";
import { button, details, link, list, options, select, table, type View } from "./view.js";

/** A time on its bar. An unlimited one fills the bar, and an unknown one has none. */
function barOf(time: Cell, longest: number, control: Control): Content {
  const share = typeof time === "number" ? time / (longest || 1) : Number(time === "unlimited");
  return markup`<span class="bar ${control}" style="--share:${Math.round(100 * share)}%">${typeof time === "number" ? figure(time) : String(time)}</span>`;
}

function retrofitOf(view: View, { from, options }: Retrofit): Content {
  const rows = options.map((option, at) => ({
    Option: link(view, `retrofit ${at}`, option.title),
    Verdict: option.verdict,
    Upsets: option.operability?.status,
    "Work list": list(option.workList, "ol") || "None",
  }));
  return markup`<h3>Retrofits of ${from}</h3>${table(rows)}`;
}

export function locationsOf(view: View): Content {
  const { plant, review, live, drop = 0, shown } = view;
  const heading = markup`<h2>Where to set the production rate</h2>`;
  const waiting = view.comparing
    ? markup`<p class="quiet">${view.comparing}</p>`
    : button("compare", "Compare all locations");
  if (!review.comparison) return live && markup`<div class="no-print">${heading}${waiting}</div>`;
  const { locations, advice, retrofit, ruledOut, notes } = review.comparison;
  if (locations.length === 0) return !review.design && [heading, list(notes)];
  const { time } = plant.spec.basis;
  const drops = plant.temporaryBottlenecks.map(
    ({ flow, duration }) => `${plant.flows[flow].name} drops for ${figure(duration)} ${time}`,
  );
  const timed = drops.length > 0;
  const longest = largest(locations.flatMap(({ times }) => CONTROLS.map((control) => Number(times[control][drop]))));
  const rows = locations.map(({ tpm, row, times }) => ({
    ...row,
    TPM: live ? button("tpm", tpm, tpm, "link") : tpm,
    [`Buffer, fixed (${time})`]: timed ? barOf(times.fixed[drop], longest, "fixed") : undefined,
    [`Buffer, bidirectional (${time})`]: timed ? barOf(times.bidirectional[drop], longest, "bidirectional") : undefined,
  }));
  const current = locations.findIndex(({ tpm }) => tpm === shown?.structure.tpm);
  const cases = ["all temporary bottlenecks, weighted mean", ...drops].map((label, at) => [String(at), label] as const);
  return [
    heading,
    advice.map(
      ({ control, reason, structure }) =>
        markup`<p><strong>${link(view, `advice ${control}`, `With ${control} control: ${structure.tpm}`)}.</strong> ${reason}</p>`,
    ),
    live && timed && markup`<p class="tools">${select("drop", "Buffer time for", options(cases, String(drop)))}</p>`,
    table(rows, current),
    markup`<p class="quiet">${CONTROL_LEGEND} ${LOCATION_LEGEND} ${timed ? `A buffer time is ${BUFFER_LEGEND}` : "List temporary bottlenecks in the plant file to get buffer times."}</p>`,
    list(notes),
    ruledOut.length > 0 &&
      details(`${counted(ruledOut.length, "flow")} cannot be the TPM`, list(tpmsByReason(ruledOut))),
    retrofit && retrofitOf(view, retrofit),
  ];
}
