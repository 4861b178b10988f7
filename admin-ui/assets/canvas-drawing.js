// Drawing with a mouse, a finger or the keyboard, and the buttons that go with it.
/** @import { Point } from "./canvas-types.js" */
/** @import { Sketch } from "./canvas-sketch.js" */

import { ARROWS, distance, pair, svg } from "./canvas-board.js";
import { hintFor, pointsNeeded } from "./canvas-figures.js";
import { parseFormula } from "./canvas-formula.js";
import { LANGUAGE, coordinates, say } from "./canvas-texts.js";

/** A press that moves less than this on the screen is a click, in pixels. */
const DRAG_START = 10;

/**
 * A point is placed where the press ends, so that a finger can adjust it. A drag also places one where it starts.
 * @param {Sketch} sketch
 * @param {() => void} refreshTool
 */
function listenToPointer(sketch, refreshTool) {
  const { board, board: { stage } } = sketch;
  /** @type {{screen: Point, point: Point, isDrag: boolean} | undefined} */
  let press;
  const pointOf = (/** @type {MouseEvent} */ event) => board.snapped(board.toPoint(board.pixelOf(event)), sketch.tool?.snap ?? "none");
  stage.addEventListener("pointerdown", (event) => {
    refreshTool();
    const isTaken = event.target instanceof Element && event.target.closest("input, textarea, a, [data-object]");
    if (!sketch.tool || event.button !== 0 || !event.isPrimary || isTaken) return;
    press = { screen: [event.clientX, event.clientY], point: pointOf(event), isDrag: false };
    stage.setPointerCapture(event.pointerId);
  });
  stage.addEventListener("pointermove", (event) => {
    if (!sketch.tool || !event.isPrimary) return;
    const point = pointOf(event);
    if (press && !press.isDrag && distance(press.screen, [event.clientX, event.clientY]) >= DRAG_START) {
      press.isDrag = true;
      if (sketch.pending.length === 0 && pointsNeeded(sketch.tool) > 1) sketch.place(press.point);
    }
    if (press?.isDrag && sketch.tool.kind === "path") sketch.place(point);
    sketch.show(point);
    board.onPoint(point, sketch.pending[0]);
  });
  stage.addEventListener("pointerup", (event) => {
    if (!press || !event.isPrimary) return;
    sketch.place(pointOf(event));
    if (press.isDrag && sketch.tool?.kind === "path") sketch.endLine();
  });
  stage.addEventListener("lostpointercapture", () => (press = undefined));
  stage.addEventListener("pointerleave", () => sketch.show());
  stage.addEventListener("contextmenu", (event) => {
    if (press || (event.target instanceof Element && event.target.closest("input, textarea"))) return;
    event.preventDefault();
    sketch.undo();
  });
}

/**
 * @param {Sketch} sketch
 * @param {() => void} refreshTool
 */
function listenToKeyboard(sketch, refreshTool) {
  const { board } = sketch;
  const pad = Object.assign(document.createElement("div"), { className: "canvas-pad", tabIndex: 0, role: "application", lang: LANGUAGE });
  pad.ariaLabel = say("area");
  pad.setAttribute("aria-describedby", `${board.root.id}-hint`);
  board.stage.firstElementChild?.after(pad);
  const layer = board.addLayer();
  const marker = layer.appendChild(svg("path", { class: "canvas-cursor", d: "M-12 0h8M4 0h8M0 -12v8M0 4v8" }));
  // A step there and back leaves the middle for a round value.
  let cursor = board.toPoint(pair((axis) => board.size[axis] / 2));
  for (const way of Object.values(ARROWS)) if (way) cursor = board.stepped(cursor, way, "none", false);
  const moveTo = (/** @type {Point} */ point) => {
    cursor = board.snapped(point, sketch.tool?.snap ?? "none");
    marker.setAttribute("transform", `translate(${board.toPixel(cursor)})`);
  };
  pad.addEventListener("focus", () => {
    refreshTool();
    moveTo(cursor);
  });
  pad.addEventListener("keydown", (event) => {
    const [{ tool }, way] = [sketch, ARROWS[event.key]];
    if (!tool || event.ctrlKey || event.altKey || event.metaKey) return;
    if (way) {
      moveTo(board.stepped(cursor, way, tool.snap, event.shiftKey));
      sketch.show(cursor);
      board.announce(coordinates(cursor, tool.decimals));
      board.onPoint(cursor, sketch.pending[0]);
    } else if (event.key === "Enter" || event.key === " ") sketch.place(cursor);
    else if (event.key === "Backspace" || event.key === "Delete") sketch.undo();
    else if (event.key === "Escape") sketch.endLine();
    else return;
    event.preventDefault();
    pad.classList.add("keyed");
  });
  pad.addEventListener("pointerdown", () => pad.classList.remove("keyed"));
}

