// Comforts for the pages of a class. Every page works without them.
"use strict";

for (const button of document.querySelectorAll("button[data-print]")) {
  button.removeAttribute("hidden");
  button.addEventListener("click", () => print());
}

/**
 * Keeps a part of the page up to date while a box is ticked.
 * @param {HTMLInputElement} box
 */
function keepFresh(box) {
  const PERIOD_MS = 5000;
  const id = box.dataset.refreshes ?? "";
  const refresh = async () => {
    const part = document.getElementById(id);
    // Replacing the link that has the focus would lose a keyboard user's place.
    if (!part || !box.checked || document.hidden || part.contains(document.activeElement)) return;
    const page = await (await fetch(location.href)).text();
    const fresh = new DOMParser().parseFromString(page, "text/html").getElementById(id);
    if (fresh && !fresh.isEqualNode(part)) part.replaceWith(fresh);
  };
  // After a failure, the next turn tries again.
  const wait = () => setTimeout(() => refresh().then(wait, wait), PERIOD_MS);
  box.closest("[hidden]")?.removeAttribute("hidden");
  wait();
}

for (const box of document.querySelectorAll("[data-refreshes]")) {
  if (box instanceof HTMLInputElement) keepFresh(box);
}

/**
 * Moves a job's bar, and loads the page again once the job has ended.
 * @param {HTMLProgressElement} bar
 */
function followJob(bar) {
  const PERIOD_MS = 1000;
  const look = async () => {
    const { status, done, total } = await (await fetch(bar.dataset.follows ?? "")).json();
    if (status !== "waiting") return location.reload();
    if (total > 0) [bar.max, bar.value] = [total, done];
    wait();
  };
  const wait = () => setTimeout(() => look().catch(wait), PERIOD_MS);
  wait();
}

for (const bar of document.querySelectorAll("[data-follows]")) {
  if (bar instanceof HTMLProgressElement) followJob(bar);
}
