// Colours the region of a picture in which the learner clicked.
/** @import { Ink, Point } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { svg } from "./canvas-board.js";

/** Colours that differ by less in each channel are one region. */
const TOLERANCE = 24;

/**
 * @param {Element} picture An SVG element.
 * @param {Point} size
 */
async function pixelsOf(picture, [width, height]) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}`;
  await image.decode();
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context?.drawImage(image, 0, 0, width, height);
  return context?.getImageData(0, 0, width, height).data ?? new Uint8ClampedArray();
}

/**
 * The region around `seed`, as path data with a rectangle for each run of pixels.
 * @param {Uint8ClampedArray} colors
 * @param {Point} size
 * @param {Point} seed
 */
function region(colors, [width, height], seed) {
  const [column, row] = [Math.min(Math.floor(seed[0]), width - 1), Math.min(Math.floor(seed[1]), height - 1)];
  const [first, reached] = [row * width + column, new Uint8Array(width * height)];
  /** @type {(at: number) => boolean} */
  const isOpen = (at) => reached[at] === 0 && [0, 1, 2].every((channel) => Math.abs(colors[4 * at + channel] - colors[4 * first + channel]) < TOLERANCE);
  let d = "";
  for (let waiting = [first], at; (at = waiting.pop()) !== undefined; ) {
    if (!isOpen(at)) continue;
    let [left, right] = [at, at + 1];
    while (left % width > 0 && isOpen(left - 1)) left -= 1;
    while (right % width > 0 && isOpen(right)) right += 1;
    reached.fill(1, left, right);
    for (let each = left; each < right; each += 1) waiting.push(each - width, each + width);
    d += `M${left % width} ${Math.floor(left / width)}h${right - left}v1h${left - right}z`;
  }
  return d;
}

/**
 * The shape takes its outline a moment later. It stays empty over a picture that is a file, which the sandbox cannot read.
 * @param {Board} board
 * @param {Point} seed
 * @param {Ink} ink
 */
export function flood(board, seed, ink) {
  const shape = svg("path", { fill: ink.color, opacity: ink.opacity });
  const picture = board.stage.querySelector("[role=img] > svg");
  if (picture) pixelsOf(picture, board.size).then((colors) => shape.setAttribute("d", region(colors, board.size, seed)));
  return shape;
}
