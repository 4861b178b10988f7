// Keyboard comfort in a module's page.
"use strict";

/** Puts the caret in the first empty answer field, unless that would scroll past the statement. */
function focusFirstAnswer() {
  // On a touch screen, the keyboard would cover the statement.
  if (document.activeElement !== document.body || matchMedia("(pointer: coarse)").matches) return;
  const field = document.querySelector("#ardoise-module form :is(input:not([type=hidden]), select, textarea)");
  if (!(field instanceof HTMLInputElement) || field.type !== "text" || field.value !== "") return;
  if (field.getBoundingClientRect().bottom < innerHeight) field.focus({ preventScroll: true });
}

/** Ardoise's other pages refuse to be framed, and the page around the frame has its own way back. */
function dropLinksOutOfFrame() {
  if (window.top === window) return;
  for (const link of document.querySelectorAll(".ardoise-bar a.brand, #ardoise-score a")) link.remove();
  document.querySelector(".ardoise-bar:not(:has(*))")?.remove();
}

addEventListener("DOMContentLoaded", () => {
  dropLinksOutOfFrame();
  focusFirstAnswer();
});
