// A card's boxes follow each other, and its count follows them. The forms also work without this.
(() => {
  const PAUSE = 200; // milliseconds
  const timers = new WeakMap();
  const boxes = (within, kind) => [...within.querySelectorAll(`[data-kind=${kind}]`)];

  function follow(box) {
    const name = box.closest("[data-name]");
    const places = boxes(name, "place");
    if (!places.length) return;
    const own = (each) =>
      each.dataset.kind === "form"
        ? places.filter((place) => place.closest("li").dataset.form === each.value)
        : boxes(each.closest(".company"), "place");
    if (box.dataset.kind !== "place") for (const place of own(box)) place.checked = box.checked;
    for (const each of [...boxes(name, "form"), ...boxes(name, "group")]) {
      const ticks = own(each).map((place) => place.checked);
      each.checked = ticks.includes(true);
      each.indeterminate = each.checked && ticks.includes(false);
    }
  }

  async function count(form, shown, timer) {
    const body = new URLSearchParams(new FormData(form, form.querySelector("[name=accept]")));
    let said = "The server did not answer.";
    try {
      const response = await fetch("/names/count", { method: "POST", body });
      said = await response.text();
      if (!response.ok) {
        said = new DOMParser().parseFromString(said, "text/html").getElementById("problem")?.textContent ?? said;
      }
    } catch {} // it says so already
    if (timers.get(form) !== timer) return; // a later change has overtaken it
    shown.textContent = said;
    shown.removeAttribute("aria-busy");
  }

  function recount(form) {
    const shown = form.querySelector(".changes");
    shown.setAttribute("aria-busy", "true");
    clearTimeout(timers.get(form));
    const timer = setTimeout(() => count(form, shown, timer), PAUSE);
    timers.set(form, timer);
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.form?.matches("[data-card]")) return;
    if (target.dataset.kind) follow(target);
    recount(target.form);
  });

  // Coming back from a transcript, the browser restores what was ticked and typed. A person may
  // also have typed before this script arrived.
  addEventListener("pageshow", () => {
    const differs = (each) => each.checked !== each.defaultChecked || each.value !== each.defaultValue;
    for (const form of document.querySelectorAll("[data-card]")) {
      if ([...form.querySelectorAll("input")].some(differs)) recount(form);
    }
  });
})();
