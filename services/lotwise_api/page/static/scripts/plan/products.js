// The list of products, with a search and filters, beside the one that is chosen.

import { number, share } from "../format.js";
import { links } from "../links.js";
import { choice, field, matcher, searchInput } from "../ui/controls.js";
import { el, fill, markCurrent } from "../ui/dom.js";
import { empty } from "../ui/notices.js";
import { pages } from "../ui/pages.js";
import { numbers, table, words } from "../ui/table.js";
import { onTime } from "./model.js";
import { productCard } from "./product.js";

const PRODUCTS_IN_A_PAGE = 12;
const FILTERS = {
  all: () => true,
  short: (product) => product.isShort,
  unmade: (product) => !product.lots.length,
};
const ORDERS = {
  file: () => 0,
  demand: (a, b) => b.wanted - a.wanted,
  met: (a, b) => (onTime([a]) ?? 1) - (onTime([b]) ?? 1),
};

export function productsPanel(desk) {
  const [list, detail] = [el("section.card"), el("div")];
  const filters = productFilters(desk, () => draw());
  const linkTo = (product) => links.tab(desk.job.id, "products", { product: product.id });
  let chosen = null;

  function choose(product) {
    if (product !== chosen) fill(detail, product && productCard(desk.plan.problem, product));
    chosen = product;
    markCurrent(list.querySelectorAll("a"), product && linkTo(product));
  }

  function draw(wanted = chosen) {
    const found = filters.apply();
    const position = Math.max(
      0,
      found.findIndex(({ id }) => id === wanted?.id),
    );
    choose(found[position]);
    const paged = pages(found, {
      size: PRODUCTS_IN_A_PAGE,
      noun: "products",
      first: position - (position % PRODUCTS_IN_A_PAGE),
      draw: (some) => productTable(some, linkTo, chosen),
    });
    fill(list, found.length ? paged.element : empty("Nothing matches. Try a wider search."));
  }

  function open(query) {
    const product = desk.plan.products.find(({ id }) => id === query.get("product"));
    if (product && [...list.querySelectorAll("a")].some(({ hash }) => hash === linkTo(product))) {
      choose(product);
    } else if (product || query.has("show") || !list.hasChildNodes()) {
      filters.reset(query.get("show"));
      draw(product);
    }
    if (product) detail.querySelector("h2").scrollIntoView({ block: "nearest" });
  }

  const element = el("div.stack", filters.toolbar, el("div.chooser", list, detail));
  return { element, open, update: () => draw() };
}

function productFilters(desk, onChange) {
  const { machines } = desk.problem;
  const search = searchInput("Product", onChange);
  const filter = choice(
    [
      ["all", "All products"],
      ["short", "Late or short"],
      ["unmade", "Never made"],
    ],
    onChange,
  );
  const machine = choice([["", "Any machine"], ...machines.map(({ id }) => [id, id])], onChange);
  const order = choice(
    [
      ["file", "As in the file"],
      ["demand", "Most demand first"],
      ["met", "Least on time first"],
    ],
    onChange,
  );
  const isMadeThere = ({ lots }) =>
    !machine.value || lots.some((lot) => lot.machine === machine.value);
  return {
    toolbar: el(
      "div.toolbar",
      field("Search", search),
      field("Show", filter),
      field("Made on", machine),
      field("Order", order),
    ),
    apply() {
      const matches = matcher(search);
      const isWanted = (each) =>
        matches(each.id) && FILTERS[filter.value](each) && isMadeThere(each);
      return desk.plan.products.filter(isWanted).sort(ORDERS[order.value]);
    },
    reset(show) {
      [search.value, machine.value] = ["", ""];
      filter.value = Object.hasOwn(FILTERS, show) ? show : "all";
    },
  };
}

function productTable(products, linkTo, chosen) {
  const link = (product) =>
    el("a", { href: linkTo(product), "aria-current": product === chosen && "page" }, product.id);
  const columns = [
    words("Product", link),
    numbers("Demand", (product) => number(product.wanted)),
    numbers("On time", (product) => share(onTime([product]))),
  ];
  return table("Products", columns, products);
}
