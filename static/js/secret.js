// Copies a link or token that is shown only once.

for (const box of document.querySelectorAll(".secret")) {
  const field = box.querySelector("input");
  const button = box.querySelector("button");
  field.addEventListener("focus", () => field.select());
  button.addEventListener("click", () => {
    field.select();
    // Where the browser refuses, the text is at least selected.
    navigator.clipboard.writeText(field.value).then(
      () => (button.querySelector("span").textContent = button.dataset.copied),
      () => field.focus(),
    );
  });
}
