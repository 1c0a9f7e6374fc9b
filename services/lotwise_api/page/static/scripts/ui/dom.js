// Building elements. Strings only ever become text nodes, so users' text stays text.

/**
 * `el("a.button", { href }, "Open")`. The attributes may be left out. One named `on…` is a
 * listener, and `style` holds CSS properties. Children may be nested, null or false.
 */
export function el(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) setAttribute(element, name, value);
  if (classes.length) element.classList.add(...classes);
  return fill(element, rest);
}

/** Words that a phone has no room for. */
export function roomy(text) {
  return el("span.roomy", text);
}

export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, children);
}

function setAttribute(element, name, value) {
  if (value == null || value === false) return;
  if (name.startsWith("on")) {
    element.addEventListener(name.slice(2), value);
  } else if (name === "style") {
    // The Content-Security-Policy forbids the attribute, but not this.
    for (const entry of Object.entries(value)) element.style.setProperty(...entry);
  } else {
    element.setAttribute(name, value === true ? "" : value);
  }
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** Leaves the same text alone, which a screen reader would otherwise announce again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Gives `present(meanwhile, work)`, which fills the element with what `work(signal)` comes to,
 * unless it has been called again by then. `failed(error)` is shown in place of what throws.
 */
export function latestOnly(element, signal, failed) {
  let latest = new AbortController();
  return async (meanwhile, work) => {
    latest.abort();
    latest = new AbortController();
    const stop = AbortSignal.any([latest.signal, signal]);
    fill(element, meanwhile);
    try {
      const content = await work(stop);
      if (!stop.aborted) fill(element, content);
    } catch (error) {
      if (!stop.aborted) fill(element, failed(error));
    }
  };
}

export function markCurrent(anchors, link) {
  for (const anchor of anchors) anchor.ariaCurrent = anchor.hash === link ? "page" : null;
}

let ids = 0;

export function newId() {
  ids += 1;
  return `part-${ids}`;
}
