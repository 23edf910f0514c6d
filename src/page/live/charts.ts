/** Draws the trends, with uPlot, in the places that the view leaves for them. */
import uPlot from "uplot";
import plotStyle from "uplot/dist/uPlot.min.css";
import { figure } from "../../plant/wording.js";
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
/** The width of a landscape page inside its margins, in CSS pixels. */
const PAPER = 960;

function trendChart(run: Run, place: HTMLElement): uPlot {
  const kind = place.dataset.chart as "levels" | "flows";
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
      { ...AXIS, label: `Time (${run.basis.time})`, size: 28 },
      { ...AXIS, size: run.selectors.length > 0 ? PLOT_MARGIN.left : 60 },
    ],
    series: [
      {},
      ...trends.map((trend) => {
        const { stroke, dash } = lineStyleOf(trends, trend);
        const scaled = dash.map((length) => length * uPlot.pxRatio);
        return { stroke, dash: scaled, width: 2, show: trend.shown, points: { show: false } };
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
      plots.set(place, trendChart(view.review.run as Run, place));
      resizing.observe(place);
    }
  };
}
