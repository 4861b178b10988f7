// What the learner has drawn, and the figure in hand.
/** @import { Figure, Point, Tool } from "./canvas-types.js" */
/** @import { Board } from "./canvas-board.js" */

import { distance, svg } from "./canvas-board.js";
import { pointsNeeded, shapeOf } from "./canvas-figures.js";
import { coordinates, say } from "./canvas-texts.js";

/** A polygon closes on a click this near its first corner, in pixels. */
const CLOSING_DISTANCE = 10;

export class Sketch {
  /** @param {Board} board */
  constructor(board) {
    this.board = board;
    /** @type {Map<Figure, SVGElement>} */
    this.shapes = new Map();
    /** The points so far of the figure in hand. @type {Point[]} */
    this.pending = [];
    /** @type {Tool | undefined} */
    this.tool = board.controls.tools[0];
    /** The words or the image that the next point places. */
    this.content = () => "";
    const layer = board.addLayer();
    this.finished = layer.appendChild(svg("g", {}));
    this.preview = layer.appendChild(svg("g", {}));
  }

  /** A broken line has no last point, so it counts as it stands. */
  figures() {
    const { tool, pending } = this;
    const isOpenEnded = tool && /^(polyline|path)$/.test(tool.kind) && pending.length > 1;
    return [...this.shapes.keys(), ...(isOpenEnded ? [{ tool, points: pending, text: "" }] : [])];
  }

  /** @param {Tool | undefined} tool */
  choose(tool) {
    if (tool === this.tool) return;
    this.endLine();
    this.tool = tool;
  }

  /**
   * Shows the figure in hand as it would be with one more point.
   * @param {Point} [next]
   */
  show(next) {
    const { tool, pending } = this;
    const points = next ? [...pending, next] : pending;
    this.preview.replaceChildren(...(tool && pending.length > 0 ? [shapeOf(this.board, { tool, points, text: "" }, false)] : []));
  }

  /** @param {Point} point */
  place(point) {
    const { board, tool, pending } = this;
    if (!tool) return;
    const hasContent = tool.kind === "text" || tool.kind === "image";
    const text = hasContent ? this.content() : "";
    if (hasContent && text === "") return board.announce(say(tool.kind === "text" ? "needsWords" : "needsImage"), true);
    const gapTo = (/** @type {Point | undefined} */ other) => (other ? distance(board.toPixel(point), board.toPixel(other)) : Infinity);
    const closes = tool.kind === "polygon" && pending.length > 2 && gapTo(pending[0]) <= (tool.snap === "none" ? CLOSING_DISTANCE : 0.5);
    if (pointsNeeded(tool) === Infinity && gapTo(pending.at(-1)) === 0) return;
    if (pending.length === 0 && !tool.repeats) this.remove((figure) => figure.tool === tool);
    if (!closes) pending.push(point);
    const isFinished = closes || pending.length === pointsNeeded(tool);
    if (isFinished) this.finish(tool, text);
    board.announce(say(isFinished ? "drawn" : "placed", coordinates(point, tool.decimals), this.shapes.size));
    this.show();
  }

  /**
   * A figure that is drawn again replaces itself, since the learner could not see that it counts twice.
   * @param {Tool} tool
   * @param {string} text
   */
  finish(tool, text) {
    const figure = { tool, points: this.pending, text };
    this.pending = [];
    this.remove((other) => other.tool === tool && String(other.points) === String(figure.points));
    this.shapes.set(figure, this.finished.appendChild(shapeOf(this.board, figure, true)));
  }

  /** Keeps a broken line as it stands, and drops any other unfinished figure. */
  endLine() {
    if (this.tool && this.figures().length > this.shapes.size) this.finish(this.tool, "");
    this.pending = [];
    this.show();
  }

  /** @param {(figure: Figure) => boolean} isRemoved */
  remove(isRemoved) {
    for (const [figure, shape] of this.shapes) {
      if (isRemoved(figure) && this.shapes.delete(figure)) shape.remove();
    }
  }

  /**
   * Takes back the last point in hand, or else the last figure.
   * @param {Tool} [tool] The only one whose work may be taken back.
   */
  undo(tool) {
    const last = [...this.shapes.keys()].filter((figure) => !tool || figure.tool === tool).at(-1);
    if ((tool && tool !== this.tool) || !this.pending.pop()) this.remove((figure) => figure === last);
    this.showErased();
  }

  clear() {
    this.pending = [];
    this.remove(() => true);
    this.showErased();
  }

  showErased() {
    this.show();
    this.board.announce(say("left", this.shapes.size));
  }
}
