// Saving files. They are fetched first, because a plain link could not carry the key.

import { resultFile } from "../service/api.js";
import { action } from "./controls.js";
import { el } from "./dom.js";

const KEPT_MS = 60_000;
const LONGEST_NAME = 60;

export function save(file, name) {
  const href = URL.createObjectURL(file);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export function resultDownloads(job) {
  const name = (job.name ?? "").toLowerCase().slice(0, LONGEST_NAME);
  const stem = [...(name.match(/[\p{L}\p{N}]+/gu) ?? []), job.kind].join("-");
  const button = (label, format) =>
    action(label, async () => save(await resultFile(job.id, format), `${stem}.${format}`));
  return [button("Download workbook", "xlsx"), button("Download JSON", "json")];
}
