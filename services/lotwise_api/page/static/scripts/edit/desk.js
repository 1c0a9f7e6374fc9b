// A saved plan with the planner's changes to it, and what the service says that they are worth.

import { atItsCell, withData } from "../data/changes.js";
import { readPlan } from "../plan/model.js";
import { keyOf } from "../problem.js";
import { evaluation } from "../service/follow.js";
import { pause } from "../service/http.js";
import { cutsFor } from "./cuts.js";
import { cellKey, decisionsOf, lotKey, pinsOf, planOf, withPins } from "./decisions.js";
import { Draft } from "./draft.js";

/** A key that is held down makes many steps, of which only the last needs a price. */
const SETTLE_MS = 120;
const NO_PRICE = { cuts: new Map(), reasons: [], faults: [] };

/** It fires `change` at each step of the draft, and again when the price has come. */
export class Desk extends EventTarget {
  /** With the changed data and pins, but without values that are no numbers. */
  problem;
  decisions;
  pins;
  /** The changed plan if it keeps the rules, and otherwise the saved one. */
  plan;
  /** `cuts`, broken rules as `reasons`, the data's `faults`, any `error`, and `isPending`. */
  price = NO_PRICE;
  #signal;
  #pricing = new AbortController();
  #priced = null;

  constructor(ended, signal) {
    super();
    this.job = ended.job;
    this.saved = readPlan(ended);
    this.plan = this.saved;
    this.#signal = signal;
    this.draft = new Draft(`draft.${this.job.id}`, signal);
    this.draft.addEventListener("change", () => this.#follow());
    this.#follow();
  }

  /** Whether anything but pins is changed. */
  get isChanged() {
    return ["pattern", "lot", "data"].some((kind) => this.draft.all(kind).length);
  }

  /** Whether the changed plan is still one of the saved problem, whose bound then holds for it. */
  get keepsItsBound() {
    const { draft, saved } = this;
    const pinned = new Set([
      ...saved.problem.pinned_pm.map(cellKey),
      ...saved.problem.pinned_lots.map(lotKey),
    ]);
    const places = ["pattern", "lot", "pinned_lots"].flatMap((kind) => draft.all(kind));
    return !draft.all("data").length && !places.some(([place]) => pinned.has(keyOf(...place)));
  }

  get hasPrice() {
    return !this.price.isPending && (this.plan !== this.saved || !this.isChanged);
  }

  /** As the planner has typed it, for the service to judge. */
  typedProblem(pins = this.pins) {
    return withPins(withData(this.saved.problem, this.draft), pins);
  }

  ownPlan() {
    return planOf(this.decisions, this.price.cuts);
  }

  async reprice() {
    this.#pricing.abort();
    this.#pricing = new AbortController();
    const signal = AbortSignal.any([this.#pricing.signal, this.#signal]);
    if (!this.isChanged) return this.#show(this.saved, {});
    this.#show(this.plan, { ...this.price, isPending: true });
    try {
      await pause(SETTLE_MS);
      const { result, cuts } = await this.#evaluate(signal);
      const { job, problem } = this;
      const plan = result.profit == null ? this.saved : readPlan({ job, problem, result });
      this.#show(plan, { cuts, reasons: result.reasons });
    } catch (error) {
      if (signal.aborted) return;
      if (!error.code) reportError(error);
      const faults = (error.faults ?? []).map((fault) => atItsCell(fault, this.problem));
      this.#show(this.saved, faults.length ? { faults } : { error });
    }
  }

  #follow() {
    const { saved, draft } = this;
    const sound = withData(saved.problem, draft, { isSound: true });
    this.decisions = decisionsOf(saved, sound, draft);
    this.pins = pinsOf(saved.problem, this.decisions, draft);
    this.problem = withPins(sound, this.pins);
    // A pin on a pattern holds what is there already, so it leaves the price as it is.
    const asked = JSON.stringify(["pattern", "lot", "data", "pinned_lots"].map(draft.all, draft));
    if (asked === this.#priced) this.#show(this.plan, this.price);
    else this.reprice();
    this.#priced = asked;
  }

  async #evaluate(signal) {
    const problem = this.typedProblem();
    const ask = (cuts) => evaluation(problem, planOf(this.decisions, cuts), signal);
    const asItIs = await ask();
    const cuts = cutsFor(asItIs.reasons, this);
    return { cuts, result: cuts.size ? await ask(cuts) : asItIs };
  }

  #show(plan, price) {
    this.plan = plan;
    this.price = { ...NO_PRICE, ...price };
    this.dispatchEvent(new Event("change"));
  }
}
