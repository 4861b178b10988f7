// The learner's figures, in the forms that exercises read.
/** @import { Figure, Tool } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { distance, rounded } from "./canvas-board.js";
import { outline } from "./canvas-figures.js";

/** The kind of figure on each line of a `multidraw` reply. */
const LINES = "point circle segment arrow line triangle poly rect polygon parallelogram text image curvedarrow curvedarrow2 crosshair".split(" ");
const IN_PIXELS = [1, 3, 7, 9, 12, 14];

/** @param {Tool} tool */
function usualFormat({ kind }) {
  if (kind === "point" || kind === "crosshair") return 8;
  if (kind === "circle" || kind === "fill") return 10;
  if (kind === "text" || kind === "image") return 17;
  return /^(segment|arrow2?|(half|h|v)?line)$/.test(kind) ? 11 : 2;
}

/**
 * A circle is its centre, with a radius in pixels and in units of x.
 * @param {Board} board
 * @param {Figure} figure
 * @param {boolean} isInPixels
 */
function measured(board, figure, isInPixels) {
  const { tool: { kind, decimals }, points, text } = figure;
  const radius = kind === "circle" ? distance(board.toPixel(points[0]), board.toPixel(points[1])) : 0;
  const { min, max } = board.controls.axes[0];
  return {
    points: (kind === "circle" ? points.slice(0, 1) : outline(board, figure)).map((point) =>
      isInPixels ? board.toPixel(point).map(Math.round) : point.map((value) => rounded(value, decimals)),
    ),
    pixelRadius: Math.round(radius),
    radius: rounded((radius * Math.abs(max - min)) / board.size[0], decimals),
    text,
  };
}

/** @type {(figures: {points: number[][]}[]) => number[][]} */
const byAxis = (figures) => [0, 1].map((axis) => figures.flatMap(({ points }) => points.map((point) => point[axis])));

/**
 * @param {Board} board
 * @param {Figure[]} figures
 */
function multipleReply(board, figures) {
  const line = (/** @type {string} */ kind) => {
    const own = figures.filter(({ tool }) => tool.kind === kind).map((figure) => measured(board, figure, false));
    const extras = own.map(({ radius, text }) => (kind === "circle" ? radius : text));
    return own.length === 0 ? "" : [...byAxis(own), ...(/^(circle|text|image)$/.test(kind) ? [extras] : [])].join(";");
  };
  // The space keeps scripts from trimming the first lines away.
  return ` ${LINES.map(line).join("\n")}\n`;
}

/**
 * @param {Board} board
 * @param {Figure[]} drawn
 * @returns {string | (string | number)[] | null}
 */
export function reply(board, drawn) {
  const { isMultiple, replyFormat, tools } = board.controls;
  if (isMultiple) return multipleReply(board, drawn);
  if (drawn.length === 0) return null;
  const format = replyFormat ?? usualFormat(tools[0]);
  const figures = drawn.map((figure) => measured(board, figure, IN_PIXELS.includes(format)));
  const points = figures.flatMap((figure) => figure.points);
  switch (format) {
    case 3:
    case 4:
      return [...byAxis(figures), figures.map((figure) => figure.pixelRadius)].join("\n");
    case 7:
    case 8:
      return points.map((point) => point.join(":"));
    case 9:
    case 10:
      return figures.map((figure) => `${[...figure.points[0], figure.pixelRadius].join(";")}\n`).join("");
    case 11:
    case 12:
      return figures.map((figure) => `${figure.points}\n`).join("");
    case 13:
    case 14:
      return figures.map((figure) => figure.points.flat().join(":"));
    case 17:
      return figures.map((figure) => `${figure.points},${figure.text}\n`).join("");
    case 21:
      return points.map((point) => `(${point.join(":")})`);
    case 22:
      return points.flat();
    case 28:
      return figures.flatMap((figure) => [...figure.points[0], figure.radius]);
    default:
      return byAxis(figures).join("\n");
  }
}
