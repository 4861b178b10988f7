// What helps the learner to read a canvas: zoom, coordinates, and plots of their own.
/** @import { Controls, Point } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { distance, stroke, through, valueAt } from "./canvas-board.js";
import { parseFormula } from "./canvas-formula.js";
import { coordinates, numeral, say } from "./canvas-texts.js";

const LARGEST_ZOOM = 8;

/**
 * It magnifies the picture in a window that scrolls.
 * @param {Board} board
 */
export function addZoom(board) {
  const { window: frame, stage } = board;
  let zoom = 1;
  const multiply = (/** @type {number} */ wanted) => {
    const factor = Math.min(Math.max(zoom * wanted, 1), LARGEST_ZOOM) / zoom;
    const [left, top] = [frame.scrollLeft + frame.clientWidth / 2, frame.scrollTop + frame.clientHeight / 2];
    zoom *= factor;
    stage.style.width = `${100 * zoom}%`;
    board.root.classList.toggle("zoomed", zoom > 1);
    frame.style.aspectRatio = zoom > 1 ? board.size.join("/") : "";
    frame.tabIndex = zoom > 1 ? 0 : -1;
    frame.scrollTo(left * factor - frame.clientWidth / 2, top * factor - frame.clientHeight / 2);
  };
  const row = board.addRow();
  board.addButton(row, "−", () => multiply(0.5)).ariaLabel = say("zoomOut");
  board.addButton(row, "+", () => multiply(2)).ariaLabel = say("zoomIn");
}

/**
 * @param {Board} board
 * @param {NonNullable<Controls["readout"]>} readout
 */
export function addReadout(board, { quantity, decimals }) {
  const { axes: [{ min, max }], units } = board.controls;
  const shown = board.window.insertAdjacentElement("afterend", Object.assign(document.createElement("div"), { className: "canvas-readout" }));
  /** @type {(point: Point, from?: Point) => string} */
  const text = (point, from) => {
    const angle = Math.atan2(point[1] - (from?.[1] ?? 0), point[0] - (from?.[0] ?? 0));
    const radius = from && (distance(board.toPixel(from), board.toPixel(point)) * Math.abs(max - min)) / board.size[0];
    if (quantity === "x") return `x = ${numeral(point[0], decimals)} ${units[0]}`;
    if (quantity === "y") return `y = ${numeral(point[1], decimals)} ${units[1]}`;
    if (quantity === "degree") return `${numeral((angle * 180) / Math.PI, decimals)}°`;
    if (quantity === "radian") return `${numeral(angle, decimals)} rad`;
    if (quantity === "radius") return radius === undefined ? "" : `r = ${numeral(radius, decimals)} ${units[0]}`;
    return coordinates(point, decimals);
  };
  board.onPoint = (point, from) => shown?.replaceChildren(text(point, from));
  // While capturing, so that a drawing tool has the last word.
  for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
    board.window.addEventListener(type, (event) => board.onPoint(board.toPoint(board.pixelOf(event))), true);
  }
}

/**
 * Gives the field in which the learner types the function.
 * @param {Board} board
 * @param {Controls["functions"][number]} entry
 */
export function addPlotter(board, { label, pen }) {
  const [layer, row, [width, height]] = [board.addLayer(), board.addRow(), board.size];
  const plot = () => {
    const formula = parseFormula(field.value);
    const isUnreadable = !formula && field.value.trim() !== "";
    field.ariaInvalid = String(isUnreadable);
    board.announce(isUnreadable ? say("unreadable") : "", isUnreadable);
    /** @type {Point[][]} */
    const pieces = [[]];
    for (let column = 0; formula && column <= width; column += 0.5) {
      const x = valueAt(board.controls.axes[0], column / width);
      const pixel = board.toPixel([x, formula(x)]);
      if (Math.abs(pixel[1] - height / 2) < 2 * height) pieces.at(-1)?.push(pixel);
      else pieces.push([]);
    }
    layer.replaceChildren(stroke(pieces.map(through).join(""), pen));
  };
  const field = board.addField(row, label, plot);
  field.style.borderBottom = `3px solid ${pen.color}`;
  board.addButton(row, say("plot"), plot);
  return field;
}

/**
 * Marks the point of the author's function at a typed x. Only a table of its values is in the page.
 * @param {Board} board
 */
export function addTracer(board) {
  const [{ trace }, layer, row] = [board.controls, board.addLayer(), board.addRow()];
  const mark = () => {
    const x = parseFormula(field.value)?.(NaN) ?? NaN;
    const place = (board.toPixel([x, 1])[0] / board.size[0]) * (trace.length - 1);
    const [before, after] = [trace[Math.floor(place)] ?? NaN, trace[Math.ceil(place)] ?? NaN];
    const y = before + (after - before) * (place % 1);
    const pixel = board.toPixel([x, y]);
    result.value = Number.isFinite(y) ? `y ≈ ${numeral(y, 2)}` : "";
    layer.replaceChildren(stroke(through(pixel.every(Number.isFinite) ? [pixel] : []), { color: "red", width: 8, opacity: 1, dashes: null }));
  };
  const field = Object.assign(board.addField(row, "x =", mark), { size: 5 });
  field.addEventListener("input", mark);
  const result = row.appendChild(document.createElement("output"));
}

/**
 * Gives the function that draws a box plot from five numbers.
 * @param {Board} board
 * @param {NonNullable<Controls["boxPlot"]>} plot
 */
export function addBoxPlot(board, { isVertical, breadth, middle, pen }) {
  const layer = board.addLayer();
  /** @type {(value: number, side: number) => Point} */
  const at = (value, side) => board.toPixel(isVertical ? [middle + (side * breadth) / 2, value] : [value, middle + (side * breadth) / 2]);
  return (/** @type {number[]} */ [min, lower, median, upper, max]) => {
    const bars = [min, lower, median, upper, max].map((value) => [at(value, -1), at(value, 1)]);
    const sides = [[at(min, 0), at(lower, 0)], [at(upper, 0), at(max, 0)], [at(lower, -1), at(upper, -1)], [at(lower, 1), at(upper, 1)]];
    layer.replaceChildren(stroke([...bars, ...sides].filter((line) => line.flat().every(Number.isFinite)).map(through).join(""), pen));
  };
}
