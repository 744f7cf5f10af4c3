// Every page works without this. It fetches the slow parts, follows a run, stops files that are too large
// before they are sent, and keeps a form from being sent twice.

/** @param {HTMLElement} place */
async function load(place) {
  try {
    const response = await fetch(place.dataset.part, { headers: { "X-Matchday-Part": "yes" } });
    if (response.redirected || response.status === 401) {
      return location.reload(); // the sign-in has ended
    }
    const part = await response.text();
    if (part !== place.lastPart) {
      place.innerHTML = place.lastPart = part;
    }
  } catch {
    // The console is out of reach. What is there stays, with its link.
  }
  if (place.querySelector("[data-ended]")) {
    location.replace(place.querySelector("a").href);
  } else if ("live" in place.dataset) {
    setTimeout(load, 1000, place);
  }
}
document.querySelectorAll("[data-part]").forEach(load);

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
