/** Draws the plots, with uPlot, in the places that the view leaves for them. */
import uPlot from "uplot";
import plotStyle from "uplot/dist/uPlot.min.css";
import { CONTROLS } from "../../buffers/ride-through.js";
import { largest } from "../../math/collections.js";
import { figure } from "../../plant/wording.js";
import { textWidth } from "../../report/diagram/label.js";
import type { Comparison } from "../comparison.js";
import type { Run } from "../run.js";
import { lineStyleOf, PLOT_MARGIN } from "../view/trends.js";
import type { View } from "../view/view.js";

const AXIS: uPlot.Axis = {
  stroke: "#1f2933",
  font: "12px Arial, sans-serif",
  labelFont: "12px Arial, sans-serif",
  labelSize: 20,
  grid: { stroke: "#e6eaef", width: 1 },
  values: (_, ticks) => ticks.map(figure),
};
const BARS = { fixed: "#cfe4f5", bidirectional: "#1259a8" };
/** The width of a landscape page inside its margins, in CSS pixels. */
const PAPER = 960;

function bufferChart({ plant, drop = 0 }: View, { locations: rows }: Comparison, place: HTMLElement): uPlot {
  const names = rows.map(({ tpm }) => (tpm.length > 24 ? `${tpm.slice(0, 23)}…` : tpm));
  const widest = largest(names.map((name) => textWidth(name, 12)));
  const slanted = (widest + 8) * rows.length > place.clientWidth - 140;
  const every = Math.ceil((16 * rows.length) / Math.max(100, place.clientWidth - 140));
  const times = CONTROLS.map((control) => rows.map(({ times }) => times[control][drop]));
  const data = times.map((list) => list.map((time) => (typeof time === "number" ? time : null)));
  const top = 1.12 * largest(data.flat().map(Number)) || 1;
  /** A time that has no bar is written in its place, so that it is not taken for zero. */
  const annotate = (plot: uPlot): void => {
    const { ctx } = plot;
    ctx.save();
    Object.assign(ctx, {
      font: `${11 * uPlot.pxRatio}px Arial, sans-serif`,
      fillStyle: "#1f2933",
      textBaseline: "bottom",
    });
    for (const [side, list] of times.entries()) {
      ctx.textAlign = side === 0 ? "right" : "left";
      for (const [at, time] of list.entries()) {
        const number = rows.length <= 12 ? String(Number(Number(time).toPrecision(3))) : "";
        const text = typeof time === "number" ? number : time === "unlimited" ? "∞" : "?";
        ctx.fillText(
          text,
          plot.valToPos(at, "x", true) + (side === 0 ? -5 : 5),
          plot.valToPos(data[side][at] ?? 0, "y", true) - 2,
        );
      }
    }
    ctx.restore();
  };
  const options: uPlot.Options = {
    width: place.clientWidth,
    height: slanted ? 250 + 0.7 * widest : 260,
    cursor: { show: false },
    legend: { live: false },
    scales: { x: { time: false, range: [-0.6, rows.length - 0.4] }, y: { range: [0, top] } },
    axes: [
      {
        ...AXIS,
        label: "TPM location",
        grid: { show: false },
        splits: () => [...rows.keys()].filter((at) => at % every === 0),
        values: (_, ticks) => ticks.map((at) => names[at]),
        rotate: slanted ? 45 : 0,
        size: slanted ? 30 + 0.7 * widest : 30,
      },
      { ...AXIS, label: `Buffer time (${plant.spec.basis.time})`, size: 60 },
    ],
    series: [
      {},
      ...CONTROLS.map((control, side) => ({
        label: `${control} control`,
        stroke: BARS.bidirectional,
        fill: BARS[control],
        points: { show: false },
        paths: uPlot.paths.bars?.({ align: side === 0 ? -1 : 1, size: [0.38, 44] }),
      })),
    ],
    hooks: { draw: [annotate] },
  };
  return new uPlot(options, [[...rows.keys()], ...data], place);
}

function trendChart({ plant }: View, run: Run, kind: "levels" | "flows", place: HTMLElement): uPlot {
  const trends = run[kind];
  const boxes = [...(place.parentElement as HTMLElement).querySelectorAll<HTMLInputElement>("[data-trend]")];
  const showValues = ({ cursor: { idx } }: uPlot): void => {
    for (const box of boxes) {
      const output = box.parentElement?.querySelector("output") as HTMLOutputElement;
      output.value = typeof idx === "number" ? figure(trends[Number(box.dataset.trend)].values[idx]) : "";
    }
  };
  const options: uPlot.Options = {
    width: place.clientWidth,
    height: 230,
    padding: [10, PLOT_MARGIN.right, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, sync: { key: "trends" } },
    scales: { x: { time: false }, y: kind === "levels" ? { range: [0, 100] } : {} },
    axes: [
      { ...AXIS, label: `Time (${plant.spec.basis.time})`, size: 28 },
      { ...AXIS, size: run.selectors.length > 0 ? PLOT_MARGIN.left : 60 },
    ],
    series: [
      {},
      ...trends.map((trend) => {
        const { stroke, dash } = lineStyleOf(trends, trend);
        return {
          stroke,
          dash: dash.map((length) => length * uPlot.pxRatio),
          width: 2,
          show: trend.shown,
          points: { show: false },
        };
      }),
    ],
    hooks: { setCursor: [showValues] },
  };
  const plot = new uPlot(options, [run.time, ...trends.map(({ values }) => values)], place);
  for (const box of boxes) box.onchange = () => plot.setSeries(Number(box.dataset.trend) + 1, { show: box.checked });
  return plot;
}

/** Returns the function to call after each change of the view. */
export function startCharts(): (view: View) => void {
  document.head.prepend(Object.assign(document.createElement("style"), { textContent: plotStyle }));
  const plots = new Map<HTMLElement, uPlot>();
  const resizing = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      const plot = plots.get(target as HTMLElement);
      if (!plot || contentRect.width === 0 || matchMedia("print").matches) continue;
      if (Math.abs(plot.width - contentRect.width) >= 1)
        plot.setSize({ width: contentRect.width, height: plot.height });
      document.documentElement.style.setProperty("--print-zoom", String(PAPER / contentRect.width));
    }
  });
  return (view) => {
    for (const [place, plot] of plots) {
      if (place.isConnected) continue;
      plot.destroy();
      plots.delete(place);
      resizing.unobserve(place);
    }
    for (const place of document.querySelectorAll<HTMLElement>("[data-chart]:empty")) {
      const kind = place.dataset.chart as "buffers" | "levels" | "flows";
      const { comparison, run } = view.review;
      plots.set(
        place,
        kind === "buffers"
          ? bufferChart(view, comparison as Comparison, place)
          : trendChart(view, run as Run, kind, place),
      );
      resizing.observe(place);
    }
  };
}
