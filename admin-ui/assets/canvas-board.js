// One canvas of the page: its coordinates, and the places where its controls go.
/** @import { Axis, Controls, Ink, Point, Snap } from "./canvas-types.js" */

import { LANGUAGE } from "./canvas-texts.js";

/** With no grid, about this many presses of an arrow key cross the canvas. */
const KEY_STEPS = 40;
/** @type {Record<string, Point | undefined>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {(make: (axis: number) => number) => Point} */
export const pair = (make) => [make(0), make(1)];
/** @type {(from: Point, to: Point) => number} */
export const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
/** @type {(value: number, decimals: number) => number} */
export const rounded = (value, decimals) => Number(value.toFixed(decimals)) + 0;

/** @type {(axis: Axis, value: number) => number} */
const shareOf = ({ min, max, isLog }, value) => (isLog ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min));
/** @type {(axis: Axis, share: number) => number} */
export const valueAt = ({ min, max, isLog }, share) => (isLog ? min * (max / min) ** share : min + share * (max - min));

/**
 * The smallest of 1, 2 and 5 times a power of ten that reaches `least`.
 * @param {number} least
 */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((times) => times * power >= least) ?? 10);
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
export function svg(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

/** @type {(points: Point[]) => string} */
export const through = (points) => (points.length > 0 ? `M${points.map((point) => point.map((value) => rounded(value, 1))).join(" ")}h0` : "");

/** @type {(d: string, pen: Ink) => SVGElement} */
export const stroke = (d, pen) =>
  svg("path", { d, stroke: pen.color, "stroke-width": pen.width, opacity: pen.opacity, "stroke-dasharray": pen.dashes?.join(" ") ?? "none" });

export class Board {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    /** A still picture has none, and can only be zoomed. @type {Controls} */
    this.controls = JSON.parse(root.dataset.controls ?? "{}");
    this.size = pair((axis) => Number(root.dataset.size?.split(" ")[axis]));
    this.window = /** @type {HTMLElement} */ (root.querySelector(".canvas-window"));
    this.stage = /** @type {HTMLElement} */ (root.querySelector(".canvas-stage"));
    this.panel = root.appendChild(Object.assign(document.createElement("div"), { className: "canvas-panel", lang: LANGUAGE }));
    this.status = this.panel.appendChild(Object.assign(document.createElement("span"), { className: "canvas-status", role: "status" }));
    /** Told of the point under the pointer or the keyboard's cursor. @type {(point: Point, from?: Point) => void} */
    this.onPoint = () => {};
  }

  /** A transparent sheet over the picture, in its pixels. */
  addLayer() {
    const layer = svg("svg", { class: "canvas-layer", viewBox: `0 0 ${this.size.join(" ")}`, "aria-hidden": "true" });
    return this.stage.insertBefore(layer, this.stage.querySelector(".canvas-overlay"));
  }

  addRow() {
    return this.panel.appendChild(Object.assign(document.createElement("div"), { className: "canvas-row" }));
  }

  /**
   * @param {HTMLElement} row
   * @param {string} label
   * @param {() => void} act
   */
  addButton(row, label, act) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    button.addEventListener("click", act);
    return row.appendChild(button);
  }

  /**
   * @param {HTMLElement} row
   * @param {string} label
   * @param {() => void} onEnter It replaces the sending of the exercise's form.
   */
  addField(row, label, onEnter) {
    const field = Object.assign(document.createElement("input"), { autocomplete: "off", autocapitalize: "off", spellcheck: false });
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      onEnter();
    });
    row.appendChild(document.createElement("label")).append(label, field);
    return field;
  }

  /**
   * Tells a screen reader. A problem is shown as well.
   * @param {string} text
   */
  announce(text, isProblem = false) {
    this.status.textContent = text;
    this.status.classList.toggle("problem", isProblem);
  }

  /** @type {(point: Point) => Point} */
  toPixel([x, y]) {
    return [shareOf(this.controls.axes[0], x) * this.size[0], (1 - shareOf(this.controls.axes[1], y)) * this.size[1]];
  }

  /**
   * The nearest point of the canvas.
   * @param {Point} pixel
   */
  toPoint([x, y]) {
    const shares = [x / this.size[0], 1 - y / this.size[1]];
    return pair((axis) => valueAt(this.controls.axes[axis], Math.min(Math.max(shares[axis], 0), 1)));
  }

  /**
   * The pixel under a pointer, however much the canvas is scaled.
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pixelOf(event) {
    const box = this.stage.getBoundingClientRect();
    return [((event.clientX - box.left) * this.size[0]) / box.width, ((event.clientY - box.top) * this.size[1]) / box.height];
  }

  /**
   * The grid's step along an axis, if points snap to it.
   * @param {Snap} snap
   * @param {number} axis
   */
  gridStep(snap, axis) {
    return snap === "grid" || snap === "xy"[axis] ? this.controls.grid?.[axis] || 1 : undefined;
  }

  /**
   * @param {Point} point
   * @param {Snap} snap
   * @returns {Point}
   */
  snapped(point, snap) {
    const pixel = this.toPixel(point);
    if (snap === "points") return this.nearest((to) => distance(pixel, to)) ?? point;
    return pair((axis) => {
      const step = this.gridStep(snap, axis);
      return step ? Math.round(point[axis] / step) * step : point[axis];
    });
  }

  /** @param {(pixel: Point) => number} cost */
  nearest(cost) {
    const costs = this.controls.snapPoints.map((point) => ({ point, cost: cost(this.toPixel(point)) }));
    return costs.filter((each) => each.cost < Infinity).sort((one, other) => one.cost - other.cost)[0]?.point;
  }

  /**
   * Where an arrow key leads. It stops on round values, so that the keyboard can be exact.
   * @param {Point} point
   * @param {Point} way
   * @param {Snap} snap
   * @param {boolean} isFine
   */
  stepped(point, way, snap, isFine) {
    const pixel = this.toPixel(point);
    if (snap === "points") return this.nextSnapPoint(point, way) ?? point;
    return pair((axis) => {
      const { min, max, isLog } = this.controls.axes[axis];
      if (way[axis] === 0) return point[axis];
      if (isLog) return this.toPoint(pair((each) => pixel[each] + way[each] * (1 - 2 * each) * (isFine ? 1 : 10)))[axis];
      const usual = roundStep(Math.abs(max - min) / KEY_STEPS);
      const step = this.gridStep(snap, axis) ?? (isFine ? 10 ** Math.floor(Math.log10(usual / 5)) : usual);
      const next = (Math.round(point[axis] / step) + way[axis] * Math.sign(max - min)) * step;
      return Math.abs(shareOf(this.controls.axes[axis], next) - 0.5) <= 0.5 + 1e-9 ? next : point[axis];
    });
  }

  /**
   * The points are taken in order along the key's axis, so that each can be reached.
   * @param {Point} point
   * @param {Point} way
   * @returns {Point | undefined}
   */
  nextSnapPoint(point, way) {
    const axis = way[0] === 0 ? 1 : 0;
    /** @type {(one: Point, other: Point) => number} */
    const order = (one, other) => (one[axis] - other[axis] || one[1 - axis] - other[1 - axis]) * way[axis];
    return this.controls.snapPoints.filter((each) => order(each, point) > 0).sort(order)[0];
  }
}
