// How each of the learner's figures is made and shown.
/** @import { Figure, Point, Tool } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { distance, pair, stroke, svg, through } from "./canvas-board.js";
import { flood } from "./canvas-flood.js";

/** @type {Record<string, number | undefined>} */
const POINTS_NEEDED = {
  point: 1, crosshair: 1, hline: 1, vline: 1, text: 1, image: 1, fill: 1,
  triangle: 3, parallelogram: 3, curvedarrow: 3, curvedarrow2: 3,
  polygon: Infinity, polyline: Infinity, path: Infinity,
};
/** @type {Record<string, string | undefined>} */
const HINTS = { circle: "clickCircle", curvedarrow: "clickCurve", curvedarrow2: "clickCurve", polygon: "clickPolygon", path: "clickPath" };

/** @param {Tool} tool */
export function pointsNeeded(tool) {
  return tool.kind === "poly" ? tool.corners : (POINTS_NEEDED[tool.kind] ?? 2);
}

/**
 * The key of the text that says how to use a tool.
 * @param {Tool} tool
 */
export function hintFor(tool) {
  return HINTS[tool.kind] ?? (pointsNeeded(tool) > 2 ? "clickCorners" : `click${pointsNeeded(tool)}`);
}

/**
 * The points that the learner placed, with those that follow from them.
 * @param {Board} board
 * @param {Figure} figure
 * @returns {Point[]}
 */
export function outline(board, { tool, points }) {
  const [[x, y], [across, up]] = [points[0], board.controls.axes];
  if (tool.kind === "hline") return [[across.min, y], [across.max, y]];
  if (tool.kind === "vline") return [[x, up.max], [x, up.min]];
  if (tool.kind !== "parallelogram" || points.length < 3) return points;
  return [...points, pair((axis) => points[0][axis] + points[2][axis] - points[1][axis])];
}

/** @type {(from: Point, to: Point, length: number) => Point} */
const towards = (from, to, length) => pair((axis) => from[axis] + ((to[axis] - from[axis]) * length) / (distance(from, to) || 1));

/**
 * @param {Point} tip
 * @param {Point} from
 * @param {Tool} tool
 */
function arrowhead(tip, from, { size, pen }) {
  const base = towards(tip, from, size);
  const barb = (/** @type {number} */ side) => [base[0] + (base[1] - tip[1]) * side, base[1] - (base[0] - tip[0]) * side];
  return svg("path", { d: `M${tip} ${barb(0.45)} ${barb(-0.45)}z`, fill: pen.color, stroke: pen.color, opacity: pen.opacity });
}

/**
 * A copy of an element of the page.
 * @param {string} id
 * @param {Point} center
 */
function copyOf(id, center) {
  const [original, frame] = [document.getElementById(id), svg("foreignObject", { x: center[0], y: center[1], width: 1, height: 1 })];
  const holder = frame.appendChild(Object.assign(document.createElement("div"), { className: "canvas-copy" }));
  if (original) holder.append(original.cloneNode(true));
  for (const named of holder.querySelectorAll("[id], [tabindex]")) ["id", "tabindex"].forEach((name) => named.removeAttribute(name));
  return frame;
}

/**
 * @param {Tool} tool
 * @param {Point[]} pixels
 * @param {number} far A length that leaves the canvas.
 */
function pathData(tool, pixels, far) {
  const [start, end = start, bend] = pixels;
  const [[x, y], radius] = [start, distance(start, end)];
  switch (tool.kind) {
    case "crosshair": {
      const arm = tool.size / 2 + 1;
      return `M${x - arm} ${y - arm} ${x + arm} ${y + arm}M${x - arm} ${y + arm} ${x + arm} ${y - arm}`;
    }
    case "line":
      return through([towards(start, end, -far), towards(start, end, far)]);
    case "halfline":
      return through([start, towards(start, end, far)]);
    case "circle":
      return `M${x - radius} ${y}a${radius} ${radius} 0 0 0 ${2 * radius} 0a${radius} ${radius} 0 0 0 ${-2 * radius} 0z`;
    case "rect":
      return `M${start}H${end[0]}V${end[1]}H${x}z`;
    case "curvedarrow":
    case "curvedarrow2":
      return `M${start}Q${bend ?? start} ${end}`;
    default:
      return through(pixels);
  }
}

/**
 * @param {Board} board
 * @param {Figure} figure
 * @param {boolean} isFinished
 */
export function shapeOf(board, figure, isFinished) {
  const { tool, tool: { kind, pen, fill }, text } = figure;
  const pixels = outline(board, figure).map((point) => board.toPixel(point));
  const [start, end = start, bend] = pixels;
  const group = svg("g", {});
  const dot = (/** @type {Point} */ at) => stroke(through([at]), { ...pen, width: 2 * pen.width + 2, dashes: null });
  if (kind === "text") {
    group.appendChild(svg("text", { x: start[0], y: start[1], fill: pen.color, "font-size": tool.size })).textContent = text;
  } else if (kind === "image") {
    group.append(copyOf(text, start));
  } else if (kind === "fill") {
    group.append(flood(board, start, fill ?? pen), dot(start));
  } else {
    const isClosed = isFinished && /^(triangle|parallelogram|poly|polygon)$/.test(kind);
    const d = pathData(tool, pixels, 2 * Math.hypot(...board.size)) + (isClosed ? "z" : "");
    if (fill && d.endsWith("z")) group.append(svg("path", { d, fill: fill.color, opacity: fill.opacity }));
    group.append(stroke(d, pen));
    if (kind.includes("arrow")) group.append(arrowhead(end, bend ?? start, tool));
    if (kind.endsWith("arrow2")) group.append(arrowhead(start, bend ?? end, tool));
    const isDot = kind !== "crosshair" && pixels.every((pixel) => distance(pixel, start) === 0);
    if (isDot || /^(line|halfline|segment|polyline)$/.test(kind) || (!isFinished && kind !== "path")) group.append(...pixels.map(dot));
  }
  return group;
}
