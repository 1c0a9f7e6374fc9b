// Numbers and times as people read them. Downloads keep every digit.

export const NOTHING = "–";
// Below this a gap is the solver's own rounding.
export const EXACT_GAP = 1e-7;

const TIME_UNITS = new Set(["second", "minute", "hour", "shift", "day", "week", "month", "year"]);

const spelling = (options) => {
  const { format } = new Intl.NumberFormat("en", { signDisplay: "negative", ...options });
  return (value) => (value == null ? NOTHING : format(value).replace("-", "−"));
};
const fixed = (decimals, options) =>
  spelling({ minimumFractionDigits: decimals, maximumFractionDigits: decimals, ...options });
const decimalsFor = (size, digits) =>
  size ? Math.min(Math.max(digits - 1 - Math.floor(Math.log10(size)), 0), 12) : 0;

const whole = fixed(0);
const threeDigits = spelling({ maximumSignificantDigits: 3 });
const wholePercent = fixed(0, { style: "percent" });

export const exact = spelling({ maximumSignificantDigits: 10 });
export const compact = spelling({ notation: "compact", maximumSignificantDigits: 6 });
export const percent = fixed(1, { style: "percent" });

export function number(value) {
  return Math.abs(value) >= 100 ? whole(value) : threeDigits(value);
}

/** One number of decimals for amounts that are read together, such as a column of money. */
export function alike(amounts, options) {
  const largest = amounts.reduce((most, amount) => Math.max(most, Math.abs(amount ?? 0)), 0);
  const decimals = decimalsFor(largest, 4);
  return fixed(decimals === 1 ? 2 : decimals, options);
}

/** A difference, with its sign. */
export function signed(spell, amount) {
  return amount > 0 && spell(amount) !== spell(0) ? `+${spell(amount)}` : spell(amount);
}

/** A percentage that says 100% only for the whole. */
export function share(value) {
  return value >= 0.995 && value < 1 - 1e-6 ? ">99%" : wholePercent(value);
}

/** Rounded down, or a period at risk could show the very figure that it misses. */
export function riskyShare(chance) {
  return share(Math.floor(100 * chance) / 100);
}

/** Rounded up, so that it never claims more than was proven. */
export function gapText(gap) {
  if (gap == null) return NOTHING;
  if (gap <= EXACT_GAP) return "0%";
  const decimals = decimalsFor(100 * gap, 2);
  const steps = Math.ceil(100 * gap * 10 ** decimals - 1e-6);
  return `${exact(steps / 10 ** decimals)}%`;
}

/** The gap in money. It too is rounded up. */
export function gapAmount(amount, currency) {
  const step = 10 ** -decimalsFor(amount, 3);
  return withUnit(number(step * Math.ceil(Math.max(amount, 0) / step - 1e-6)), currency);
}

export function counted(count, noun) {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function withUnit(text, unit) {
  return unit && text !== NOTHING ? `${text} ${unit}` : text;
}

export function labelled(label, unit) {
  return unit ? `${label} (${unit})` : label;
}

/** The unit is the planner's own word, so only one that we know gets a plural. */
export function timeUnits(problem) {
  return TIME_UNITS.has(problem.time_unit) ? `${problem.time_unit}s` : problem.time_unit;
}

export function plantTime(value, problem) {
  const text = number(value);
  return withUnit(text, text === "1" ? problem.time_unit : timeUnits(problem));
}

export function duration(seconds) {
  if (seconds < 0.1) return "under 0.1 s";
  if (seconds < 10) return `${Number(seconds.toFixed(1))} s`;
  if (seconds < 120) return `${whole(seconds)} s`;
  return seconds < 7200 ? `${whole(seconds / 60)} min` : `${Number((seconds / 3600).toFixed(1))} h`;
}

export function moment(time, timeStyle = "short") {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle });
}

const days = (more) =>
  new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC", ...more });
const [plainDays, weekdays] = [days(), days({ weekday: "short" })];

/** A date has no time zone, so it is the same day wherever it is read. */
export const day = (date) => plainDays.format(new Date(date));
export const weekday = (date) => weekdays.format(new Date(date));
