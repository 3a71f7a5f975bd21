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

export const get = (url) => request(url);

export async function post(url, body = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": dock.dataset.csrf };
  return JSON.parse(await request(url, { method: "POST", headers, body: JSON.stringify(body) }));
}

let latest = 0;

// Redraws the page from the server's draft, keeping the focus and the scroll positions.
export async function refresh() {
  const turn = ++latest;
  const page = new DOMParser().parseFromString(await get(location.href), "text/html");
  if (turn !== latest) return;
  if (!page.getElementById("board")) return location.reload();
  const focused = document.activeElement.id;
  const scrollers = [".grid", ".chips"].map((name) => [name, document.querySelector(name)?.scrollLeft]);
  // The list is fetched again when in view; until then its old rows keep the page from jumping.
  const shortfalls = document.getElementById("shortfalls");
  if (shortfalls) page.getElementById("shortfalls")?.replaceChildren(...shortfalls.childNodes);
  for (const old of document.querySelectorAll("[data-refresh]")) {
    const fresh = page.getElementById(old.id);
    old.replaceWith(fresh);
    window.htmx.process(fresh);
  }
  for (const [name, left] of scrollers) document.querySelector(name)?.scrollTo(left ?? 0, 0);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}
