// The editor of a module's files: colours and a live preview.
"use strict";

{
  const PREVIEW_DELAY_MS = 700;
  const TOKEN = new RegExp(
    [
      String.raw`(?<comment>^\s*(?:!!|#|%).*)`,
      String.raw`(?<command>\\\w+(?=\s*\{)|![a-z]\w*)`,
      String.raw`(?<formula>\\[()])`,
      String.raw`(?<variable>[\\$]\w+)`,
      String.raw`(?<tag><\/?[a-z][\w-]*>?)`,
    ].join("|"),
    "g",
  );

  /** @param {string} text */
  function colouredLine(text) {
    const line = document.createElement("div");
    let end = 0;
    for (const token of text.matchAll(TOKEN)) {
      const className = Object.entries(token.groups ?? {}).find(([, found]) => found !== undefined)?.[0];
      line.append(text.slice(end, token.index), Object.assign(document.createElement("span"), { className, textContent: token[0] }));
      end = token.index + token[0].length;
    }
    line.append(text.slice(end));
    return line;
  }

  /**
   * @param {HTMLFormElement} form
   * @param {HTMLTextAreaElement} source
   * @param {HTMLElement} copy
   */
  function setUpEditor(form, source, copy) {
    let timer = 0;
    let isSaved = true;
    const colour = () => copy.replaceChildren(...source.value.split("\n").map(colouredLine));
    const preview = () => form.requestSubmit(document.getElementById("preview"));
    form.addEventListener("input", (event) => {
      if (event.target === source) {
        isSaved = false;
        colour();
      }
      clearTimeout(timer);
      timer = setTimeout(preview, PREVIEW_DELAY_MS);
    });
    form.addEventListener("submit", (event) => {
      clearTimeout(timer);
      isSaved ||= !event.submitter?.hasAttribute("formtarget");
    });
    form.addEventListener("keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      document.getElementById("save")?.click();
    });
    addEventListener("beforeunload", (event) => isSaved || event.preventDefault());
    addEventListener("message", (event) => {
      if (event.source !== frames[0]) return;
      [...copy.children].forEach((line, index) => line.classList.toggle("faulty", index + 1 === event.data?.faultyLine));
    });
    colour();
    preview();
  }

  const [source, copy] = [".code textarea", ".code pre"].map((selector) => document.querySelector(selector));
  if (source instanceof HTMLTextAreaElement && source.form && copy instanceof HTMLElement) setUpEditor(source.form, source, copy);
}
