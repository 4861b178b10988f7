// The author's objects that the learner drags or picks, and clocks.
/** @import { Controls, Point } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { ARROWS, pair, rounded } from "./canvas-board.js";
import { LANGUAGE, coordinates, numeral, say } from "./canvas-texts.js";

/** In seconds, for the hour, minute and second hands: one turn, and one unit. */
const [TURNS, UNITS] = [[43200, 3600, 60], [3600, 60, 1]];

/**
 * Surrounds thin lines with a margin that a finger can hit.
 * @param {Element} element
 */
function widen(element) {
  for (const path of element.querySelectorAll("path[stroke]")) {
    const margin = /** @type {Element} */ (path.cloneNode());
    margin.setAttribute("class", "canvas-margin");
    element.prepend(margin);
  }
}

/**
 * @param {Board} board
 * @param {HTMLElement | SVGElement} element
 * @param {Controls["objects"][number]} object Its place follows the drag.
 */
function makeDraggable(board, element, object) {
  const home = board.toPixel(object.at);
  const moveTo = (/** @type {Point} */ point) => {
    object.at = pair((axis) => (object.handling.includes("xy"[axis]) ? point[axis] : object.at[axis]));
    const shift = pair((axis) => board.toPixel(object.at)[axis] - home[axis]);
    const length = (/** @type {number} */ pixels) => (element instanceof SVGElement ? `${pixels}px` : `${(100 * pixels) / board.size[0]}cqw`);
    element.style.translate = shift.map(length).join(" ");
    board.announce(coordinates(object.at, object.decimals));
  };
  /** From the pointer to the object's first point. @type {Point | undefined} */
  let grip;
  /** @type {GlobalEventHandlers} */
  const target = element;
  target.addEventListener("pointerdown", (event) => {
    grip = pair((axis) => board.toPixel(object.at)[axis] - board.pixelOf(event)[axis]);
    element.setPointerCapture(event.pointerId);
  });
  target.addEventListener("pointermove", (event) => {
    const held = grip;
    if (held) moveTo(board.snapped(board.toPoint(pair((axis) => board.pixelOf(event)[axis] + held[axis])), object.snap));
  });
  target.addEventListener("lostpointercapture", () => (grip = undefined));
  target.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    if (!way) return;
    event.preventDefault();
    moveTo(board.stepped(object.at, way, object.snap, event.shiftKey));
  });
  board.root.classList.add("draggable");
}

/** @param {HTMLElement | SVGElement} element */
function makePickable(element) {
  const toggle = () => (element.ariaPressed = String(element.ariaPressed !== "true"));
  /** @type {GlobalEventHandlers} */
  const target = element;
  element.ariaPressed = "false";
  target.addEventListener("click", toggle);
  target.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    toggle();
  });
}

/**
 * Gives the function that reads the objects: 0 or 1 for one to pick, and the place of one to drag.
 * @param {Board} board
 */
export function enableObjects(board) {
  const readers = board.controls.objects.map((object, number) => {
    const element = /** @type {HTMLElement | SVGElement} */ (board.stage.querySelector(`[data-object="${number}"]`));
    const isPicked = object.handling === "pick";
    if (!board.controls.isFrozen) {
      const ariaLabel = `${say(isPicked ? "pickable" : "movable", number + 1)} ${element.textContent}`.trim();
      Object.assign(element, { tabIndex: 0, role: isPicked ? "button" : "application", ariaLabel });
      element.setAttribute("lang", LANGUAGE);
      widen(element);
      if (isPicked) makePickable(element);
      else makeDraggable(board, element, object);
    }
    return () => (isPicked ? Number(element.ariaPressed === "true") : `${object.at.map((value) => rounded(value, object.decimals)).join(":")}:0:0`);
  });
  return () => readers.map((read) => read());
}

/**
 * @param {Board} board
 * @param {Controls["clocks"][number]} clock
 * @param {number} number
 */
export function enableClock(board, clock, number) {
  const hands = board.stage.querySelectorAll(`[data-clock="${number}"]`);
  let { time } = clock;
  /** @type {(hand: number, amount: number) => void} */
  const turn = (hand, amount) => {
    const seconds = Math.round(amount * UNITS[hand]);
    if (board.controls.isFrozen || !Number.isFinite(seconds)) return;
    time = (((time + seconds) % TURNS[0]) + TURNS[0]) % TURNS[0];
    hands.forEach((each, index) => each.setAttribute("transform", `rotate(${(360 * (time - clock.time)) / TURNS[index]} ${clock.center})`));
    // Where the hands point is what the picture shows. The time itself is the answer.
    board.announce(say("hands", ...TURNS.map((period) => numeral((12 * (time % period)) / period || 12, 1))));
  };
  if (clock.hasButtons && !board.controls.isFrozen) {
    const row = board.addRow();
    ["h", "min", "s"].forEach((unit, hand) => {
      board.addButton(row, `−1 ${unit}`, () => turn(hand, -1));
      board.addButton(row, `+1 ${unit}`, () => turn(hand, 1));
    });
  }
  return { turn, read: () => TURNS.map((period, hand) => Math.floor((time % period) / UNITS[hand])).join(":") };
}
