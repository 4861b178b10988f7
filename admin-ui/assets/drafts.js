// Puts back what was typed into a module's page, and sends the server what is typed from now on.
// It runs before oef.js, whose widgets then start from the restored fields.
"use strict";

{
  /** The least time between two requests. It is short, so that a reload finds the last keys typed. */
  const PAUSE_MS = 200;
  const RETRY_MS = 5000;
  const module = document.getElementById("ardoise-module");

  /** The fields that hold answers. A widget keeps its answer in a hidden one. */
  const answerFields = () =>
    [...(module?.querySelectorAll("form :is(input, select, textarea)[name]") ?? [])]
      .map((element) => /** @type {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} */ (element))
      .filter(({ type }) => !["submit", "button", "reset", "image", "file", "password"].includes(type))
      .filter(({ type, name }) => type !== "hidden" || /^(reply|choice)\d+$/.test(name));

  /** @param {Element} field @returns {field is HTMLInputElement} */
  const isTickable = (field) => field instanceof HTMLInputElement && ["radio", "checkbox"].includes(field.type);

  /** @param {URLSearchParams} draft */
  const restore = (draft) => {
    /** How many fields of each name have had their value. @type {Map<string, number>} */
    const filled = new Map();
    for (const field of answerFields()) {
      const [values, place] = [draft.getAll(field.name), filled.get(field.name) ?? 0];
      if (field instanceof HTMLSelectElement && field.multiple) {
        for (const option of field.options) option.selected = values.includes(option.value);
      } else if (field.type === "radio" || field.type === "checkbox") {
        if (isTickable(field)) field.checked = values.includes(field.value);
      } else if (place < values.length) {
        field.value = values[place];
        filled.set(field.name, place + 1);
      }
    }
  };

  const typed = () => {
    const pairs = answerFields().flatMap((field) => {
      const { name, value } = field;
      if (field instanceof HTMLSelectElement) return [...field.selectedOptions].map((option) => [name, option.value]);
      return isTickable(field) && !field.checked ? [] : [[name, value]];
    });
    return new URLSearchParams(pairs).toString();
  };

  /** @param {string} address @param {string} session */
  const keepSending = (address, session) => {
    let [sent, isWaiting] = [typed(), false];
    /** @param {number} delay */
    const sendAfter = (delay) => {
      isWaiting = true;
      setTimeout(async () => {
        if (typed() === sent) isWaiting = false;
        else sendAfter((await send()) ? PAUSE_MS : RETRY_MS);
      }, delay);
    };
    const send = async () => {
      const draft = typed();
      const body = new URLSearchParams(draft);
      body.set("session", session);
      try {
        await fetch(address, { method: "POST", mode: "no-cors", keepalive: true, body });
        sent = draft;
        return true;
      } catch {
        return false;
      }
    };
    // The timer lets a widget fill its field first.
    for (const type of ["input", "click", "keyup", "pointerup"]) addEventListener(type, () => isWaiting || sendAfter(0));
    for (const type of ["pagehide", "visibilitychange"]) addEventListener(type, () => typed() === sent || send());
  };

  const session = module?.querySelector("form input[name=session]")?.getAttribute("value");
  if (module?.dataset.draft) restore(new URLSearchParams(module.dataset.draft));
  if (module?.dataset.draftsAt && session) keepSending(module.dataset.draftsAt, session);
}
