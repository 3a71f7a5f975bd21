// The grid's clicks and keys.

import "./dragging.js";
import "./finder.js";
import "./beyond.js";
import "./unplaced.js";
import "./watching.js";
import * as hand from "./hand.js";
import { fail, save } from "./saving.js";
import { dock, refresh } from "./server.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

async function select(element, byKeyboard) {
  if (hand.isHeld(element)) return hand.release();
  element.closest("[popover]")?.hidePopover();
  if (element.matches(".chip[data-day]")) await goTo(element.dataset).catch(fail);
  if (!(await hand.hold(element))) return;
  const first = byKeyboard && hand.panel.querySelector(".meeting > .targets > .target");
  hand.show(hand.cardInHand() ?? element);
  (first || hand.panel.firstElementChild).focus({ preventScroll: !first });
}

// Brings up the day, the page of rooms and the week that have the chip's lesson.
async function goTo({ class: key, meeting, room, day, weeks }) {
  if (document.querySelector(`.grid [data-class="${key}"][data-meeting="${meeting}"]`)) return;
  hand.release();
  const query = new URLSearchParams(location.search);
  const { week } = document.getElementById("board").dataset;
  const own = weeks.split(" ");
  for (const name of ["of", "page"]) query.delete(name);
  const wanted = { view: "day", day, room, week: week && weeks && !own.includes(week) ? own[0] : week };
  for (const [name, value] of Object.entries(wanted)) query.set(name, value);
  history.replaceState(null, "", `?${query}`);
  await refresh();
}

function send(button) {
  if (!button) return;
  if (button.href) return button.click();
  hand.release();
  save(button.dataset.post);
}

const CLICKS = {
  ".target, .ghost:not(.pending)": (element) => hand.put(hand.targetOf(element)),
  [hand.LESSONS]: (element, event) => select(element, event.detail === 0),
  "[data-pin]": (button) => hand.pin(button.dataset.pin === "true"),
  "[data-lift]": hand.lift,
  "[data-find]": hand.findPlace,
  "[data-accept]": (button) => hand.commit(JSON.parse(button.dataset.accept)),
  "[data-close]": () => hand.release({ refocus: true }),
  "[data-post]": send,
  ".pile, .piled": () => {},
  ".track": () => hand.release(),
};

document.addEventListener("click", (event) => {
  for (const [selector, act] of Object.entries(CLICKS)) {
    const element = event.target.closest(selector);
    if (element) return act(element, event);
  }
});

// The closest element in a direction; straying to the side counts for more than distance.
function neighbour(from, among, [dx, dy]) {
  const centre = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  };
  const [x0, y0] = centre(from);
  let best = null;
  let least = Infinity;
  for (const element of among) {
    const [x, y] = centre(element);
    const ahead = (x - x0) * dx + (y - y0) * dy;
    const distance = ahead + 3 * Math.abs((x - x0) * dy + (y - y0) * dx);
    if (ahead > 1 && distance < least) [best, least] = [element, distance];
  }
  return best;
}

function step(from, direction) {
  if (from.matches(".card")) {
    const next = neighbour(from, document.querySelectorAll(".card"), direction);
    next?.focus({ preventScroll: true });
    return hand.show(next);
  }
  const targets = [...hand.panel.querySelectorAll(".meeting > .targets > .target, [open] .target")];
  const [dx, dy] = direction;
  (dy ? neighbour(from, targets, direction) : targets[targets.indexOf(from) + dx] ?? null)?.focus();
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const command = event.ctrlKey || event.metaKey;
  if (target.matches("input, textarea") || event.altKey) return;
  if (command && ["z", "y"].includes(key.toLowerCase())) {
    send(document.getElementById(key.toLowerCase() === "y" || event.shiftKey ? "redo" : "undo"));
  } else if (key === "Escape" && hand.holding()) {
    hand.release({ refocus: true });
  } else if (target.matches(".card") && ["Enter", " "].includes(key)) {
    select(target, true);
  } else if (key in ARROWS && target.matches(".card, #lesson > section, .target")) {
    step(target, ARROWS[key]);
  } else {
    return;
  }
  event.preventDefault();
});

// Holding Enter down would otherwise pick a lesson up and drop it on the first target.
dock.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());

hand.panel.addEventListener("focusin", (event) => hand.aim(hand.targetOf(event.target), { reveal: true }));
hand.panel.addEventListener("pointerover", (event) => hand.aim(hand.targetOf(event.target)));

// Redrawn in place, so that the arrow keys can run through a list without losing the focus.
document.addEventListener("change", ({ target }) => {
  if (target.form?.id !== "outlook") return;
  const query = new URLSearchParams(new FormData(target.form));
  if (target.closest(".filters")) query.delete("page");
  history.replaceState(null, "", `?${query}`);
  refresh().catch(fail);
});
