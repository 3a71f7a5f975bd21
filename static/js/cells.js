// What tables with a moving focus share.

const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

const within = (items, index, first = 0) => items[Math.max(first, Math.min(items.length - 1, index))];

/** The body cell that a key leads to, not left of column `first`; nothing for any other key. */
export function neighbour(cell, key, first = 0) {
  if (!STEPS[key]) return null;
  const [down, across] = STEPS[key];
  const row = cell.parentElement;
  const target = within(row.parentElement.rows, row.sectionRowIndex + down);
  return within(target.cells, cell.cellIndex + across, first);
}

/** Make the element its table's only tab stop. */
export function rove(element) {
  for (const old of element.closest("table").querySelectorAll("[tabindex='0']")) old.tabIndex = -1;
  element.tabIndex = 0;
  return element;
}

/** The server's JSON answer, or null if there was none. `refused` is told a cause that it gives. */
export async function post(url, fields, refused = () => {}) {
  const headers = { Accept: "application/json", ...JSON.parse(document.body.getAttribute("hx-headers")) };
  try {
    const response = await fetch(url, { method: "POST", headers, body: new URLSearchParams(fields) });
    const answer = await response.json();
    if (response.ok) return answer;
    refused(answer.errors[0].cause);
  } catch {
    // No answer, or a page such as the one for signing in.
  }
  return null;
}
