// Comforts only: every page works without this file.

// Keep the part of a page that shows work under way up to date.
async function watch(live) {
  while (live.dataset.from) {
    await new Promise((wake) => setTimeout(wake, 500));
    const text = await fetch(live.dataset.from).then((answer) => answer.text(), () => null);
    if (text === null) continue; // the server may be restarting
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("live");
    if (!fresh) return location.replace(live.dataset.from);
    if (fresh.innerHTML !== live.innerHTML) live.replaceChildren(...fresh.childNodes);
    live.dataset.from = fresh.dataset.from ?? "";
  }
}
document.querySelectorAll("#live").forEach(watch);

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  const checkSize = () => {
    const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(size > input.dataset.limit ? "These files are over the limit." : "");
  };
  input.addEventListener("change", checkSize);
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    checkSize();
    if (!("wait" in zone.dataset)) input.form.requestSubmit(); // else there is more to fill in
  });
}

for (const input of document.querySelectorAll("input[name=author]")) {
  input.value ||= localStorage.author ?? "";
  input.addEventListener("change", () => (localStorage.author = input.value));
}
