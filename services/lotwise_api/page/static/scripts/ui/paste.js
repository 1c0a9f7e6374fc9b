// Reading what is typed into a cell, or pasted from a spreadsheet.

import { plain } from "../words.js";

/** A spreadsheet on this device most likely writes numbers as its browser does. */
const OWN_MARK = (0.5).toLocaleString().includes(",") ? "," : ".";

const bare = (text) =>
  text
    .normalize("NFKC")
    .replace(/[\s'’]/g, "")
    .replace("−", "-");
const isAmbiguous = (text) => /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text);

/** The decimal mark that a number shows, if it shows one beyond doubt. */
function markIn(text) {
  const marks = text.match(/[.,]/g);
  if (!marks || !/^-?[\d.,]+$/.test(text) || isAmbiguous(text)) return null;
  const last = marks.at(-1);
  const isRepeated = marks.indexOf(last) < marks.length - 1;
  if (!isRepeated) return last;
  return last === "," ? "." : ",";
}

/** Reads each of these texts as a number, or null if it is empty. Any other text stays text. */
export function numberReader(texts) {
  const usual = texts.map((text) => markIn(bare(text))).find(Boolean) ?? OWN_MARK;
  return (text) => {
    const digits = bare(text);
    // A spreadsheet's accounting format writes 0 as a dash.
    if (/^[-–]?$/.test(digits)) return digits ? 0 : null;
    const [mark, group] = (markIn(digits) ?? usual) === "." ? [".", ","] : [",", "."];
    const shape = `^[-+]?(\\d*|\\d{1,3}([${group}]\\d{2,3})*[${group}]\\d{3})([${mark}]\\d*)?(e[-+]?\\d+)?$`;
    const value = Number(digits.replaceAll(group, "").replace(mark, "."));
    return new RegExp(shape, "i").test(digits) && Number.isFinite(value) ? value : text.trim();
  };
}

/** A value as `numberReader` reads it back. */
export function cellText(value) {
  if (typeof value !== "number") return value ?? "";
  return String(Number(value.toPrecision(12))).replace(".", OWN_MARK);
}

/** A spreadsheet copies its cells with tabs between them, and quotes one that has a line break. */
export function pastedRows(text) {
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy;
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  const rows = [[]];
  for (const [, quoted, plainText, end] of lines.matchAll(cells)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plainText);
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/**
 * Where each cell of a block goes, as `[row, column, text]`, and how many have no place. A block
 * that brings its own headers or row names goes by them, and any other from the cell `at`.
 */
export function placed(block, rowNames, columnNames, at) {
  const finder = (names) => {
    const places = new Map(names.map((name, position) => [plain(name), position]));
    return (text) => places.get(plain(text ?? ""));
  };
  const [rowOf, columnOf] = [finder(rowNames), finder(columnNames)];
  // Ids may be numbers, so a number counts as a name only if all beside it are names too.
  const areNames = (texts, find) => {
    const known = texts.filter((text) => find(text) !== undefined);
    return (
      known.some((text) => /\p{L}/u.test(text)) ||
      (known.length > 1 && known.length === texts.length)
    );
  };
  const hasHeader =
    block.length > 1 && (areNames(block[0], columnOf) || areNames(block[0].slice(1), columnOf));
  const body = hasHeader ? block.slice(1) : block;
  const hasNames =
    body[0].length > 1 &&
    areNames(
      body.map(([first]) => first),
      rowOf,
    );
  const skipped = Number(hasNames);
  const cells = body.flatMap((texts, down) =>
    texts
      .slice(skipped)
      .map((text, along) => [
        hasNames ? rowOf(texts[0]) : at.row + down,
        hasHeader ? columnOf(block[0][along + skipped]) : at.column + along,
        text,
      ]),
  );
  const inside = cells.filter(
    ([row, column]) => row < rowNames.length && column < columnNames.length,
  );
  return { cells: inside, leftOut: cells.length - inside.length };
}
