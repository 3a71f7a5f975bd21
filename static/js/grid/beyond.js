// Counts the lessons without a room that are scrolled out of sight, and goes to the nearest.

import { show } from "./hand.js";
import { dock } from "./server.js";

const HOURS = 22;

function outOfSight() {
  const found = { before: [], after: [] };
  const grid = document.querySelector(".grid")?.getBoundingClientRect();
  const floor = dock.getBoundingClientRect().top;
  // Below the grid, the list has them all.
  if (!grid || grid.bottom < innerHeight / 2) return found;
  for (const card of document.querySelectorAll('.grid [data-roomless]:not([data-status="cancelled"])')) {
    const { top, right, bottom, left } = card.getBoundingClientRect();
    const away = Math.max(HOURS - bottom, grid.left + 2 * HOURS - right, top - floor + 4, left - grid.right + 4);
    if (away > 0) found[top >= floor - 4 || left >= grid.right - 4 ? "after" : "before"].push({ card, away });
  }
  return found;
}

function count() {
  const found = outOfSight();
  for (const button of dock.querySelectorAll("[data-beyond]")) {
    const { length } = found[button.dataset.beyond];
    if (length) button.querySelector("b").textContent = length;
    button.hidden = !length;
  }
}

let frame;
function countSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(count);
}

for (const type of ["scroll", "resize", "redrawn"]) addEventListener(type, countSoon, true);
countSoon();

dock.addEventListener("click", ({ target }) => {
  const side = target.closest("[data-beyond]")?.dataset.beyond;
  const nearest = side && outOfSight()[side].sort((a, b) => a.away - b.away)[0];
  nearest?.card.focus({ preventScroll: true });
  show(nearest?.card);
});
