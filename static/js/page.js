// What every page does: close menus, and show times in the reader's zone.

const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

const STYLE = { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" };
// Slow to make, and most pages show no time.
let moment;

function localise(root) {
  for (const time of root.querySelectorAll("time[datetime*='T']")) {
    moment ??= new Intl.DateTimeFormat(document.documentElement.lang, STYLE);
    time.textContent = moment.format(new Date(time.dateTime));
  }
}

localise(document);
document.addEventListener("htmx:load", (event) => localise(event.target));

// Polling goes on while the page reloads, and each further reload would cancel the one before.
let reloading = false;
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
  if (reloading) event.preventDefault();
  reloading = true;
});
