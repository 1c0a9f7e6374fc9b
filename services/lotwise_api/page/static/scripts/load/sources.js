// Where a plant comes from. Both call `load(source, getFile)`.

import { exampleFile } from "../service/api.js";
import { Refusal } from "../service/http.js";
import { action } from "../ui/controls.js";
import { el } from "../ui/dom.js";
import { save } from "../ui/download.js";
import { BOOKS, contentOf, dropZone, WORKBOOK } from "../ui/files.js";

const TEMPLATE = "presses";
const ONE_TABLE =
  "A plant has several tables, and a CSV file holds one. Put the CSV files in a zip, or use " +
  "the template. If it is a maintenance log, choose “Start from a maintenance log”.";

export function plantZone(load) {
  const saveTemplate = async () =>
    save(await exampleFile(TEMPLATE, "xlsx"), "lotwise-template.xlsx");
  return dropZone(
    {
      title: "Drop your plant's file here",
      kinds: "An Excel or LibreOffice workbook, a zip of CSV files, or JSON",
      accept: BOOKS,
    },
    (file) => load(file.name, () => plantIn(file)),
    el(
      "p.muted",
      "No file yet? ",
      action("Download the template", saveTemplate, { class: "link" }),
      ", which explains every column.",
    ),
  );
}

function plantIn(file) {
  if (/\.[ct]sv$/i.test(file.name)) throw new Refusal({ code: "one_table", detail: ONE_TABLE });
  return contentOf(file, WORKBOOK);
}

export function exampleList(examples, load) {
  return examples.map(({ name, description }) => {
    const onclick = () => load(`the example ${name}`, () => exampleFile(name, "json"));
    return el("button.example", { type: "button", onclick }, el("strong", name), " ", description);
  });
}
