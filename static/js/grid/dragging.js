// Dragging with a mouse or a pen. A finger scrolls the page, and moves lessons by tapping.

import * as hand from "./hand.js";
import { dock, say } from "./server.js";

const SLACK = 5;
const EDGE = 40;
const SPEED = 10;

let drag = null;

document.addEventListener("pointerdown", (event) => {
  const source = event.target.closest(hand.LESSONS);
  const able = source && dock.dataset.moves && event.button === 0 && event.pointerType !== "touch";
  drag = able ? { source, x: event.clientX, y: event.clientY } : null;
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag || (!drag.token && Math.hypot(x - drag.x, y - drag.y) < SLACK)) return;
  if (!drag.token) begin();
  Object.assign(drag, { x, y });
  drag.token.style.translate = `${x + 10}px ${y + 10}px`;
  point();
});

document.addEventListener("pointerup", async () => {
  const seen = drag?.token && !hand.panel.hidden && beneath(drag);
  const ended = end();
  if (!ended) return;
  // The click that follows a drag is not a selection.
  const swallow = (event) => event.stopPropagation();
  addEventListener("click", swallow, true);
  setTimeout(() => removeEventListener("click", swallow, true));

  if (!(await ended.ready) || !hand.holding()) return;
  // A panel that opened only after the drop cannot be what the person aimed at.
  const under = seen || beneath(ended, false);
  if (hand.targetOf(under)) hand.put(hand.targetOf(under));
  else if (under?.closest("#tray") && ended.liftable) hand.lift();
  else if (under?.closest(".grid") && !under.closest(".held")) say(dock.dataset.astray);
});

document.addEventListener("pointercancel", end);
document.addEventListener("keydown", (event) => event.key === "Escape" && end());

function begin() {
  const { source } = drag;
  drag.token = document.createElement("div");
  drag.token.className = "token";
  drag.token.ariaHidden = "true";
  drag.token.append((source.querySelector("strong") ?? source).cloneNode(true));
  drag.token.querySelector("[data-class]")?.removeAttribute("data-class");
  // A chip starts in the tray, so letting go of it there must change nothing.
  drag.liftable = source.matches(".card");
  drag.ready = hand.hold(source);
  document.body.append(drag.token);
  document.body.classList.add("dragging");
  document.body.classList.toggle("lifting", drag.liftable);
  document.body.classList.toggle("overhead", drag.y > innerHeight / 3);
  requestAnimationFrame(scrollAtEdges);
}

function end() {
  const ended = drag?.token && drag;
  drag = null;
  if (!ended) return null;
  ended.token.remove();
  document.body.classList.remove("dragging", "lifting", "overhead");
  hand.aim(null);
  return ended;
}

// Marks over other lessons let the pointer through, so they are found by their outline.
function beneath({ x, y }, withPanel = true) {
  const top = document.elementsFromPoint(x, y).find((e) => withPanel || !(e === dock || hand.panel.contains(e)));
  const ghosts = top?.closest(".track")?.querySelectorAll(".ghost") ?? [];
  const covers = (ghost) => y >= ghost.getBoundingClientRect().top && y <= ghost.getBoundingClientRect().bottom;
  return [...ghosts].find(covers) ?? top;
}

function point() {
  const under = beneath(drag);
  hand.aim(hand.targetOf(under) ?? under?.closest("#tray"));
}

function scrollAtEdges() {
  if (!drag?.token) return;
  const push = (at, low, high) => (at < low + EDGE ? -SPEED : at > high - EDGE ? SPEED : 0);
  const floor = dock.getBoundingClientRect().top;
  const ceiling = document.body.matches(".overhead") ? hand.panel.offsetHeight : 0;
  const grid = document.querySelector(".grid");
  // Not while over a target, which would slide away from under the pointer.
  if (grid && drag.y > ceiling && drag.y < floor && !hand.targetOf(beneath(drag))) {
    const { top, bottom } = grid.getBoundingClientRect();
    const down = push(drag.y, ceiling, floor);
    if (down > 0 ? bottom > floor : top < ceiling) scrollBy(0, down);
    grid.scrollBy(push(drag.x, EDGE, innerWidth - EDGE / 2), 0);
  }
  point();
  requestAnimationFrame(scrollAtEdges);
}
