// Others' changes appear by themselves, but never under a pressed button or an open list.

import { saving } from "./saving.js";
import { Refusal, refresh, refreshing } from "./server.js";

const EVERY_MS = 3_000;
const LONGEST_MS = 60_000;

let pressed = false;
addEventListener("pointerdown", ({ target }) => (pressed = !target.closest("select")), true);
for (const type of ["pointerup", "pointercancel", "contextmenu", "blur"]) addEventListener(type, () => (pressed = false));

const welcome = () => !document.hidden && !pressed && !saving() && !document.querySelector(":popover-open");

async function watch(pause) {
  try {
    if (welcome() && !refreshing()) await refresh(welcome);
    pause = EVERY_MS;
  } catch (error) {
    if (!(error instanceof Refusal)) reportError(error);
    // The person hears of it if they act. Until then, a server in trouble is asked less often.
    pause = Math.min(2 * pause, LONGEST_MS);
  }
  setTimeout(watch, pause, pause);
}

setTimeout(watch, EVERY_MS, EVERY_MS);
