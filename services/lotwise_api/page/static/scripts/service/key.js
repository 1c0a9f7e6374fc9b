// The API key: asking for it, keeping it, and forgetting it.

import { forgetAllOf } from "../storage.js";
import { field } from "../ui/controls.js";
import { openDialog } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { notice } from "../ui/notices.js";

const ITEM = "lotwise.key";

const forget = document.querySelector("#forget-key");
let asking = null;

export function storedKey() {
  return sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);
}

export function offerToForgetKey() {
  forget.hidden = !storedKey();
  forget.addEventListener("click", () => {
    dropKey();
    forgetAllOf("loaded"); // The next person here would see these files without any key.
    location.reload();
  });
}

/** Resolves when there may be another key than the refused one. Requests share one question. */
export async function askForKey(refused) {
  if (storedKey() !== refused && !asking) return;
  asking ??= ask(refused).finally(() => {
    asking = null;
  });
  await asking;
}

function dropKey() {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(ITEM);
  forget.hidden = true;
}

async function ask(refused) {
  dropKey();
  const key = el("input", {
    type: "password",
    required: true,
    pattern: "[ -~]+", // A header can hold nothing else.
    title: "Letters without accents, digits and punctuation",
    autocomplete: "current-password",
  });
  const remember = el("input", { type: "checkbox" });
  const form = el(
    "form.stack",
    { method: "dialog" },
    refused && notice("bad", "That key was not accepted", "Check it, and try again."),
    // A password manager files the key under this name.
    el("input", { hidden: true, autocomplete: "username", value: "Lotwise key" }),
    field("Key", key, "Whoever runs Lotwise can give you one."),
    el("label.check", remember, "Remember it on this device"),
    el("div.actions", el("button.primary", { value: "given" }, "Continue")),
  );
  // Nothing works without a key, so Escape only brings the question back.
  let answer;
  while (!answer) answer = await openDialog("Enter your key", form);
  (remember.checked ? localStorage : sessionStorage).setItem(ITEM, key.value.trim());
  forget.hidden = false;
}
