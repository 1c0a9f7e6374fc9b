// Charts, drawn by Chart.js. Each has its numbers in a table or in figures beside it.

import { compact, number } from "../format.js";
import { el } from "./dom.js";

const { Chart } = globalThis;
const theme = getComputedStyle(document.documentElement);
const LONGEST_LABEL = 22;

export const colours = Object.fromEntries(
  ["accent", "accent-mid", "accent-soft", "amber", "bad", "ink", "muted", "line", "grey"].map(
    (name) => [name, theme.getPropertyValue(`--${name}`).trim()],
  ),
);

Object.assign(Chart.defaults, {
  animation: false,
  maintainAspectRatio: false,
  locale: "en",
  color: colours.muted,
  borderColor: colours.line,
});
Chart.defaults.font.family = theme.fontFamily;
Object.assign(Chart.defaults.interaction, { mode: "index", intersect: false });
Object.assign(Chart.defaults.plugins.legend, { position: "top", align: "end" });
Object.assign(Chart.defaults.plugins.legend.labels, {
  usePointStyle: true,
  boxHeight: 8,
  sort: (a, b) => a.datasetIndex - b.datasetIndex,
});
Object.assign(Chart.defaults.datasets.bar, { maxBarThickness: 44, borderRadius: 2 });
Chart.defaults.elements.bar.pointStyle = "rect";

/** Holds a chart only while it is in the document, so that no view has to clear up. */
class ChartBox extends HTMLElement {
  connectedCallback() {
    this.chart = new Chart(this.querySelector("canvas"), this.config);
  }

  disconnectedCallback() {
    this.chart.destroy();
  }
}
customElements.define("chart-box", ChartBox);

export function chart(description, config, height = "18rem") {
  const canvas = el("canvas", { role: "img", "aria-label": description });
  return Object.assign(el("chart-box", { style: { height } }, canvas), { config });
}

export function bars(label, data, colour, more) {
  return { type: "bar", label, data, backgroundColor: colour, order: 1, ...more };
}

export function line(label, data, colour, more) {
  const look = { borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: 3 };
  return { type: "line", label, data, ...look, ...more };
}

export function valueAxis(title, more) {
  const callback = (value) => (Math.abs(value) >= 1e6 ? compact(value) : exactTick(value));
  return {
    type: "linear",
    title: { display: Boolean(title), text: title },
    border: { display: false },
    ticks: { callback, maxTicksLimit: 8, includeBounds: false },
    ...more,
  };
}

function exactTick(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 8 }).replace("-", "−");
}

export function nameAxis(more) {
  function callback(position) {
    const label = this.getLabelForValue(position);
    return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
  }
  const ticks = { callback, maxRotation: 0, autoSkipPadding: 12 };
  return { type: "category", grid: { display: false }, ticks, ...more };
}

export function tooltip(spell = number, callbacks = {}) {
  const label = ({ dataset, parsed }) => `${dataset.label}: ${spell(parsed.y)}`;
  return { callbacks: { label, ...callbacks } };
}
