// The search box. Its results are links: the arrows run through them, and Enter takes the first.

import { get, Refusal, say } from "./server.js";

const PAUSE_MS = 150;
const field = document.getElementById("find");
const list = document.getElementById("found");
let timer;

async function search() {
  clearTimeout(timer);
  const { value } = field;
  if (!value.trim()) return void (list.hidden = true);
  const query = new URLSearchParams(location.search);
  query.set("find", value);
  try {
    const html = await get(`?${query}`);
    if (value !== field.value) return;
    list.innerHTML = html;
    list.hidden = false;
    return list.querySelector("a");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say(error.message, { failed: true });
  }
}

field.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(search, PAUSE_MS);
});

field.parentElement.addEventListener("keydown", async (event) => {
  const { key, target } = event;
  const stops = [field, ...(list.hidden ? [] : list.querySelectorAll("a"))];
  if (key === "ArrowDown" || key === "ArrowUp") {
    event.preventDefault();
    stops[stops.indexOf(target) + (key === "ArrowDown" ? 1 : -1)]?.focus();
  } else if (key === "Escape") {
    list.hidden = true;
    field.focus();
  } else if (key === "Enter" && target === field && field.value.trim()) {
    (await search())?.click();
  }
});

for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    if (!field.parentElement.contains(target)) list.hidden = true;
  });
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  field.focus();
});
