// Where a plant comes from. Both call `load(source, getFile)`.

import { checkSize, exampleFile } from "../service/api.js";
import { Refusal } from "../service/http.js";
import { action } from "../ui/controls.js";
import { el } from "../ui/dom.js";
import { save } from "../ui/download.js";

const TEMPLATE = "presses";
const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const ONE_TABLE =
  "A plant has several tables, and a CSV file holds one. Put the CSV files in a zip, or use " +
  "the template.";

export function dropZone(load) {
  const take = ([file]) => file && load(file.name, () => contentOf(file));
  const picker = el("input", {
    type: "file",
    accept: ".xlsx,.xlsm,.xlsb,.xls,.ods,.zip,.json",
    hidden: true,
    onchange: () => {
      take(picker.files);
      picker.value = ""; // Or the same file, once mended, could not be chosen again.
    },
  });
  const saveTemplate = async () =>
    save(await exampleFile(TEMPLATE, "xlsx"), "lotwise-template.xlsx");
  const zone = el(
    "section.drop-zone",
    {
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: (event) => {
        zone.classList.remove("over");
        take(event.dataTransfer.files);
      },
    },
    el("h2", "Drop your plant's file here"),
    el("p.muted", "An Excel or LibreOffice workbook, a zip of CSV files, or JSON"),
    el("button.primary", { type: "button", onclick: () => picker.click() }, "Choose a file"),
    picker,
    el(
      "p.muted",
      "No file yet? ",
      action("Download the template", saveTemplate, { class: "link" }),
      ", which explains every column.",
    ),
  );
  return zone;
}

/** Its type goes by its first bytes, since what browsers make of its name varies. */
async function contentOf(file) {
  checkSize(file);
  if (/\.[ct]sv$/i.test(file.name)) throw new Refusal({ code: "one_table", detail: ONE_TABLE });
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Refusal({ code: "unreadable", detail: "It cannot be opened. Is it a folder?" });
  });
  const start = new TextDecoder().decode(bytes.slice(0, 64)).trim();
  const isJson = start.startsWith("{") || (/\.json$/i.test(file.name) && !start.startsWith("PK"));
  return new Blob([bytes], { type: isJson ? "application/json" : WORKBOOK });
}

export function exampleList(examples, load) {
  return examples.map(({ name, description }) => {
    const onclick = () => load(`the example ${name}`, () => exampleFile(name, "json"));
    return el("button.example", { type: "button", onclick }, el("strong", name), " ", description);
  });
}
