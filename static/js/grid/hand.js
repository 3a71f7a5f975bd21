// The lesson in hand: its panel in the dock, its targets on the grid, and what can be done to it.

import { fail, save, settled } from "./saving.js";
import { dock, get, say } from "./server.js";

export const LESSONS = ":is(.card, .chip)[data-class]";
export const panel = document.getElementById("lesson");

// { key, spot, drawn }: the class's key, the lesson's meeting and room (null if it is off the grid),
// and whether this view shows it.
let held = null;
const ghostOf = new WeakMap();
const buttonOf = new WeakMap();

export const holding = () => held !== null;

// The elements that stand for a lesson: its card first, then its chips.
function elementsOf({ key, spot }) {
  return [...document.querySelectorAll(`[data-class="${key}"]`)].filter(({ dataset }) =>
    spot ? dataset.meeting === String(spot.meeting) : !dataset.meeting,
  );
}

export const isHeld = (element) => holding() && elementsOf(held).includes(element);

// Resolves to whether the lesson is still the one in hand when its panel has arrived.
export async function hold(element) {
  release();
  const { class: key, meeting, room } = element.dataset;
  const lesson = (held = { key, spot: room ? { meeting: Number(meeting), room } : null });
  await settled();
  let html;
  try {
    html = await get(`${dock.dataset.lessons}${key}/?${new URLSearchParams(lesson.spot ?? {})}`);
  } catch (error) {
    if (held === lesson) release();
    await fail(error);
    return false;
  }
  if (held !== lesson) return false;
  say();
  panel.innerHTML = html;
  panel.hidden = false;
  panel.scrollTop = 0;
  mark();
  return true;
}

// Shows the lesson in hand and its targets on the grid. A redrawn grid needs it again.
function mark() {
  if (!held || panel.hidden) return;
  document.body.classList.add("choosing");
  held.drawn = isDrawn(held);
  for (const element of elementsOf(held)) element.classList.add("held");
  const { week } = document.getElementById("board").dataset;
  for (const row of panel.querySelectorAll(".meeting")) {
    const { day, from, to, weeks } = row.dataset;
    if (week && weeks && !weeks.split(" ").includes(week)) continue;
    const buttons = new Map([...row.querySelectorAll(".target")].map((b) => [b.value, b]));
    for (const column of document.querySelectorAll(`.column[data-day="${day}"][data-room]`)) {
      const button = buttons.get(column.dataset.room);
      if (button) column.querySelector(".track").append(ghost(button, from, to));
    }
  }
}

const isDrawn = (lesson) => elementsOf(lesson).some(({ dataset }) => dataset.room === lesson.spot?.room);

// A lesson that a colleague has moved is put down, since its panel would describe the old place.
document.addEventListener("redrawn", ({ detail }) => {
  if (detail.unasked && held?.drawn && !isDrawn(held)) release({ refocus: true });
  else mark();
});

export const cardInHand = () =>
  held && elementsOf(held).map((each) => each.closest(".piled")?.previousElementSibling ?? each).find((each) => each.closest(".grid"));

// The panel grows as it opens, unfolds or lists moves, and must never come to cover its lesson.
new ResizeObserver(() => {
  if (!panel.hidden && !document.body.matches(".dragging")) show(cardInHand());
}).observe(panel);

function ghost(button, start, end) {
  const element = document.createElement("div");
  element.className = "ghost";
  element.ariaHidden = "true";
  element.title = button.textContent;
  Object.assign(element.dataset, { start, end, state: button.dataset.state });
  const label = element.appendChild(button.querySelector("span").cloneNode(true));
  if (button.dataset.hint) label.textContent = button.dataset.hint;
  ghostOf.set(button, element);
  buttonOf.set(element, button);
  return element;
}

export function release({ refocus = false } = {}) {
  if (held && refocus) elementsOf(held)[0]?.focus();
  held = null;
  panel.hidden = true;
  document.body.classList.remove("choosing");
  panel.replaceChildren();
  for (const element of document.querySelectorAll(".ghost:not(.pending)")) element.remove();
  for (const element of document.querySelectorAll(".held")) element.classList.remove("held");
}

// The panel's button for whatever target this element is part of.
export const targetOf = (element) => element?.closest(".target") ?? buttonOf.get(element?.closest(".ghost"));

// Lights a target both in the panel and on the grid.
export function aim(button, { reveal = false } = {}) {
  for (const element of document.querySelectorAll(".aimed")) element.classList.remove("aimed");
  for (const element of [button, ghostOf.get(button)]) element?.classList.add("aimed");
  if (reveal) show(ghostOf.get(button));
}

// Scrolls an element clear of the dock.
export function show(element) {
  if (!element || dock.contains(element)) return;
  element.style.scrollMarginBottom = `${dock.offsetHeight + 12}px`;
  // The hours stay at the top, or at the left.
  element.style.scrollMarginTop = element.style.scrollMarginLeft = "44px";
  element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function put(button) {
  const { state } = button.dataset;
  if (state === "closed") return say(`${dock.dataset.notSaved} ${button.textContent}`, { failed: true });
  const pin = state === "unsuitable" || null;
  if (pin && !confirm(`${button.textContent}\n\n${panel.firstElementChild.dataset.question}`)) return;
  const shadow = ghostOf.get(button);
  shadow?.classList.add("pending");
  shadow?.querySelector("span").replaceChildren(dock.dataset.saving);
  const to = { meeting: Number(button.closest(".meeting").dataset.index), room: button.value };
  // A place that was shown empty is refused if someone has taken it since.
  return move(to, pin, "occupied" in button.dataset);
}

export const lift = () => move(null, null);
export const pin = (pinned) => move(held.spot, pinned);

function move(to, pin, allowClashes = true) {
  const { name, stamp } = panel.firstElementChild.dataset;
  return commit({ moves: [{ class: name, from: held.spot, to, pin, stamp }], allow_clashes: allowClashes });
}

// The first of the moves is the one of the lesson in hand; the focus follows it.
export async function commit(body) {
  const { key, spot } = held;
  for (const element of elementsOf(held)) element.classList.add("leaving");
  release();
  const saved = await save(dock.dataset.moves, body);
  for (const element of document.querySelectorAll(".ghost.pending")) element.remove();
  if (document.activeElement !== document.body) return;
  const [element] = elementsOf({ key, spot: saved ? body.moves[0].to : spot });
  (element ?? document.querySelector("#board [role=region]")).focus({ preventScroll: true });
  show(element);
}

export async function findPlace(button) {
  const list = panel.querySelector("#suggestions");
  button.ariaBusy = "true";
  try {
    list.innerHTML = await get(button.dataset.find);
    list.hidden = false;
    list.focus({ preventScroll: true });
    panel.scrollTop = 0;
  } catch (error) {
    release();
    await fail(error);
  }
  button.ariaBusy = "false";
}
