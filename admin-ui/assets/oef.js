// The widgets of OEF exercises. Each works with a mouse, a finger, or the keyboard alone.
"use strict";

{
  const DRAG_START_PIXELS = 6;
  const PREVIEW_DELAY_MS = 250;
  /** @type {Record<string, [number, number]>} */
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

  /**
   * @template {Element} T
   * @param {ParentNode} parent
   * @param {string} selector
   * @param {new () => T} type
   * @returns {T[]}
   */
  const all = (parent, selector, type) =>
    /** @type {T[]} */ ([...parent.querySelectorAll(selector)].filter((element) => element instanceof type));

  /** A pool of labels, and the slots that take them. Each slot has a hidden field just after it. */
  class Board {
    /** @param {HTMLElement} pool */
    constructor(pool) {
      this.pool = pool;
      this.labels = all(pool, ".oef-label", HTMLButtonElement);
      this.slots = all(document, `.oef-slot[data-pool="${pool.id}"]`, HTMLButtonElement);
      /** @type {Map<HTMLButtonElement, HTMLButtonElement>} */
      this.placed = new Map();
      /** The slot that the next label goes to. @type {HTMLButtonElement | undefined} */
      this.target = undefined;
      for (const slot of this.slots) {
        const label = this.labels.find((each) => each.value === this.field(slot).value && !this.isSpent(each));
        if (label) this.placed.set(slot, label);
        slot.addEventListener("click", () => this.put(slot, undefined));
        this.makeDraggable(slot, () => this.placed.get(slot));
      }
      for (const label of this.labels) {
        label.addEventListener("click", () => this.target && !this.isSpent(label) && this.put(this.target, label));
        this.makeDraggable(label, () => (this.isSpent(label) ? undefined : label));
      }
      this.show(this.slots.find((slot) => !this.placed.has(slot)));
    }

    /** @param {HTMLButtonElement} slot */
    field(slot) {
      return /** @type {HTMLInputElement} */ (slot.nextElementSibling);
    }

    /** @param {HTMLButtonElement} label */
    isSpent(label) {
      return "once" in this.pool.dataset && [...this.placed.values()].includes(label);
    }

    /**
     * Fills a slot and aims at the next empty one, or empties it and aims at it.
     * @param {HTMLButtonElement} slot
     * @param {HTMLButtonElement | undefined} label
     */
    put(slot, label) {
      if (label) this.placed.set(slot, label);
      else this.placed.delete(slot);
      const onward = [...this.slots.slice(this.slots.indexOf(slot)), ...this.slots];
      this.show(onward.find((each) => !this.placed.has(each)) ?? slot);
    }

    /** @param {HTMLButtonElement | undefined} target */
    show(target) {
      this.target = target;
      for (const slot of this.slots) {
        const label = this.placed.get(slot);
        slot.replaceChildren(...[...(label?.childNodes ?? [])].map((node) => node.cloneNode(true)));
        slot.classList.toggle("filled", label !== undefined);
        slot.ariaLabel = label ? null : (slot.dataset.empty ?? "");
        slot.ariaCurrent = slot === target && !label ? "true" : null;
        this.field(slot).value = label?.value ?? "";
      }
      // Not `disabled`, which would drop the keyboard's focus.
      for (const label of this.labels) label.ariaDisabled = String(this.isSpent(label));
    }

    /**
     * @param {HTMLButtonElement} source
     * @param {() => HTMLButtonElement | undefined} carried
     */
    makeDraggable(source, carried) {
      /** @type {{x: number, y: number, label: HTMLButtonElement, ghost?: HTMLElement} | undefined} */
      let drag;
      source.addEventListener("dragstart", (event) => event.preventDefault());
      source.addEventListener("pointerdown", (event) => {
        const label = carried();
        drag = label && { x: event.clientX, y: event.clientY, label };
        if (drag) source.setPointerCapture(event.pointerId);
      });
      source.addEventListener("pointermove", (event) => {
        if (!drag || (!drag.ghost && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < DRAG_START_PIXELS)) return;
        drag.ghost ??= this.pool.appendChild(/** @type {HTMLElement} */ (drag.label.cloneNode(true)));
        drag.ghost.classList.add("oef-ghost");
        Object.assign(drag.ghost.style, { left: `${event.clientX}px`, top: `${event.clientY}px` });
      });
      source.addEventListener("lostpointercapture", () => {
        drag?.ghost?.remove();
        drag = undefined;
      });
      source.addEventListener("pointerup", (event) => {
        if (!drag?.ghost) return;
        const under = document.elementFromPoint(event.clientX, event.clientY);
        this.drop(source, drag.label, this.slots.find((slot) => slot.contains(under)));
        // A drag ends with a click on its source, which would undo it.
        const swallow = (/** @type {Event} */ click) => click.stopPropagation();
        addEventListener("click", swallow, true);
        setTimeout(() => removeEventListener("click", swallow, true));
      });
    }

    /**
     * @param {HTMLButtonElement} source
     * @param {HTMLButtonElement} label
     * @param {HTMLButtonElement | undefined} slot
     */
    drop(source, label, slot) {
      if (this.slots.includes(source)) this.put(source, slot && this.placed.get(slot));
      if (slot) this.put(slot, label);
    }
  }

  /**
   * Places the markers of a picture, and lets the learner move their own.
   * @param {HTMLElement} picture
   * @param {HTMLImageElement} image
   */
  function setUpPicture(picture, image) {
    const size = [image.naturalWidth, image.naturalHeight];
    const place = (/** @type {HTMLElement} */ marker, /** @type {string} */ point) => {
      const [left, top] = point.split(",").map((value, axis) => `${(100 * Number(value)) / size[axis]}%`);
      Object.assign(marker.style, { left, top, visibility: "visible" });
    };
    for (const marker of all(picture, "[data-at]", HTMLElement)) place(marker, marker.dataset.at ?? "");
    const field = picture.querySelector("input");
    if (!field) return;
    const marker = picture.appendChild(Object.assign(document.createElement("span"), { className: "oef-marker" }));
    const move = (/** @type {number[]} */ point) => {
      field.value = point.map((value, axis) => Math.round(Math.min(Math.max(value, 0), size[axis] - 1))).join(",");
      place(marker, field.value);
    };
    if (field.value) place(marker, field.value);
    image.addEventListener("click", (event) => {
      const box = image.getBoundingClientRect();
      move([((event.clientX - box.left) * size[0]) / box.width, ((event.clientY - box.top) * size[1]) / box.height]);
    });
    picture.addEventListener("keydown", (event) => {
      if (event.key === "Enter") document.getElementById("oef-send")?.click();
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      const from = field.value ? field.value.split(",").map(Number) : size.map((length) => length / 2);
      move(from.map((value, axis) => value + ARROWS[event.key][axis] * (event.shiftKey ? 1 : 5)));
    });
  }

  /**
   * Puts the preview under its field, beside it or above it: wherever it hides no button and no other field.
   * @param {HTMLElement} bubble
   * @param {HTMLElement} field
   * @param {HTMLFormElement} form
   */
  function placePreview(bubble, field, form) {
    const [box, origin] = [field.getBoundingClientRect(), form.getBoundingClientRect()];
    bubble.style.left = "0";
    const { offsetWidth: width, offsetHeight: height } = bubble;
    const left = Math.max(origin.left, Math.min(box.left, origin.right - width));
    const above = [left, box.top - height - 6];
    const controls = all(document, ".oef :is(button, a, input, select, textarea), #ardoise-keypad", HTMLElement);
    const taken = controls.map((control) => control.getBoundingClientRect()).filter((control) => control.width > 0);
    const isFree = (/** @type {number[]} */ [x, y]) =>
      x + width <= origin.right + 1 && !taken.some((it) => it.left < x + width && x < it.right && it.top < y + height && y < it.bottom);
    const [x, y] = [[left, box.bottom + 6], [box.right + 6, box.bottom - height], above].find(isFree) ?? above;
    Object.assign(bubble.style, { left: `${x - origin.left}px`, top: `${y - origin.top}px` });
  }

  /**
   * Shows by the field in hand how the server reads it.
   * @param {HTMLFormElement} form
   */
  function setUpPreview(form) {
    const bubble = form.appendChild(Object.assign(document.createElement("output"), { id: "oef-preview", hidden: true }));
    let turn = 0;
    /** @param {Event} event */
    const refresh = async ({ target: field, type }) => {
      const mine = ++turn;
      const isFormula = (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) && "formula" in field.dataset;
      if (type !== "input" || !isFormula) bubble.hidden = true;
      if (type === "focusout" || !isFormula) return;
      await new Promise((resolve) => setTimeout(resolve, PREVIEW_DELAY_MS));
      if (mine !== turn) return;
      const query = new URLSearchParams({ field: field.name.replace("reply", ""), text: field.value });
      const isPlain = /^\d*$/.test(field.value);
      const response = isPlain ? undefined : await fetch(`${form.dataset.preview}&${query}`).catch(() => undefined);
      const markup = response?.ok ? await response.text() : "";
      if (mine !== turn) return;
      Object.assign(bubble, { innerHTML: markup, hidden: markup === "" });
      placePreview(bubble, field, form);
    };
    for (const type of ["input", "focusin", "focusout"]) form.addEventListener(type, refresh);
  }

  /** @param {HTMLButtonElement} key */
  function setUpKey(key) {
    key.addEventListener("click", () => {
      const field = key.parentElement?.querySelector("input");
      if (!field) return;
      field.setRangeText(key.dataset.insert ?? "", field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
      field.focus();
    });
  }

  /** @param {HTMLElement} clock */
  function setUpClock(clock) {
    const end = Date.now() + 1000 * Number(clock.dataset.seconds);
    setInterval(() => {
      const left = Math.max(0, Math.round((end - Date.now()) / 1000));
      clock.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    }, 500);
  }

  addEventListener("DOMContentLoaded", () => {
    for (const pool of all(document, ".oef-pool", HTMLElement)) new Board(pool);
    for (const image of all(document, ".oef-picture > img", HTMLImageElement)) {
      const setUp = () => image.parentElement && setUpPicture(image.parentElement, image);
      if (image.complete) setUp();
      else image.addEventListener("load", setUp);
    }
    all(document, "form[data-preview]", HTMLFormElement).forEach(setUpPreview);
    all(document, ".oef-key", HTMLButtonElement).forEach(setUpKey);
    all(document, ".oef-progress time", HTMLElement).forEach(setUpClock);
    // Enter in a field goes through the real button, on which scripted answer types collect their value.
    document.querySelector(".oef-default")?.addEventListener("click", (event) => {
      const send = document.getElementById("oef-send");
      if (send) event.preventDefault();
      send?.click();
    });
    all(document, ".oef [aria-invalid]", HTMLElement)[0]?.focus();
    document.querySelector("#oef-refusal, .oefhint, #oef-next")?.scrollIntoView({ block: "nearest" });
  });
}
