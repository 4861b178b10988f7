// Brings canvasdraw's pictures to life, and defines the global functions through which exercises read them.
/** @import { Tool } from "./canvas-types.js" */

import { addBoxPlot, addPlotter, addReadout, addTracer, addZoom } from "./canvas-aids.js";
import { Board } from "./canvas-board.js";
import { enableDrawing } from "./canvas-drawing.js";
import { enableClock, enableObjects } from "./canvas-objects.js";
import { reply } from "./canvas-replies.js";
import { Sketch } from "./canvas-sketch.js";
import { say } from "./canvas-texts.js";

/** The kind of tool that each number of an exercise's own buttons stands for. */
const NUMBERED_KINDS = [
  ...["point", "circle", "line", "segment", "arrow", "triangle"].flatMap((kind) => [kind, kind]),
  ...["polygon", "text", "rect", "rect", "poly", "poly", "parallelogram", "parallelogram", "image"],
  ...["curvedarrow", "curvedarrow2", "crosshair"].flatMap((kind) => [kind, kind]),
];
/** A picture that a narrow screen shrinks further can always be zoomed. */
const SMALLEST_SCALE = 0.7;
const [NO_REPLY, ALL_FIELDS] = [-1, 24];

/** @type {Record<string, unknown>} */
const page = /** @type {never} */ (window);
/** @type {ReturnType<typeof enableClock>[]} */
const clocks = [];
/** The id of the element that the next click copies onto a canvas. */
let chosenImage = "";

/** @type {(tools: Tool[], number: unknown) => Tool | undefined} */
const numberedTool = (tools, number) => (number === null ? undefined : tools.find(({ kind }) => kind === NUMBERED_KINDS[Number(number)]));

/**
 * @param {Board} board
 * @param {string} id
 */
function setUpSketch(board, id) {
  const [sketch, { tools, isFrozen }] = [new Sketch(board), board.controls];
  const tool = () => (page.userdraw_primitive === undefined ? tools[0] : numberedTool(tools, page.userdraw_primitive));
  if (!isFrozen) enableDrawing(sketch, { tool, image: () => chosenImage });
  page[`clear_draw_area${id}`] = (/** @type {unknown} */ number, /** @type {unknown} */ all) => {
    const own = numberedTool(tools, number);
    if (!own) sketch.clear();
    else if (Number(all) === 1) sketch.remove((figure) => figure.tool === own);
    else sketch.undo(own);
  };
  return () => reply(board, sketch.figures());
}

/** @param {Board} board */
function setUpFields(board) {
  const own = /** @type {HTMLInputElement[]} */ ([...board.stage.querySelectorAll("[id^=canvas_input]")]);
  own.forEach((field, index) => (field.ariaLabel = say("field", index + 1)));
  const plotted = board.controls.functions.map((entry) => addPlotter(board, entry));
  plotted.forEach((field, index) => (field.id = `canvas_input${own.length + index}`));
  return [...own.filter((field) => "reply" in field.dataset || board.controls.replyFormat === ALL_FIELDS), ...plotted];
}

/**
 * @param {Board} board
 * @param {string} id
 */
function setUp(board, id) {
  const { controls } = board;
  if (controls.readout) addReadout(board, controls.readout);
  const fields = setUpFields(board);
  const readSketch = controls.tools.length > 0 ? setUpSketch(board, id) : undefined;
  const readObjects = enableObjects(board);
  const ownClocks = controls.clocks.map((clock, number) => enableClock(board, clock, number));
  clocks.push(...ownClocks);
  if (controls.trace.length > 0) addTracer(board);
  if (controls.boxPlot) {
    const draw = addBoxPlot(board, controls.boxPlot);
    page.draw_boxplot = () => Array.isArray(page.student_boxplot) && draw(page.student_boxplot.map(Number));
  }
  if (controls.replyFormat === NO_REPLY) return;
  if (controls.objects.length > 0) page[`read_dragdrop${id}`] = readObjects;
  if (ownClocks.length > 0) page[`read_canvas${id}`] = () => ownClocks.map((clock) => clock.read());
  else if (controls.picksClock) page[`read_canvas${id}`] = () => readObjects().flatMap((isPicked, number) => (isPicked ? [number] : []));
  else if (readSketch && (fields.length === 0 || controls.replyFormat !== null || controls.isMultiple)) page[`read_canvas${id}`] = readSketch;
  else if (fields.length > 0) page[`read_canvas${id}`] = () => fields.map((field) => field.value);
}

const roots = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".canvas[id^=canvas_div]")]);
/** @type {string[]} */
const ids = [];
for (const root of roots) {
  const id = root.id.replace("canvas_div", "");
  if (!ids.includes(id)) ids.push(id);
  // Exercises evaluate these names to learn whether they are functions.
  for (const name of ["read_canvas", "read_dragdrop"]) page[name + id] ??= undefined;
  const isShrunk = root.offsetWidth > 0 && root.offsetWidth < SMALLEST_SCALE * parseInt(root.dataset.size ?? "");
  if (!root.dataset.controls && !isShrunk) continue;
  const board = new Board(root);
  if (isShrunk || board.controls.zooms) addZoom(board);
  if (root.dataset.controls) setUp(board, id);
}

page.canvas_scripts = [...(Array.isArray(page.canvas_scripts) ? page.canvas_scripts : []), ...ids];
for (const name of ["read_canvas", "read_dragdrop"]) {
  page[name] ??= () => ids.map((id) => page[name + id]).filter((read) => typeof read === "function").at(-1)?.() ?? null;
}
page.set_clock = (/** @type {number} */ number, /** @type {number} */ hand, /** @type {number} */ amount) => clocks[number]?.turn(hand - 1, Number(amount));
page.place_image_on_canvas = (/** @type {string} */ id) => {
  chosenImage = id;
  page.userdraw_primitive = NUMBERED_KINDS.indexOf("image");
};
// An exercise's palette only listens to the mouse.
for (const [index, choice] of document.querySelectorAll("[onclick*=place_image_on_canvas]:not(button, input)").entries()) {
  if (!(choice instanceof HTMLElement)) continue;
  Object.assign(choice, { tabIndex: 0, role: "button", ariaLabel: `${say("pickable", index + 1)} ${choice.textContent}`.trim() });
  if (choice instanceof HTMLImageElement) choice.alt ||= choice.ariaLabel ?? "";
  choice.addEventListener("keydown", (event) => event.key === "Enter" && choice.click());
}
