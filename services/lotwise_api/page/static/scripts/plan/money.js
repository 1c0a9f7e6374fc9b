// Where the money goes: from the sales down to the profit.

import { alike, labelled, NOTHING, percent, withUnit } from "../format.js";
import { bars, chart, colours, nameAxis, tooltip, valueAxis } from "../ui/chart.js";
import { el, fill } from "../ui/dom.js";
import { card } from "../ui/screen.js";
import { numbers, table, words } from "../ui/table.js";
import { termsOf } from "../words.js";

export function moneyPanel(desk) {
  const element = el("div");
  const update = () => fill(element, moneyCard(desk.plan.result));
  update();
  return { element, update };
}

function moneyCard(result) {
  const { breakdown, currency } = result;
  const steps = stepsToProfit(result);
  const spell = alike(Object.values(breakdown));
  const income = breakdown.revenue + breakdown.nonconforming_revenue;
  const ofSales = ({ amount }) => (income > 0 ? percent(amount / income) : NOTHING);
  const columns = [
    words("Item", (step) => step.label),
    numbers(labelled("Amount", currency), (step) => spell(step.amount)),
    numbers("Of all sales", ofSales),
  ];
  const figures = table("Income and costs", columns, steps, (step) => step.isTotal && "total");
  const both = el("div.pair", waterfall(steps, spell, currency), figures);
  return card("Where the money goes", both);
}

function stepsToProfit({ breakdown, profit }) {
  let balance = 0;
  const steps = termsOf(breakdown).map(({ name, label, sign }) => {
    const amount = sign * breakdown[name];
    const span = [balance, balance + amount];
    balance += amount;
    return { label, amount, span };
  });
  return [...steps, { label: "Profit", amount: profit, span: [0, profit], isTotal: true }];
}

function waterfall(steps, spell, currency) {
  const colourOf = ({ amount, isTotal }) => {
    if (isTotal) return colours.ink;
    return amount >= 0 ? colours.accent : colours.amber;
  };
  const spans = steps.map((step) => (step.amount ? step.span : null));
  const label = ({ dataIndex }) => withUnit(spell(steps[dataIndex].amount), currency);
  const config = {
    data: {
      labels: steps.map((step) => step.label),
      datasets: [
        bars("Amount", spans, steps.map(colourOf), { borderSkipped: false, minBarLength: 2 }),
      ],
    },
    options: {
      indexAxis: "y",
      interaction: { axis: "y" },
      scales: { x: valueAxis(currency, { position: "top" }), y: nameAxis() },
      plugins: { legend: { display: false }, tooltip: tooltip(spell, { label }) },
    },
  };
  return chart("Sales, less each cost in turn, leave the profit", config, "27rem");
}
