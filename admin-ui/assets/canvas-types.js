// What the server says of a canvas. `engine/src/draw/canvas/controls.rs` writes it.

/** @typedef {[number, number]} Point */
/** @typedef {{min: number, max: number, isLog: boolean}} Axis */
/** @typedef {{color: string, width: number, opacity: number, dashes: number[] | null}} Ink */
/** @typedef {"none" | "grid" | "x" | "y" | "points"} Snap */

/**
 * @typedef {object} Tool
 * @property {string} kind
 * @property {number} corners
 * @property {boolean} repeats Whether a new figure leaves the earlier ones.
 * @property {string | null} label
 * @property {Ink} pen
 * @property {Ink | null} fill
 * @property {Snap} snap
 * @property {number} decimals
 * @property {number} size Of an arrowhead, a crosshair or a font.
 */

/**
 * What the learner drew, in the author's coordinates. `text` is a text's words, or an image's id.
 * @typedef {{tool: Tool, points: Point[], text: string}} Figure
 */

/**
 * @typedef {object} Controls
 * @property {[Axis, Axis]} axes
 * @property {Point | null} grid
 * @property {Point[]} snapPoints
 * @property {boolean} isFrozen
 * @property {Tool[]} tools
 * @property {boolean} isMultiple
 * @property {boolean} hasOwnButtons
 * @property {string} clearLabel
 * @property {boolean} takesCoordinates
 * @property {number | null} replyFormat
 * @property {{handling: "pick" | "x" | "y" | "xy", at: Point, snap: Snap, decimals: number}[]} objects
 * @property {{center: Point, time: number, hasButtons: boolean}[]} clocks
 * @property {boolean} picksClock
 * @property {{label: string, pen: Ink}[]} functions
 * @property {{isVertical: boolean, breadth: number, middle: number, pen: Ink} | null} boxPlot
 * @property {{quantity: string, decimals: number} | null} readout
 * @property {[string, string]} units
 * @property {(number | null)[]} trace
 * @property {boolean} zooms
 */

export {};
