// Changes go one at a time, and the grid shows only what the server has stored.

import { dock, post, Refusal, refresh, say } from "./server.js";

let queue = Promise.resolve();
let pending = 0;

// Resolves to whether the change was saved, once the grid is up to date.
export function save(url, body) {
  pending += 1;
  document.body.classList.add("saving");
  const saved = queue.then(() => attempt(url, body));
  queue = saved.catch(reportError).then(() => {
    pending -= 1;
    document.body.classList.toggle("saving", pending > 0);
  });
  return saved;
}

export const saving = () => pending > 0;
export const settled = () => queue;

async function attempt(url, body) {
  say(dock.dataset.saving, { lasting: true });
  let text;
  try {
    ({ text } = await post(url, body));
  } catch (error) {
    await fail(error, dock.dataset.notSaved);
    return false;
  }
  try {
    await refresh();
    say(text);
  } catch {
    say(`${text} ${dock.dataset.outdated}`, { failed: true });
  }
  return true;
}

// Puts the card back and says why. The usual cause is a grid that is out of date.
export async function fail(error, preface = "") {
  if (!(error instanceof Refusal)) throw error;
  for (const ghost of document.querySelectorAll(".ghost.pending")) ghost.remove();
  for (const card of document.querySelectorAll(".leaving")) card.classList.remove("leaving");
  say(`${preface} ${error.message}`.trim(), { failed: true });
  // If this fails too, the message above already says why.
  await refresh().catch(() => {});
}
