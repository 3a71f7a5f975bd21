// Once a choice is edited the preview is out of date, so "Import" gives way to "Update".

document.querySelector("#preview")?.addEventListener("input", (event) => {
  if ("onConfirm" in event.target.dataset) return;
  for (const button of document.querySelectorAll("[data-when]")) {
    button.hidden = button.dataset.when !== "edited";
  }
});
