// Saving files. They are fetched first, because a plain link could not carry the key.

import { nameOf } from "../names.js";
import { asJson, checkProblem, problemWorkbook, resultFile } from "../service/api.js";
import { action } from "./controls.js";
import { el, roomy } from "./dom.js";

const KEPT_MS = 60_000;
const LONGEST_NAME = 60;

export function save(file, name) {
  const href = URL.createObjectURL(file);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export function fileName(name, kind, format) {
  const words = (name ?? "")
    .toLowerCase()
    .slice(0, LONGEST_NAME)
    .match(/[\p{L}\p{N}]+/gu);
  return `${[...(words ?? []), kind].join("-")}.${format}`;
}

/** The service checks it first, so that what is saved can be loaded again. */
export function problemDownloads(getProblem) {
  const asText = async (problem) => {
    const checked = await checkProblem(asJson(problem));
    return new Blob([JSON.stringify(checked.problem, null, 1)], { type: "application/json" });
  };
  const button = (label, format, write) =>
    action(el("span", "Download ", roomy("the data as "), label), async () => {
      const problem = getProblem();
      save(await write(problem), fileName(problem.name, "data", format));
    });
  return [button("a workbook", "xlsx", problemWorkbook), button("JSON", "json", asText)];
}

export function resultDownloads(job) {
  const button = (label, format) =>
    action(el("span.capital", roomy("Download "), label), async () =>
      save(await resultFile(job.id, format), fileName(nameOf(job), job.kind, format)),
    );
  return [button("workbook", "xlsx"), button("JSON", "json")];
}
