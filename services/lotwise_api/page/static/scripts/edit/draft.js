// A planner's changes, as steps that can be undone. The browser keeps them across a reload.

import { keyOf } from "../problem.js";
import { forget, keep, recall, watch } from "../storage.js";

/**
 * A step sets some entries `[key, value]`, where a key is a list that starts with its kind. An
 * entry without a value takes the change back. Every step, undo and redo fires `change`.
 */
export class Draft extends EventTarget {
  /** False while the browser has no room for the steps. */
  isKept = true;
  #name;
  #steps;
  #done;
  #entries;

  constructor(name, signal) {
    super();
    this.#name = name;
    this.#read();
    watch(name, () => this.#read(), signal);
  }

  get size() {
    return this.#entries.size;
  }

  get lastLabel() {
    return this.#steps[this.#done - 1]?.label;
  }

  get nextLabel() {
    return this.#steps[this.#done]?.label;
  }

  get(...key) {
    return this.#entries.get(keyOf(...key))?.[1];
  }

  /** Each change of a kind, as the rest of its key and its value. */
  all(kind) {
    const entries = [...this.#entries.values()].filter(([key]) => key[0] === kind);
    return entries.map(([key, value]) => [key.slice(1), value]);
  }

  change(label, entries) {
    const isNew = ([key, value]) => JSON.stringify(value) !== JSON.stringify(this.get(...key));
    // JSON would turn a value that is undefined into null.
    const news = entries.filter(isNew).map((entry) => entry.filter((part) => part !== undefined));
    if (!news.length) return;
    this.#steps = [...this.#steps.slice(0, this.#done), { label, entries: news }];
    this.#goTo(this.#steps.length);
  }

  /** It is a step like any other, so it can be undone. */
  discard() {
    const keys = [...this.#entries.values()].map(([key]) => [key]);
    this.change("Discarded all changes", keys);
  }

  undo() {
    if (this.#done > 0) this.#goTo(this.#done - 1);
  }

  redo() {
    if (this.#done < this.#steps.length) this.#goTo(this.#done + 1);
  }

  /** Drops every step, for good. */
  forget() {
    forget(this.#name);
    this.#read();
  }

  #read() {
    ({ steps: this.#steps, done: this.#done } = recall(this.#name) ?? { steps: [], done: 0 });
    this.#play();
  }

  #goTo(done) {
    this.#done = done;
    this.isKept = keep(this.#name, { steps: this.#steps, done });
    this.#play();
  }

  #play() {
    this.#entries = new Map();
    for (const entry of this.#steps.slice(0, this.#done).flatMap((step) => step.entries)) {
      if (entry.length > 1) this.#entries.set(keyOf(...entry[0]), entry);
      else this.#entries.delete(keyOf(...entry[0]));
    }
    this.dispatchEvent(new Event("change"));
  }
}
