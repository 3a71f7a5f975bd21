// The selected classes. They stay selected from page to page, for as long as the filters show them.

import { body, describe } from "./rows.js";
import { saveBlock } from "./saving.js";

const bar = document.getElementById("selection");
const everything = bar.querySelector("[value='everything']");
const chosen = new Set();
let anchor = null;

const stored = () => [...body().rows].filter((row) => row.dataset.key);
/** The keys of all that the filters show, on any page. */
const matching = () => new Set([...document.querySelector(".sheet").dataset.keys.split(" ").filter(Boolean), ...stored().map((row) => row.dataset.key)]);

/** The selected rows of this page. */
export const selected = () => stored().filter((row) => chosen.has(row.dataset.key));

export function showSelection() {
  const all = matching();
  for (const key of chosen) if (!all.has(key)) chosen.delete(key);
  for (const row of stored()) row.querySelector(".pick input").checked = chosen.has(row.dataset.key);
  const here = selected().length;
  const whole = here > 0 && here === stored().length;
  Object.assign(document.querySelector(".sheet thead .pick input"), { checked: whole, indeterminate: here > 0 && !whole });
  bar.hidden = !chosen.size;
  document.body.classList.toggle("selecting", !bar.hidden);
  bar.querySelector("[value='join']").hidden = chosen.size < 2;
  bar.querySelector("output").textContent = chosen.size;
  everything.hidden = chosen.size === all.size;
  everything.querySelector("span").textContent = all.size;
}

export function choose(from, to, on) {
  const [first, last] = [from.sectionRowIndex, to.sectionRowIndex].sort((a, b) => a - b);
  for (const { dataset } of [...body().rows].slice(first, last + 1)) {
    if (dataset.key) chosen[on ? "add" : "delete"](dataset.key);
  }
  showSelection();
}

document.addEventListener("click", ({ target, shiftKey }) => {
  if (!target.matches(".sheet .pick input")) return;
  const row = target.closest("tr");
  if (target.closest("thead")) return choose(body().firstElementChild, body().lastElementChild, target.checked);
  choose(shiftKey && anchor?.isConnected ? anchor : row, row, target.checked);
  anchor = row;
});

everything.addEventListener("click", () => {
  for (const key of matching()) chosen.add(key);
  showSelection();
  bar.querySelector("select").focus();
});

bar.querySelector("[value='nothing']").addEventListener("click", () => {
  chosen.clear();
  showSelection();
  body().querySelector("[tabindex='0']")?.focus();
});

bar.addEventListener("formdata", ({ formData }) => chosen.forEach((key) => formData.append("key", key)));

bar.addEventListener("submit", (event) => {
  if (event.submitter.value !== "set") return;
  event.preventDefault();
  const typed = { [bar.querySelector("select").value]: bar.querySelector("[type='text']").value };
  const rows = selected();
  const elsewhere = new Set(chosen);
  for (const row of rows) elsewhere.delete(row.dataset.key);
  const others = [...elsewhere].map((key) => ({ key: Number(key), typed }));
  saveBlock(() => ({ rows: [...rows.map((row) => describe(row, typed)), ...others], unseen: others.length }));
});
