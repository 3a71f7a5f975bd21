// The Copy button beside an address.

for (const box of document.querySelectorAll(".address")) {
  const [field, button] = box.children;
  field.addEventListener("focus", () => field.select());
  button.addEventListener("click", async () => {
    field.select();
    // Without HTTPS there is no clipboard object.
    if (navigator.clipboard) await navigator.clipboard.writeText(field.value);
    else document.execCommand("copy");
    button.lastElementChild.textContent = button.dataset.copied;
  });
}
