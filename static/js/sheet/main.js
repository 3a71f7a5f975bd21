// The table of classes as a spreadsheet: keys, pointer, clipboard and selection.

import { neighbour, rove } from "../cells.js";
import { painted } from "../week.js";
import { close, editor, enter, open, tip } from "./editor.js";
import { blankRow, body, cellIn, cellsOf, current, describe, revert, unsaved } from "./rows.js";
import { dismiss, dock, saveBlock, saveRow, settled } from "./saving.js";
import { choose, selected, showSelection } from "./selection.js";

const cellAt = (target) => target.closest?.(".sheet tbody :is(td, th)");

// Enter returns to the column where a run of Tabs began.
let home = null;
// After Escape, Tab leaves the table.
let released = false;

const go = (cell) => rove(cell).focus();

function tabbed(cell, backwards) {
  const cells = [...body().querySelectorAll("[data-column]")];
  home ??= cell.cellIndex;
  if (!cell.dataset.column) return neighbour(cell, backwards ? "ArrowLeft" : "ArrowRight");
  return cells[cells.indexOf(cell) + (backwards ? -1 : 1)] ?? cell;
}

function entered(cell, backwards) {
  const next = neighbour(cell, backwards ? "ArrowUp" : "ArrowDown");
  const column = home ?? cell.cellIndex;
  home = null;
  return next.parentElement.cells[column];
}

async function keyInEditor(event) {
  const { key, shiftKey, altKey } = event;
  const inWeek = tip.contains(event.target);
  const arrow = editor.replacing ? /^Arrow/ : /^Arrow(Up|Down)/;
  if (event.isComposing) return;
  if (altKey && key === "ArrowDown") {
    tip.querySelector("[tabindex='0']")?.focus();
  } else if (key === "Escape") {
    close(false);
  } else if (key === "Enter" || key === "Tab") {
    event.preventDefault();
    if (inWeek) await painted();
    if (editor) go((key === "Tab" ? tabbed : entered)(close(true), shiftKey));
  } else if (!inWeek && arrow.test(key) && !shiftKey) {
    home = null;
    go(neighbour(close(true), key));
  } else {
    return;
  }
  event.preventDefault();
}

function keyInCell(event, cell) {
  const { key, shiftKey } = event;
  const row = cell.parentElement;
  const command = (event.ctrlKey || event.metaKey) && !event.altKey;
  const next = neighbour(cell, key);
  const leaving = released && key === "Tab";
  if (key !== "Shift") released = key === "Escape";
  if (leaving) return;
  if (command) {
    if (key !== "z") return;
    settled().then(() => document.querySelector("#done form")?.requestSubmit());
  } else if (next) {
    home = null;
    if (shiftKey && next.parentElement !== row) choose(row, next.parentElement, true);
    go(next);
  } else if (key === "Tab") {
    go(tabbed(cell, shiftKey));
  } else if (key === " ") {
    row.querySelector(".pick input")?.click();
  } else if (!cell.dataset.column) {
    if (key !== "Enter") return;
    cell.querySelector("a, input")?.click();
  } else if (key === "Enter" || key === "F2") {
    open(cell, false);
  } else if (key === "Escape") {
    dismiss(cell);
    revert(cell);
    saveRow(row);
  } else if (key === "Delete" || key === "Backspace") {
    enter(cell, "");
  } else {
    // The key goes on into the new input, so accents and other composed letters work.
    if (key.length === 1 || key === "Dead" || key === "Process") open(cell, true);
    return;
  }
  event.preventDefault();
}

document.addEventListener("keydown", (event) => {
  const cell = cellAt(event.target);
  if (editor && (cell || tip.contains(event.target))) keyInEditor(event);
  else if (cell) keyInCell(event, cell);
});

async function leaveEditor() {
  const { input } = editor;
  await painted();
  if (editor?.input === input) close(true);
}

document.addEventListener("focusin", ({ target }) => {
  if (editor && target !== editor.input && !tip.contains(target)) leaveEditor();
});

document.addEventListener("mousedown", (event) => {
  const cell = cellAt(event.target);
  if (tip.contains(event.target)) {
    if (!event.target.dataset.cell) event.preventDefault();
    return;
  }
  if (editor && cell === editor.cell) return;
  if (editor) leaveEditor();
  home = null;
  if (cell) rove(cell);
});

document.addEventListener("dblclick", ({ target }) => {
  const cell = cellAt(target);
  if (cell?.dataset.column && !editor) open(cell, false);
});

document.addEventListener("paste", (event) => {
  const cell = cellAt(document.activeElement);
  const text = event.clipboardData.getData("text/plain");
  if (!cell || (editor && !/[\t\n]/.test(text.trim()))) return;
  event.preventDefault();
  if (editor) close(false);
  const row = cell.parentElement;
  const column = cell.dataset.column ?? "id";
  if (!row.dataset.key && !/[\t\n]/.test(text.trim())) return enter(cellIn(row, column), text.trim());
  saveBlock(() => {
    const below = [...body().rows].slice(row.sectionRowIndex).filter((each) => each.dataset.key);
    return { text, column, rows: below.map((each) => describe(each)) };
  });
});

function copied(cell) {
  // The apostrophe keeps a spreadsheet from running the text as a formula.
  const text = current(cell).replace(/^[=+@-]/, "'$&");
  return text.startsWith('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

document.addEventListener("copy", (event) => {
  const cell = cellAt(document.activeElement);
  if (!cell || editor || !getSelection().isCollapsed) return;
  const lines = selected().length ? selected().map(cellsOf) : [[cell]];
  event.clipboardData.setData("text/plain", lines.map((line) => line.map(copied).join("\t")).join("\n"));
  event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("#add-row, #add-row *")) open(rove(cellIn(blankRow(), "id")), false);
});

function start() {
  blankRow();
  rove(cellIn(body().rows[0], "id"));
  showSelection();
}

document.addEventListener("htmx:confirm", (event) => {
  event.preventDefault();
  settled().then(() => (!unsaved() || confirm(dock.dataset.unsaved)) && event.detail.issueRequest(true));
});

document.addEventListener("htmx:afterSwap", start);

addEventListener("beforeunload", (event) => unsaved() && event.preventDefault());

start();