/**
 * @param {Sketch} sketch
 * @param {() => void} showHint
 */
function addToolButtons(sketch, showHint) {
  const [{ board }, { tools, objects }, row] = [sketch, sketch.board.controls, sketch.board.addRow()];
  const choices = objects.length > 0 ? [...tools, undefined] : tools;
  const showChoice = () => buttons.forEach((button, index) => (button.ariaPressed = String(choices[index] === sketch.tool)));
  const buttons = choices.map((tool) =>
    board.addButton(row, tool?.label ?? say(tool?.kind ?? "stop"), () => {
      sketch.choose(tool);
      showChoice();
      showHint();
    }),
  );
  showChoice();
}

/**
 * @param {Sketch} sketch
 * @param {() => void} refreshTool
 */
function addCoordinateFields(sketch, refreshTool) {
  const [{ board }, row] = [sketch, sketch.board.addRow()];
  const place = () => {
    refreshTool();
    const point = pair((axis) => parseFormula(fields[axis].value)?.(NaN) ?? NaN);
    if (board.toPixel(point).every(Number.isFinite)) sketch.place(point);
    else board.announce(say("unreadable"), true);
  };
  const fields = ["x =", "y ="].map((label) => Object.assign(board.addField(row, label, place), { size: 5 }));
  board.addButton(row, say("place"), place);
}

/**
 * @param {Sketch} sketch
 * @param {{tool: () => Sketch["tool"], image: () => string}} page What the exercise's own buttons have chosen.
 */
export function enableDrawing(sketch, page) {
  const { board, board: { controls } } = sketch;
  const hint = Object.assign(document.createElement("small"), { id: `${board.root.id}-hint`, className: "canvas-hint" });
  const keys = Object.assign(document.createElement("span"), { textContent: say("keys") });
  const showHint = () => hint.replaceChildren(sketch.tool ? say(hintFor(sketch.tool)) : "", " ", keys);
  const refreshTool = () => {
    if (!controls.hasOwnButtons || controls.tools.length === 1 || page.tool() === sketch.tool) return;
    sketch.choose(page.tool());
    showHint();
  };
  board.root.classList.add("drawable");
  listenToPointer(sketch, refreshTool);
  listenToKeyboard(sketch, refreshTool);
  if (!controls.hasOwnButtons && controls.tools.length > 1) addToolButtons(sketch, showHint);
  const hasWords = !controls.hasOwnButtons && controls.tools.some((tool) => tool.kind === "text");
  const field = hasWords ? board.addField(board.addRow(), say("words"), () => {}) : document.getElementById("input_text_r");
  // These signs would break the reply into other items.
  const words = () => (field instanceof HTMLInputElement ? field.value.replace(/[,;]/g, " ").trim() : "");
  sketch.content = () => (sketch.tool?.kind === "image" ? page.image() : words());
  if (controls.takesCoordinates) addCoordinateFields(sketch, refreshTool);
  const row = board.addRow();
  board.addButton(row, say("undo"), () => sketch.undo());
  board.addButton(row, controls.clearLabel || say("clear"), () => sketch.clear());
  showHint();
  board.panel.append(hint);
}
