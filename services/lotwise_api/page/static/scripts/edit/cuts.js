// Cutting lots to fit. A PM that is moved into a full period leaves too little time for its
// lots, and so does the wear that follows; without cuts, few changes would have a price.

import { inPeriod, routingsOf } from "../problem.js";
import { cellKey, lotKey } from "./decisions.js";

/** Cuts by lot, for the periods that overrun without the planner having added to their lots. */
export function cutsFor(reasons, { problem, decisions, pins }) {
  const inCell = Map.groupBy(decisions.lots.values(), cellKey);
  const isFree = (lot) => lot.was === undefined && !pins.lots.has(lotKey(lot));
  const cuts = reasons
    .filter(({ code }) => code === "available_time")
    .flatMap((reason) => {
      const lots = inCell.get(cellKey(reason)) ?? [];
      const isOverfilled = lots.some((lot) => lot.quantity > lot.was);
      return isOverfilled ? [] : cutBy(reason.amount, lots.filter(isFree), problem);
    });
  return new Map(cuts.map((cut) => [lotKey(cut), cut]));
}

/** Frees this much time, from the lots that earn least for it. None are cut if that cannot do. */
export function cutBy(time, lots, problem) {
  const routingOf = routingsOf(problem);
  const earning = (lot) => {
    const position = problem.periods.findIndex(({ id }) => id === lot.period);
    const { price } = problem.products.find(({ id }) => id === lot.product);
    const { rate, production_cost: cost } = routingOf(lot);
    return rate * (inPeriod(price, position) - inPeriod(cost, position));
  };
  const cuts = [];
  let over = time;
  for (const lot of lots.toSorted((a, b) => earning(a) - earning(b))) {
    if (isNothing(over, time)) break;
    const routing = routingOf(lot);
    const quantity = allowed(lot.quantity - over * routing.rate, routing);
    over -= (lot.quantity - quantity) / routing.rate + (quantity ? 0 : routing.setup_time);
    cuts.push({ ...lot, quantity, from: lot.quantity });
  }
  return isNothing(over, time) ? cuts : [];
}

function isNothing(over, time) {
  return over <= 1e-9 * time;
}

/** The largest lot, up to this quantity, that keeps the routing's rules. */
function allowed(quantity, { min_lot: least, lot_multiple: multiple }) {
  const whole = multiple ? multiple * Math.floor(quantity / multiple) : quantity;
  return whole > 0 && whole >= (least ?? 0) ? whole : 0;
}
