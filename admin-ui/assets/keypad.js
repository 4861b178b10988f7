// The signs that a phone's keyboard hides, in a bar above that keyboard.
"use strict";

{
  const MOST_VARIABLES = 4;

  /**
   * The letters that the page's formulas show. They are not read from the expected answer, which they would give away.
   * @param {HTMLInputElement | HTMLTextAreaElement} field
   */
  function variablesOf(field) {
    const isCalled = (/** @type {Element} */ name) => /^[\u2061′']*\(/.test(name.nextElementSibling?.textContent ?? "");
    const names = [...(field.form?.querySelectorAll("mi") ?? [])].filter((name) => !name.closest("#oef-preview"));
    const letters = names.filter((name) => !isCalled(name)).map((name) => name.textContent?.normalize("NFKC") ?? "");
    const found = [...new Set(letters.filter((letter) => /^[a-z]$/.test(letter)))];
    return found.length > 0 ? found.slice(0, MOST_VARIABLES) : ["x"];
  }

  /**
   * Types a key. The selection, or else the caret, goes between its two halves.
   * @param {HTMLInputElement | HTMLTextAreaElement} field
   * @param {DOMStringMap} key
   */
  function type(field, { before = "", after = "" }) {
    const [start, end] = [field.selectionStart ?? 0, field.selectionEnd ?? 0];
    const kept = after ? field.value.slice(start, end) : "";
    field.setRangeText(before + kept + after, start, end, "end");
    if (after && !kept) field.setSelectionRange(start + before.length, start + before.length);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @param {HTMLElement} pad */
  function setUp(pad) {
    /** @type {HTMLInputElement | HTMLTextAreaElement | undefined} */
    let field;
    const dock = () => {
      const covered = visualViewport ? innerHeight - visualViewport.height - visualViewport.offsetTop : 0;
      pad.style.bottom = `${Math.max(0, covered)}px`;
      const hidden = (field?.getBoundingClientRect().bottom ?? 0) + 8 - pad.getBoundingClientRect().top;
      return pad.hidden ? 0 : hidden;
    };
    const reveal = () => scrollBy(0, Math.max(0, dock()));
    addEventListener("focusin", ({ target }) => {
      if (target instanceof Node && pad.contains(target)) return;
      const isField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
      field = isField && target.dataset.keys && matchMedia("(any-pointer: coarse)").matches ? target : undefined;
      pad.hidden = !field;
      if (!field) return;
      const groups = field.dataset.keys?.split(" ") ?? [];
      for (const key of pad.querySelectorAll("button")) {
        if (key.dataset.group) key.hidden = !groups.includes(key.dataset.group);
        else key.remove();
      }
      for (const letter of groups.includes("variables") ? variablesOf(field).reverse() : []) {
        const key = Object.assign(document.createElement("button"), { type: "button", textContent: letter });
        key.dataset.before = letter;
        pad.prepend(key);
      }
      // So that the end of the page, with its button, can be scrolled clear of the bar.
      document.body.style.paddingBottom = `${pad.offsetHeight}px`;
      reveal();
    });
    // The field keeps the focus, and the phone its keyboard.
    pad.addEventListener("pointerdown", (event) => event.preventDefault());
    pad.addEventListener("click", ({ target }) => {
      const key = target instanceof Element ? target.closest("button") : null;
      if (key && field) type(field, key.dataset);
      field?.focus({ preventScroll: true });
    });
    visualViewport?.addEventListener("resize", reveal);
    visualViewport?.addEventListener("scroll", dock);
  }

  addEventListener("DOMContentLoaded", () => {
    const pad = document.getElementById("ardoise-keypad");
    if (pad) setUp(pad);
  });
}
