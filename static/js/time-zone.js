// Offers the browser's time zone to a term that has none yet.
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const select = document.querySelector("[data-offer-zone] select[name=timezone]");
if (select && !select.value && [...select.options].some((option) => option.value === zone)) {
  select.value = zone;
}
