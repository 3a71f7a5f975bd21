// What cannot wait for the other scripts, which run only after the page is drawn and can be used.

{
  const SLOW_MS = 500;
  const { classList } = document.documentElement;
  classList.add("loading");
  // Not at once: a change of cursor restyles every element of the page.
  const timer = setTimeout(() => classList.add("slow"), SLOW_MS);
  addEventListener("DOMContentLoaded", () => {
    clearTimeout(timer);
    classList.remove("loading", "slow");
  });
}

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// Whatever is typed or chosen until then is announced again, once they are listening.
for (const type of ["input", "change"]) {
  const fields = new Set();
  const note = ({ target }) => fields.add(target);
  addEventListener(type, note);
  // On the window, to come after htmx's listener on the document.
  addEventListener("DOMContentLoaded", () => {
    removeEventListener(type, note);
    for (const field of fields) field.dispatchEvent(new Event(type, { bubbles: true }));
  });
}
