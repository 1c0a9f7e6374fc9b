// Taking a file from the planner.

import { checkSize } from "../service/api.js";
import { Refusal } from "../service/http.js";
import { el } from "./dom.js";

export const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/** For a file picker: what holds several tables, and what may hold just one. */
export const BOOKS = ".xlsx,.xlsm,.xlsb,.xls,.ods,.zip,.json";
export const TABLES = `${BOOKS},.csv,.tsv,.txt`;

export function filePicker(button, accept, take) {
  const picker = el("input", {
    type: "file",
    accept,
    hidden: true,
    onchange: () => {
      if (picker.files.length) take(picker.files[0]);
      picker.value = ""; // Or the same file, once mended, could not be chosen again.
    },
  });
  button.addEventListener("click", () => picker.click());
  return [button, picker];
}

export function dropZone({ title, kinds, accept }, take, ...more) {
  const zone = el(
    "section.drop-zone",
    {
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: ({ dataTransfer: { files } }) => {
        zone.classList.remove("over");
        if (files.length) take(files[0]);
      },
    },
    el("h2", title),
    el("p.muted", kinds),
    filePicker(el("button.primary", { type: "button" }, "Choose a file"), accept, take),
    more,
  );
  return zone;
}

/** The file as a request's body. Its type goes by its first bytes, as browsers' guesses vary. */
export async function contentOf(file, otherwise = "text/csv") {
  checkSize(file);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Refusal({ code: "unreadable", detail: "It cannot be opened. Is it a folder?" });
  });
  const start = new Uint8Array(bytes.slice(0, 64));
  const isJson =
    new TextDecoder().decode(start).trim().startsWith("{") || /\.json$/i.test(file.name);
  const type = isJson ? "application/json" : otherwise;
  return new Blob([bytes], { type: isPacked(start) ? WORKBOOK : type });
}

/** A workbook is a zip, and an old one starts with D0 CF. */
function isPacked([first, second]) {
  return (first === 0x50 && second === 0x4b) || (first === 0xd0 && second === 0xcf);
}

export function base64Of(blob) {
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  return new Promise((resolve) => {
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
  });
}
