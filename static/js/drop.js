// Files that are chosen or dropped are sent at once. A page with one place for them takes them anywhere.

const zones = [...document.querySelectorAll(".drop")];
const zoneAt = (target) => target.closest?.(".drop") ?? (zones.length === 1 ? zones[0] : null);
const light = (lit) => zones.forEach((zone) => zone.classList.toggle("over", zone === lit));

function send(zone) {
  if (!zone.elements.files.files.length || zone.ariaBusy) return;
  zone.ariaBusy = true;
  zone.requestSubmit();
}

document.addEventListener("change", ({ target }) => zones.includes(target.form) && send(target.form));

document.addEventListener("dragover", (event) => {
  // Left alone, the browser would open a file that misses its place.
  event.preventDefault();
  const zone = zoneAt(event.target);
  event.dataTransfer.dropEffect = zone ? "copy" : "none";
  light(zone);
});

document.addEventListener("dragleave", () => light(null));

document.addEventListener("drop", (event) => {
  event.preventDefault();
  light(null);
  const zone = zoneAt(event.target);
  if (!zone) return;
  zone.elements.files.files = event.dataTransfer.files;
  send(zone);
});

// Going back may show the page as it was left.
addEventListener("pageshow", ({ persisted }) => {
  for (const zone of persisted ? zones : []) zone.ariaBusy = null;
});

// It also brings back the chosen files, and choosing the same again would be no change.
document.addEventListener("click", ({ target }) => zones.includes(target.form) && target.type === "file" && target.form.reset());
