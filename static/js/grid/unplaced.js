// Only the list under the grid needs htmx, which is slow to start on a page of so many cards.

// Started any earlier, htmx would wait for a DOMContentLoaded that has passed.
const loaded = new Promise((resolve) => addEventListener("load", resolve));
const script = document.createElement("script");

const observer = new IntersectionObserver(async (entries) => {
  const list = entries.find((entry) => entry.isIntersecting)?.target;
  await loaded;
  if (!list || window.htmx || script.isConnected) return;
  script.src = list.dataset.needs;
  document.head.append(script);
});

function watch() {
  observer.disconnect();
  const list = document.getElementById("shortfalls");
  if (list) observer.observe(list);
}

document.addEventListener("redrawn", watch);
watch();
