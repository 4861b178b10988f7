// Fits a module's page to a narrow screen: it tightens, then shrinks, and marks what must still be scrolled.
/* global layOutNarrowly, restoreTable */
"use strict";

/** Below this, text is hard to read on a phone. */
const SMALLEST_ZOOM = 0.7;
/** A graph or a picture with blanks has few words. */
const SMALLEST_FIGURE = 0.6;
/** A table that has been cut in bands need hardly shrink. */
const SMALLEST_BAND = 0.85;
/** In pixels, on a phone. */
const [LARGEST_HEADING, WIDEST_SPACE] = [21, 8];
/** A click on these is read in their own pixels. */
const CLICKED = "input[type=image], [usemap], canvas, .jxgbox, .oef-imagefill, .oef-coord, .CodeMirror";

/** @param {Element} element */
function isStyled(element) {
  return element instanceof HTMLElement || element instanceof MathMLElement;
}

/**
 * Authors chose their frames and headings for a desktop.
 * @param {HTMLElement} module
 */
function tameLayout(module) {
  for (const block of module.querySelectorAll(":is(.oefstatement, .oefstatement *):is(div, p, h1, h2, h3, h4)")) {
    if (!(block instanceof HTMLElement) || block.closest(CLICKED)) continue;
    const { fontSize, position } = getComputedStyle(block);
    const isWords = /\p{L}{4}/u.test(block.textContent ?? "");
    if (isWords && parseFloat(fontSize) > LARGEST_HEADING) block.style.fontSize = `${LARGEST_HEADING}px`;
    // Unlike the style above, this one tells a length from `auto`. Firefox lacks it.
    const lengths = position === "absolute" ? undefined : block.computedStyleMap?.();
    if (/px$/.test(String(lengths?.get("width"))) && !block.querySelector(CLICKED)) block.classList.add("ardoise-bounded");
    for (const side of ["margin-left", "margin-right", "padding-left", "padding-right"]) {
      const length = String(lengths?.get(side));
      if (length.endsWith("px") && parseFloat(length) > 2 * WIDEST_SPACE) block.style.setProperty(side, `${WIDEST_SPACE}px`);
    }
  }
}

/**
 * Authors put plain text on the theme's colour, which is darker here than in WIMS.
 * @param {HTMLElement} module
 */
function lightenTextOnAccent(module) {
  const probe = module.appendChild(document.createElement("span"));
  probe.style.backgroundColor = "var(--accent)";
  const { color: ink, backgroundColor: accent } = getComputedStyle(probe);
  probe.remove();
  const inked = [...module.querySelectorAll("*")].filter(isStyled).filter((box) => getComputedStyle(box).color === ink);
  for (const box of inked) {
    const { color, backgroundColor } = getComputedStyle(box);
    if (backgroundColor === accent) box.style.color = "#fff";
    // A box inside one that was just changed keeps its own contrast.
    else if (color !== ink && backgroundColor !== "rgba(0, 0, 0, 0)") box.style.color = ink;
  }
}

/**
 * The width that a part has before it passes the side of the page, or of a box that holds it.
 * @param {Element} part
 * @param {HTMLElement} module
 */
function roomFor(part, module) {
  let room = Infinity;
  for (let box = part.parentElement, inset = 0; box && module.contains(box); box = box.parentElement) {
    const style = getComputedStyle(box);
    inset += parseFloat(style.paddingLeft) + parseFloat(style.paddingRight);
    if (style.display === "block" || box === module) room = Math.min(room, box.clientWidth - inset);
    inset += parseFloat(style.borderLeftWidth) + parseFloat(style.borderRightWidth);
  }
  return room;
}

/**
 * Browsers keep a formula on one line. This cuts it before each sign that is outside brackets.
 * @param {Element} formula
 */
function letWrap(formula) {
  const lines = document.createElement("span");
  if (formula.getAttribute("display") === "block") lines.className = "ardoise-formula";
  const addPiece = () => {
    const piece = document.createElementNS(formula.namespaceURI, "math");
    piece.setAttribute("displaystyle", String(getComputedStyle(formula).mathStyle === "normal"));
    lines.append(document.createElement("wbr"), piece);
    return piece;
  };
  let [piece, depth] = [addPiece(), 0];
  for (const term of [...formula.children]) {
    const sign = term.localName === "mo" ? (term.textContent ?? "") : "";
    if (depth === 0 && /^[-−+=<>≤≥]$/.test(sign) && !/^[-−+=<>≤≥]?$/.test(piece.lastChild?.textContent ?? "")) {
      piece = addPiece();
      term.setAttribute("form", "infix");
    }
    depth += Number(/^[([{]$/.test(sign)) - Number(/^[)\]}]$/.test(sign));
    piece.append(term);
  }
  formula.replaceWith(lines);
}

/**
 * A figure is best seen whole, but then its labels may be too small: a button switches to its full size.
 * @param {HTMLElement} figure
 * @param {HTMLElement} module
 */
function offerFullSize(figure, module) {
  const button = Object.assign(document.createElement("button"), { type: "button", lang: document.documentElement.lang });
  Object.assign(button, { className: "secondary ardoise-enlarge", textContent: module.dataset.enlarge, ariaPressed: "false" });
  button.addEventListener("click", () => {
    button.ariaPressed = String(figure.classList.toggle("ardoise-full-size"));
    shrinkFigures(module);
    markScrolledParts(module);
  });
  figure.dataset.mayEnlarge = "";
  (figure.closest(".wims_scrollable, .oef-scroll") ?? figure).before(button);
}

