// Runs in the browser, on the explainer's page. The page works without it.
/* global document, FormData, window */
const form = document.querySelector("form");
const { patterns } = form.elements;

/** The server refuses a longer URL, with a page that no longer has the text. */
const MAX_URL_BYTES = 64 * 1024;

// After Back, a browser may show the page as it was left: the next table above this verdict.
window.addEventListener("pageshow", ({ persisted }) => persisted && form.reset());

form.addEventListener("input", () => {
  // A form sends each line break as two characters.
  const query = new URLSearchParams(new FormData(form)).toString().replaceAll("%0A", "%0D%0A");
  const fits = `/explain?${query}`.length <= MAX_URL_BYTES;
  const advice = "Paste only the routes, or use the explain command, which takes 1 MiB.";
  patterns.setCustomValidity(fits ? "" : `This page takes what fits a URL of 64 KiB. ${advice}`);
});
