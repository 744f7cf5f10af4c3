// Every page works without this script. It fetches fragments, shows the print buttons, refuses files that are too
// large before they are sent, and keeps a form from being sent twice.

const pollMilliseconds = 1000;

/**
 * Fills a placeholder with the fragment at its data-fragment URL. A placeholder with data-live is fetched again and
 * again, until the fragment has a data-ended element; the browser then follows the fragment's link.
 * @param {HTMLElement} place
 */
async function load(place) {
  try {
    const response = await fetch(place.dataset.fragment, { headers: { "X-Matchday-Fragment": "yes" } });
    if (response.redirected || response.status === 401) {
      return location.reload(); // the sign-in has ended
    }
    const fragment = await response.text();
    if (fragment !== place.lastFragment) {
      place.innerHTML = place.lastFragment = fragment;
    }
  } catch {
    // The console cannot be reached, so the placeholder keeps its present content.
  }
  if (place.querySelector("[data-ended]")) {
    location.replace(place.querySelector("a").href);
  } else if ("live" in place.dataset) {
    setTimeout(load, pollMilliseconds, place);
  }
}
document.querySelectorAll("[data-fragment]").forEach(load);

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

for (const chooser of document.querySelectorAll("[data-most-bytes]")) {
  chooser.addEventListener("change", () => {
    const bytes = [...chooser.files].reduce((sum, file) => sum + file.size, 0);
    chooser.setCustomValidity(bytes > Number(chooser.dataset.mostBytes) ? chooser.dataset.tooLarge : "");
    chooser.reportValidity();
  });
}

const sent = "aria-busy";
for (const form of document.querySelectorAll("form[method=post]")) {
  form.addEventListener("submit", (event) => {
    if (form.hasAttribute(sent)) {
      event.preventDefault();
    }
    form.setAttribute(sent, "true");
  });
  addEventListener("pageshow", () => form.removeAttribute(sent));
}
