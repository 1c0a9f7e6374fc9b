// Why a file was refused, and where to mend it.

import { counted, NOTHING } from "../format.js";
import { failure, notice } from "../ui/notices.js";
import { card } from "../ui/screen.js";
import { pagedTable, words } from "../ui/table.js";

const IN_SHEETS = [
  words("Sheet", (fault) => fault.sheet ?? NOTHING),
  words("Cell", (fault) => fault.cell ?? NOTHING),
];
const IN_JSON = [words("Place", (fault) => fault.pointer || "The whole file")];

export function faultReport(source, error) {
  const title = `Lotwise cannot use ${source}`;
  if (error.code !== "invalid_problem") {
    return card(title, failure(error, "It could not be read"));
  }
  const { faults } = error;
  const place = faults.some((fault) => fault.sheet) ? IN_SHEETS : IN_JSON;
  const columns = [...place, words("What is wrong", (fault) => fault.detail)];
  return card(
    title,
    notice("bad", counted(faults.length, "fault"), "Mend the file, save it, and load it again."),
    pagedTable("Faults", columns, faults, { noun: "faults", size: 25 }),
  );
}
