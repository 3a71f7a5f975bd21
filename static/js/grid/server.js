// Talking to the server, and telling the reader how it went.

export const dock = document.getElementById("dock");

// A failure whose message is for the reader.
export class Refusal extends Error {}

const PATIENCE_MS = 20_000;
const SHOWN_MS = 8_000;
let fading;

export function say(text = "", { failed = false, lasting = failed } = {}) {
  document.getElementById("status").textContent = failed ? "" : text;
  document.getElementById("alert").textContent = failed ? text : "";
  clearTimeout(fading);
  if (text && !lasting) fading = setTimeout(say, SHOWN_MS);
}

async function request(url, options = {}) {
  let response, text;
  try {
    // Whatever else is asked for, a refusal should come as JSON.
    const headers = { Accept: "application/json, */*;q=0.5", ...options.headers };
    response = await fetch(url, { ...options, headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    text = await response.text();
  } catch {
    throw new Refusal(dock.dataset.offline);
  }
  // A redirect means the sign-in page: the session has ended.
  if (response.ok && !response.redirected) return text;
  const explained = response.headers.get("Content-Type")?.includes("json");
  const causes = explained && JSON.parse(text).errors?.map((error) => error.cause).join(" ");
  throw new Refusal(causes || dock.dataset.broken);
}

export const get = (url, headers) => request(url, { headers });

export async function post(url, body = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": dock.dataset.csrf };
  return JSON.parse(await request(url, { method: "POST", headers, body: JSON.stringify(body) }));
}

const board = document.getElementById("board");
let latest = 0;
let underWay = 0;

export const refreshing = () => underWay > 0;

// Redraws the page from the server's draft. Given `welcome`, it only catches up with others' work:
// it draws nothing unless there is some, nor if `welcome()` is false when that arrives.
export async function refresh(welcome) {
  const turn = ++latest;
  underWay += 1;
  const asked = get(location.href, welcome && { "Ensala-Seen": board.dataset.stamp });
  const html = await asked.finally(() => (underWay -= 1));
  if (!html || turn !== latest || (welcome && !welcome())) return;
  const page = new DOMParser().parseFromString(html, "text/html");
  if (!page.getElementById("board")) return location.reload();
  const { week, stamp, news } = page.getElementById("board").dataset;
  Object.assign(board.dataset, { week, stamp });
  redraw(page, Boolean(welcome));
  document.dispatchEvent(new CustomEvent("redrawn", { detail: { unasked: Boolean(welcome) } }));
  if (news && !document.getElementById("alert").textContent) say(news);
}

// Keeps the focus, open menus and the scroll positions.
function redraw(page, unasked) {
  const focused = document.activeElement;
  const again = selectorOf(focused);
  const scrollers = [".grid", ".chips"].map((name) => [name, document.querySelector(name)?.scrollLeft]);
  for (const { id } of document.querySelectorAll("details[id][open]")) page.getElementById(id)?.toggleAttribute("open", true);
  // The list is fetched again when in view; until then its old rows keep the page from jumping.
  const shortfalls = document.getElementById("shortfalls");
  if (shortfalls) page.getElementById("shortfalls")?.replaceChildren(...shortfalls.childNodes);
  for (const old of document.querySelectorAll("[data-refresh]")) {
    const fresh = page.getElementById(old.id);
    if (!fresh || (unasked && focused.matches("input, select") && old.contains(focused))) continue;
    old.replaceWith(fresh);
    window.htmx?.process(fresh);
  }
  for (const [name, left] of scrollers) document.querySelector(name)?.scrollTo(left ?? 0, 0);
  if (!again || document.activeElement === focused) return;
  // A lesson that has gone to another meeting, or off the grid, is still its class's.
  const sibling = focused.dataset.class && document.querySelector(`[data-class="${focused.dataset.class}"]`);
  (document.querySelector(again) ?? sibling)?.focus({ preventScroll: true });
}

function selectorOf(element) {
  if (element.id) return `#${CSS.escape(element.id)}`;
  const part = element.closest("[data-refresh]");
  const names = ["data-class", "data-meeting", "href", "role"].filter((name) => element.hasAttribute(name));
  const own = names.map((name) => `[${name}="${CSS.escape(element.getAttribute(name))}"]`).join("");
  return part && `#${part.id} ${element.localName}${own}`;
}
