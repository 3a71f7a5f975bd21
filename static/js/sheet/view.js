// How the table is shown, for readers too: its order, its columns and its download.

const filters = document.getElementById("filters");
const menu = document.getElementById("columns");
const { cookie } = menu.dataset;
const YEAR = 365 * 24 * 3600;

document.addEventListener("click", ({ target }) => {
  const button = target.closest(".sheet [data-sort]");
  if (!button) return;
  filters.elements.sort.value = button.dataset.sort;
  filters.requestSubmit();
});

menu.addEventListener("change", ({ target: { value, checked } }) => {
  const stored = document.cookie.split("; ").find((each) => each.startsWith(`${cookie}=`)) ?? "";
  const others = stored.slice(cookie.length + 1).split(".").filter((each) => each && each.replace("-", "") !== value);
  const choice = [...others, checked ? value : `-${value}`].join(".");
  document.cookie = `${cookie}=${choice}; path=${location.pathname}; max-age=${YEAR}; samesite=lax`;
  filters.requestSubmit();
});

document.addEventListener("htmx:afterSwap", (event) => {
  history.replaceState(null, "", event.detail.xhr.responseURL);
  document.getElementById("download").search = location.search;
  // A field that has just come into use has a column that nobody ticked.
  if (!document.querySelector(".sheet")) return;
  for (const box of menu.querySelectorAll("input")) box.checked = Boolean(document.querySelector(`.sheet .of-${box.value}`));
});
