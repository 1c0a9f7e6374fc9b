// Saying what a log's own words stand for.

import { counted } from "../format.js";
import { choice, field, optionsOf } from "../ui/controls.js";
import { el, fill } from "../ui/dom.js";
import { fold } from "../ui/screen.js";
import { plain } from "../words.js";

const KINDS = [
  ["breakdown", "A breakdown"],
  ["shift", "Drifted out of control"],
  ["ignore", "Nothing to do with wear"],
  ["start", "The watch begins"],
  ["end", "The watch ends"],
];
const ROLES = [
  ["machine", "The machine"],
  ["date", "The date"],
  ["time", "The hour meter"],
  ["ignore", "To be ignored"],
];

/** For the columns that the service misreads, or asks about. `log.roles` is changed in place. */
export function columnFields(log, onChange) {
  const columnField = ({ header, read_as: found }) => {
    const guess = ROLES.find(([role]) => role === found)?.[1];
    const select = choice(
      [["", guess ? `${guess}, as found` : "For Lotwise to find"], ...ROLES],
      () => {
        log.roles = [...new Map(log.roles).set(header, select.value)];
        onChange();
      },
    );
    select.value = new Map(log.roles).get(header) ?? "";
    return field(header, select);
  };
  const others = log.columns.filter((column) => column.read_as !== "event");
  return {
    element:
      others.length > 0 &&
      el("div", fold("What the other columns are", el("div.words", others.map(columnField)))),
    settings: () => Object.fromEntries(log.roles.filter(([, role]) => role)),
  };
}

/** `chosen` has the `column` and the `events` so far, and is changed in place before `onChange`. */
export function wordFields(all, levels, chosen, onChange) {
  const columns = all.filter(({ words }) => words && Object.keys(words).length);
  // A column of ones and zeros has no words to explain.
  const isLikely = ({ read_as: role, words }) =>
    role === "event" && /\p{L}/u.test(Object.keys(words).join());
  const list = el("div.words");
  const column = choice(
    [["", "Let Lotwise find it"], ...columns.map(({ header }) => [header, header])],
    () => {
      chosen.column = column.value;
      draw();
      onChange();
    },
  );
  chosen.column ??= columns.find(isLikely)?.header ?? "";
  column.value = chosen.column;
  const meanings = () => new Map(chosen.events);

  function wordField([word, count]) {
    const own = KINDS.some(([kind]) => kind === plain(word));
    const pms = levels.map((id) => [id, `PM: ${id}`]);
    const select = choice([], () => {
      chosen.events = [...meanings().set(word, select.value)];
      onChange();
    });
    fill(
      select,
      optionsOf([!own && ["", `A PM of its own name`], ...KINDS, ...pms].filter(Boolean)),
    );
    select.value =
      meanings().get(word) ??
      (own ? plain(word) : (levels.find((id) => plain(id) === plain(word)) ?? ""));
    if (select.selectedIndex < 0) select.selectedIndex = 0;
    return { word, select, element: field(`${word} is`, select, counted(count, "row")) };
  }

  let fields = [];
  function draw() {
    const words = columns.find(({ header }) => header === column.value)?.words ?? {};
    fields = Object.entries(words).map(wordField);
    fill(
      list,
      fields.map(({ element }) => element),
    );
  }

  function settings() {
    const mapped = fields.filter(
      ({ word, select }) => select.value && plain(select.value) !== plain(word),
    );
    return {
      events: Object.fromEntries(mapped.map(({ word, select }) => [word, select.value])),
      columns: column.value ? { [column.value]: "event" } : {},
    };
  }

  draw();
  return { field: field("The column that says what happened", column), list, settings };
}
