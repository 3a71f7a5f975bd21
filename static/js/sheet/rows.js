// The table's rows. A cell's `data-value` is what the server has; `data-typed` is not saved yet.

export const body = () => document.querySelector(".sheet tbody");
export const cellsOf = (row) => [...row.querySelectorAll("[data-column]")];
export const cellIn = (row, column) => row.querySelector(`[data-column="${column}"]`);
export const saved = (cell) => cell.dataset.value ?? cell.textContent;
export const current = (cell) => cell.dataset.typed ?? saved(cell);
export const unsaved = () => Boolean(document.querySelector(".sheet [data-typed]"));

const byColumn = (cells, read) => Object.fromEntries(cells.map((c) => [c.dataset.column, read(c)]));

export const typedIn = (row) => byColumn([...row.querySelectorAll("[data-typed]")], current);

/** The row as the server reads it. */
export function describe(row, typed = {}) {
  return { key: Number(row.dataset.key) || null, typed, seen: byColumn(cellsOf(row), saved) };
}

/** Keep what the server said apart from what the cell is about to show. */
export function remember(cell) {
  cell.dataset.value ??= cell.textContent;
  cell.dataset.shown ??= cell.textContent;
}

export function type(cell, text) {
  remember(cell);
  cell.dataset.typed = cell.textContent = text;
  cell.ariaInvalid = null;
}

export function revert(cell) {
  remember(cell);
  delete cell.dataset.typed;
  cell.ariaInvalid = null;
  if (!cell.firstElementChild) cell.textContent = cell.dataset.shown;
}

/** There is always an empty last row to type or paste in. */
export function blankRow() {
  const last = body().lastElementChild;
  if (last && !last.dataset.key && !last.querySelector("[data-typed]")) return last;
  const row = document.getElementById("new-row").content.firstElementChild.cloneNode(true);
  return body().appendChild(row);
}

/**
 * Bring a row up to date in place, so that focus and typing go on. A cell still being changed keeps
 * the value that its user saw, unless it is among those `sent`, so that a clash is noticed.
 */
export function refresh(row, fresh, sent = {}) {
  const isNew = !row.dataset.key;
  row.dataset.key = fresh.dataset.key;
  [...row.cells].forEach((cell, index) => {
    const source = fresh.cells[index];
    const column = cell.dataset.column;
    if (!column) {
      if (isNew || cell.matches(".state, .room")) cell.replaceChildren(...source.childNodes);
      return;
    }
    const busy = cell.firstElementChild || "typed" in cell.dataset;
    if (busy && !isNew && !(column in sent)) return;
    Object.assign(cell.dataset, { value: saved(source), shown: source.textContent });
    if (!("typed" in cell.dataset)) revert(cell);
  });
}
