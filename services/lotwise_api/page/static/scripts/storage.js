// What this browser keeps between visits.

const itemOf = (name) => `lotwise.${name}`;

export function recall(name, parse = JSON.parse) {
  try {
    return parse(localStorage.getItem(itemOf(name)) ?? "null");
  } catch {
    return null; // Another program has written over it.
  }
}

/** False if the browser has no room for it. */
export function keep(name, value) {
  try {
    localStorage.setItem(itemOf(name), JSON.stringify(value));
    return true;
  } catch {
    forget(name); // An older value must not come back as if it were the last.
    return false;
  }
}

export function forget(name) {
  localStorage.removeItem(itemOf(name));
}

/** Whatever is kept under a name that ends with this word, such as a job's id. */
export function forgetAllOf(word) {
  for (const item of Object.keys(localStorage)) {
    if (item.startsWith(itemOf("")) && item.endsWith(`.${word}`)) localStorage.removeItem(item);
  }
}

/** Calls `onChange` when another tab changes what is kept under this name. */
export function watch(name, onChange, signal) {
  addEventListener("storage", ({ key }) => key === itemOf(name) && onChange(), { signal });
}
