// Saves, one after another, and what the server says of them.

import { post } from "../cells.js";
import { blankRow, body, cellIn, describe, refresh, revert, typedIn } from "./rows.js";

export const dock = document.getElementById("dock");
const notes = document.getElementById("notes");
const REQUIRED = ["id", "students", "meetings"];

let queue = Promise.resolve();

/** Resolves once every save so far has been answered. */
export const settled = () => queue;

function tell(kind, texts, about, actions = {}) {
  if (!texts?.length) return;
  const note = document.getElementById(`note-${kind}`).content.firstElementChild.cloneNode(true);
  for (const text of texts) {
    note.querySelector("ul").appendChild(document.createElement("li")).textContent = text;
  }
  note.about = about;
  note.addEventListener("click", ({ target }) => {
    if (!target.value) return;
    note.remove();
    actions[target.value]?.();
    body().querySelector("[tabindex='0']")?.focus();
  });
  notes.append(note);
}

export function dismiss(about) {
  for (const note of [...notes.children]) if (note.about === about) note.remove();
}

function show(answer, row, sent) {
  const parsed = document.createElement("template");
  parsed.innerHTML = answer.rows;
  for (const fresh of [...parsed.content.children]) {
    const known = row ?? body().querySelector(`[data-key="${fresh.dataset.key}"]`);
    if (known) refresh(known, fresh, sent);
    else blankRow().before(fresh);
    document.querySelector("#results .empty")?.remove();
    document.getElementById("filters").hidden = false;
  }
  document.querySelectorAll(".states b").forEach((count, i) => (count.textContent = answer.counts[i]));
  if (answer.done) document.getElementById("done").innerHTML = answer.done;
}

async function send({ rows, ...fields }, about) {
  dismiss(about);
  const url = dock.dataset.save + location.search;
  const shown = document.querySelector(".sheet").dataset.columns;
  const request = { ...fields, shown, rows: JSON.stringify(rows), since: dock.dataset.since };
  let cause = dock.dataset.silent;
  const answer = (await post(url, request, (given) => (cause = given))) ?? {
    faults: [`${cause} ${dock.dataset.kept}`],
  };
  tell("faults", answer.faults, about);
  tell("news", answer.news, notes);
  return answer;
}

/** Save what has been typed in the row. A new row waits until it has what a class needs. */
export function saveRow(row, revive = false) {
  queue = queue.then(async () => {
    const typed = typedIn(row);
    const cells = Object.keys(typed).map((column) => cellIn(row, column));
    if (!row.dataset.key && !REQUIRED.every((column) => typed[column])) {
      row.querySelector(".state").textContent = cells.length ? dock.dataset.incomplete : "";
      return;
    }
    if (!cells.length) return;
    // After a clash the row holds their value as seen, so only the user's word may replace it.
    const held = cells.filter((cell) => cell.ariaInvalid && !revive && row.dataset.key);
    for (const cell of held) delete typed[cell.dataset.column];
    const sent = cells.filter((cell) => !held.includes(cell));
    if (!sent.length) return;

    const answer = await send({ rows: [describe(row, typed)], revive }, sent[0]);
    const refused = answer.faults.length || answer.clashes.length;
    for (const cell of sent.filter((c) => c.dataset.typed === typed[c.dataset.column])) {
      if (!refused) revert(cell);
      else if (row.dataset.key || cell.dataset.column === answer.column) cell.ariaInvalid = true;
    }
    if (!refused) sent.forEach(dismiss);
    if (answer.rows) show(answer, row, typed);
    tell("clashes", answer.clashes, sent[0], {
      mine: () => saveRow(row, true),
      theirs: () => (answer.rows.trim() ? sent.forEach(revert) : row.remove()),
    });
  });
}

/** Save several rows as one change. `request()` gives its fields when its turn comes. */
export function saveBlock(request, revive = false) {
  queue = queue.then(async () => {
    const answer = await send({ ...request(), revive }, dock);
    if (answer.rows) show(answer);
    // A field that has just come into use needs its column.
    if (answer.widened) document.getElementById("filters").requestSubmit();
    tell("clashes", answer.clashes, dock, { mine: () => saveBlock(request, true) });
  });
}