/**
 * Touches still land: JSXGraph allows for a transform, and the blanks of a picture are buttons.
 * @param {HTMLElement} module
 */
function shrinkFigures(module) {
  for (const figure of module.querySelectorAll(".jxgbox, .oef-imagefill")) {
    if (!(figure instanceof HTMLElement)) continue;
    const { offsetWidth: width, offsetHeight: height } = figure;
    const scale = roomFor(figure, module) / width;
    if (scale < SMALLEST_FIGURE && !("mayEnlarge" in figure.dataset)) offerFullSize(figure, module);
    const lost = scale > 0 && scale < 1 && !figure.classList.contains("ardoise-full-size") ? 1 - scale : 0;
    if (lost === 0 && !figure.style.transform) continue;
    const margin = lost ? `0.5rem ${-lost * width}px ${-lost * height}px 0` : "";
    Object.assign(figure.style, { transform: lost ? `scale(${scale})` : "", transformOrigin: "0 0", margin });
  }
}

/** @param {HTMLElement} module */
function wrapWideFormulas(module) {
  const isWide = (/** @type {Element} */ formula) => formula.scrollWidth * SMALLEST_ZOOM > roomFor(formula, module);
  for (const formula of [...module.querySelectorAll("math:not(table math)")].filter(isWide)) letWrap(formula);
}

/** @param {Element} within */
function outermostParts(within) {
  const isOutermost = (/** @type {Element} */ part) => {
    const outer = part.parentElement?.closest("table, .CodeMirror");
    return !outer || outer.contains(within);
  };
  return [...within.querySelectorAll("table, math")].filter(isStyled).filter(isOutermost);
}

/** @param {Element} within */
function restoreParts(within) {
  for (const part of [...within.querySelectorAll(".ardoise-tight")].filter(isStyled)) {
    if (part instanceof HTMLTableElement) restoreTable(part);
    part.classList.remove("ardoise-tight", "ardoise-scrolls");
    part.style.removeProperty("zoom");
  }
}

/**
 * @param {HTMLElement | MathMLElement} part
 * @param {HTMLElement} module
 */
function shrinkPart(part, module) {
  const zoom = () => roomFor(part, module) / Math.max(part.scrollWidth, part.getBoundingClientRect().width);
  if (!(zoom() < 0.995)) return;
  part.classList.add("ardoise-tight");
  const shrinksTo = (/** @type {number} */ smallest) => {
    const fitting = Math.floor(100 * zoom() + 0.5) / 100;
    if (fitting >= 1) return true;
    if (fitting < smallest || part.querySelector(CLICKED)) return false;
    part.style.zoom = String(fitting - 0.005);
    return true;
  };
  const fits = (/** @type {boolean} */ isWhole) => {
    // Each cell of a stacked table has the width of the page, to which its own tables can be fitted.
    if (part.matches(".ardoise-stacked")) for (const inner of outermostParts(part)) shrinkPart(inner, module);
    return shrinksTo(isWhole ? SMALLEST_ZOOM : SMALLEST_BAND);
  };
  if (shrinksTo(SMALLEST_ZOOM) || (part instanceof HTMLTableElement && layOutNarrowly(part, fits))) return;
  restoreParts(part);
  part.classList.add("ardoise-scrolls");
}

/** @param {HTMLElement} module */
function shrinkWideParts(module) {
  restoreParts(module);
  for (const part of outermostParts(module)) shrinkPart(part, module);
}

/** @param {HTMLElement} module */
function markScrolledParts(module) {
  for (const cue of module.querySelectorAll(".ardoise-cue")) cue.remove();
  for (const box of [module, ...module.querySelectorAll("div, span, table, math, pre")].filter(isStyled)) {
    const scrolls = box.scrollWidth > box.clientWidth + 8 && ["auto", "scroll"].includes(getComputedStyle(box).overflowX);
    if (!scrolls || box.closest(".CodeMirror")) continue;
    const cue = Object.assign(document.createElement("small"), { className: "ardoise-cue", lang: document.documentElement.lang });
    cue.textContent = module.dataset.scrollCue ?? "";
    if (box === module) module.prepend(cue);
    else box.before(cue);
    // So that the arrow keys scroll it.
    box.tabIndex = 0;
  }
}

addEventListener("load", async () => {
  const module = document.getElementById("ardoise-module");
  if (!module) return;
  await document.fonts.ready;
  lightenTextOnAccent(module);
  let fitted = 0;
  const fit = () => {
    // A phone also resizes its window when its keyboard opens.
    if (fitted === innerWidth) return;
    fitted = innerWidth;
    if (matchMedia("(width < 36rem)").matches) tameLayout(module);
    wrapWideFormulas(module);
    shrinkFigures(module);
    shrinkWideParts(module);
    markScrolledParts(module);
  };
  fit();
  addEventListener("resize", fit);
  // A label that is put in a slot may widen its table.
  module.addEventListener("pointerup", () => setTimeout(() => {
    const isSpilling = (/** @type {Element} */ table) => table.getBoundingClientRect().width > roomFor(table, module) + 8;
    if (![...module.querySelectorAll("table:has(.oef-slot)")].some(isSpilling)) return;
    shrinkWideParts(module);
    markScrolledParts(module);
  }));
});
