// A week that paints into a text input. The server does the reading and writing of times.

import { neighbour, post, rove } from "./cells.js";

const table = document.querySelector(".week");
const boxes = [...table.querySelectorAll("[data-cell]")];
const input = () => document.getElementById(table.dataset.input);
const isOn = (box) => box.ariaChecked === "true";

let queue = Promise.resolve();
let waiting = 0;
let stroke = null;
let timer;

/** Resolves once every stroke is in the text. */
export const painted = () => queue;

/** Show the text on the week, after filling or clearing `cells` in it. */
export function draw(cells = [], on = false) {
  waiting++;
  queue = queue.then(async () => {
    const field = input();
    const text = field?.value ?? "";
    const codes = table.classList.contains("meetings");
    const keys = cells.map((box) => box.dataset.cell).join(" ");
    let cause = table.dataset.failed;
    const answer = await post(table.dataset.url, { text, on, codes, cells: keys }, (given) => (cause = given));
    waiting--;
    if (!field || field !== input() || field.value !== text) return;
    const fault = answer ? answer.fault : cause;
    table.nextElementSibling.textContent = cells.length ? (fault ?? "") : "";
    if (!fault && cells.length) {
      field.value = answer.text;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    if (waiting || stroke) return;
    for (const box of boxes) box.ariaChecked = answer?.states?.[box.dataset.cell] ?? "false";
  });
}

function paint(cells, on) {
  for (const box of cells) box.ariaChecked = on;
  draw(cells, on);
}

function rectangle(...corners) {
  const place = (box) => [box.closest("tr").rowIndex, box.parentElement.cellIndex];
  const [one, other] = corners.map(place);
  return boxes.filter((box) => place(box).every((n, axis) => (n - one[axis]) * (n - other[axis]) <= 0));
}

function stretch(box) {
  stroke.cells = rectangle(stroke.from, box);
  boxes.forEach((each, index) => {
    each.ariaChecked = stroke.cells.includes(each) ? stroke.on : stroke.before[index];
  });
}

table.addEventListener("pointerdown", ({ target, button }) => {
  if (!target.dataset.cell || button) return;
  stroke = { from: rove(target), on: !isOn(target), before: boxes.map((box) => box.ariaChecked) };
  stretch(target);
});

table.addEventListener("pointerover", ({ target }) => stroke && target.dataset.cell && stretch(target));

for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, () => {
    if (!stroke) return;
    const { cells, on } = stroke;
    stroke = null;
    draw(name === "pointerup" ? cells : [], on);
  });
}

table.addEventListener("keydown", (event) => {
  const box = event.target;
  const next = neighbour(box.parentElement, event.key, 1)?.firstElementChild;
  if (event.key === " ") {
    paint([box], !isOn(box));
  } else if (next) {
    if (event.shiftKey) paint(rectangle(box, next), isOn(box));
    rove(next).focus();
  } else {
    return;
  }
  event.preventDefault();
});

document.addEventListener("input", (event) => {
  if (event.target !== input() || !event.isTrusted || table.hidden) return;
  clearTimeout(timer);
  timer = setTimeout(draw, 200);
});

input()?.form.addEventListener("submit", (event) => {
  if (!waiting) return;
  event.preventDefault();
  painted().then(() => event.target.requestSubmit());
});

if (boxes.length) rove(boxes[0]);
if (input()) draw();
