// The input that opens in a cell, and the tip beside it.

import { post, rove } from "../cells.js";
import { draw } from "../week.js";
import { blankRow, current, describe, remember, revert, saved, type, typedIn } from "./rows.js";
import { dismiss, dock, saveRow } from "./saving.js";

export const tip = document.getElementById("tip");
const text = document.getElementById("tip-text");
const week = tip.querySelector(".week");

/** The open editor, or null. `replacing` is whether it opened by typing over the cell. */
export let editor = null;
let timer;

function place() {
  if (!editor) return;
  tip.hidden = week.hidden && !text.textContent;
  const cell = editor.cell.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height } = tip;
  const fits = (start, size, most) => Math.max(4, Math.min(start, most - size - 4));
  // Beside the cell when it is too tall to go below.
  const below = cell.bottom + height + 8 < innerHeight;
  tip.style.left = `${fits(below ? cell.left : cell.right + 4, width, innerWidth)}px`;
  tip.style.top = `${fits(cell.bottom + 4, height, innerHeight)}px`;
}

async function check() {
  if (!editor) return;
  const { cell, input } = editor;
  const [row, column, value] = [cell.parentElement, cell.dataset.column, input.value];
  const rows = JSON.stringify([describe(row, { ...typedIn(row), [column]: value })]);
  const answer = await post(dock.dataset.check, { rows, column, since: 0 });
  if (!answer || editor?.input !== input || input.value !== value) return;
  text.textContent = answer.fault || [answer.hint, answer.warning].filter(Boolean).join("\n");
  text.classList.toggle("bad", Boolean(answer.fault || answer.warning));
  place();
}

function checkSoon() {
  clearTimeout(timer);
  timer = setTimeout(check, 200);
}

/** From the first edit on, the columns keep their widths instead of following what is typed. */
function steady(table) {
  if (table.style.tableLayout) return;
  const headings = [...table.tHead.rows[0].cells];
  const widths = headings.map((heading) => heading.getBoundingClientRect().width);
  headings.forEach((heading, index) => (heading.style.width = `${Math.floor(widths[index])}px`));
  table.style.tableLayout = "fixed";
}

export function open(cell, replacing) {
  steady(cell.closest("table"));
  const input = document.createElement("input");
  const heading = cell.closest("table").tHead.rows[0].cells[cell.cellIndex];
  Object.assign(input, { id: "cell", autocomplete: "off", ariaLabel: heading.textContent });
  input.setAttribute("aria-describedby", text.id);
  input.value = replacing ? "" : current(cell);
  input.addEventListener("input", checkSoon);
  remember(cell);
  cell.append(input);
  editor = { cell, input, replacing };
  input.focus();
  text.textContent = week.nextElementSibling.textContent = "";
  week.hidden = cell.dataset.column !== "meetings";
  if (!week.hidden) draw();
  place();
  checkSoon();
}

export function enter(cell, value) {
  const row = cell.parentElement;
  dismiss(cell);
  remember(cell);
  // While an earlier text is on its way, going back to the saved one is a change too.
  const onItsWay = row.dataset.key && "typed" in cell.dataset && !cell.ariaInvalid;
  if (value.trim() === saved(cell) && !onItsWay) revert(cell);
  else type(cell, value);
  blankRow();
  saveRow(row);
}

/** Close the editor, saving its text if `keep`. Returns its cell. */
export function close(keep) {
  const { cell, input } = editor;
  editor = null;
  tip.hidden = true;
  if (cell.contains(document.activeElement) || tip.contains(document.activeElement)) rove(cell).focus();
  input.remove();
  if (keep) enter(cell, input.value);
  else if (!("typed" in cell.dataset)) revert(cell);
  return cell;
}

document.addEventListener("scroll", place, true);
