// Lays a table that is too wide out again, without moving a cell in the document: scripts go on finding them.
/* exported layOutNarrowly, restoreTable */
"use strict";

/** Up to this many, the cells of a row belong together, like a question and its field. */
const FEW_COLUMNS = 3;
const CONTROLS = "input, select, textarea, button, [id]";

/** @typedef {{cell: HTMLTableCellElement, from: number, to: number}} Span A cell, and the columns that it covers. */

/** @param {HTMLTableElement} table */
function restoreTable(table) {
  if (!table.matches(".ardoise-bands, .ardoise-stacked")) return;
  table.classList.remove("ardoise-bands", "ardoise-stacked");
  for (const cell of [...table.rows].flatMap((row) => [...row.cells])) {
    if (cell.classList.contains("ardoise-repeated")) cell.remove();
    cell.classList.remove("ardoise-band-start");
    cell.style.removeProperty("grid-area");
    delete cell.dataset.heading;
  }
}

/** @param {HTMLTableRowElement} row */
function spansOf(row) {
  let to = 0;
  return [...row.cells].map((cell) => ({ cell, from: to, to: (to += cell.colSpan) }));
}

/**
 * Whether the first cell of each row names it.
 * @param {Span[][]} rows
 */
function hasLabels(rows) {
  const firsts = rows.filter((row) => row.length > 1).map(([{ cell }]) => cell);
  const isLabel = (/** @type {HTMLElement} */ cell) => !cell.querySelector(CONTROLS) && !cell.querySelector("table");
  return firsts.length > 1 && firsts.every(isLabel) && firsts.some((cell) => /\p{L}/u.test(cell.textContent ?? ""));
}

/**
 * Puts the columns in bands of `size`, one under the other. False if that would cut a cell.
 * @param {HTMLTableElement} table
 * @param {Span[][]} rows
 * @param {{size: number, labels: "none" | "beside" | "above"}} plan
 */
function placeInBands(table, rows, { size, labels }) {
  const [first, side] = [Number(labels !== "none"), Number(labels === "beside")];
  const bandOf = (/** @type {number} */ column) => Math.floor((column - first) / size);
  const values = rows.map((row) => (row.length > 1 ? row.slice(first) : []));
  if (values.flat().some(({ from, to }) => from < first || bandOf(from) !== bandOf(to - 1))) return false;
  table.classList.add("ardoise-bands");
  const [across, bands] = [`1 / auto / ${size + side + 1}`, 1 + Math.max(...values.flat().map(({ from }) => bandOf(from)))];
  for (let band = 0, line = 1; band < bands; band++) {
    const top = line;
    const place = (/** @type {HTMLElement} */ cell, /** @type {string} */ columns) => {
      cell.style.gridArea = `${line} / ${columns}`;
      cell.classList.toggle("ardoise-band-start", band > 0 && line === top);
    };
    rows.forEach((row, index) => {
      const shown = values[index].filter(({ from }) => bandOf(from) === band);
      if (row.length === 1 && band === 0) place(row[0].cell, across);
      if (shown.length > 0 && first) {
        place(band === 0 ? row[0].cell : repeat(row[0].cell), side ? "1" : across);
        line += 1 - side;
      }
      for (const { cell, from, to } of shown) place(cell, `${((from - first) % size) + side + 1} / auto / span ${to - from}`);
      line++;
    });
  }
  return true;
}

/** @param {HTMLTableCellElement} label */
function repeat(label) {
  const copy = /** @type {HTMLElement} */ (label.cloneNode(true));
  copy.removeAttribute("id");
  copy.classList.add("ardoise-repeated");
  copy.ariaHidden = "true";
  label.parentElement?.append(copy);
  return copy;
}

/**
 * Gives each cell a line, under the heading of its column.
 * @param {HTMLTableElement} table
 * @param {Span[][]} rows
 */
function stack(table, [first, ...others]) {
  table.classList.add("ardoise-stacked");
  if (first.length < 2 || first.some(({ cell }) => cell.localName !== "th")) return;
  for (const { cell, from } of others.flat()) {
    cell.dataset.heading = first.find((heading) => heading.from === from)?.cell.textContent?.trim() ?? "";
  }
}

/**
 * Tries the layouts from the one that is closest to the author's, and keeps the first that `fits`.
 * @param {HTMLTableElement} table
 * @param {(isWhole: boolean) => boolean} fits Told whether this layout leaves the columns uncut.
 */
function layOutNarrowly(table, fits) {
  const rows = [...table.rows].map(spansOf).filter((row) => row.length > 0);
  if (rows.length === 0 || rows.flat().some(({ cell }) => cell.rowSpan > 1)) return false;
  const columns = Math.max(...rows.flat().map(({ to }) => to));
  const tries = (/** @type {() => boolean} */ layOut) => layOut() || (restoreTable(table), false);
  if (columns <= FEW_COLUMNS) return tries(() => (stack(table, rows), fits(true)));
  const labelled = hasLabels(rows);
  const count = columns - Number(labelled);
  if (labelled && tries(() => placeInBands(table, rows, { size: count, labels: "above" }) && fits(true))) return true;
  // A table of signs or variations is read along its rows. It is better scrolled than cut.
  if (labelled && table.textContent?.includes("∞")) return false;
  const isLabelWide = labelled && rows.some((row) => row.length > 1 && row[0].cell.offsetWidth > innerWidth / 3);
  const labels = labelled ? (isLabelWide ? "above" : "beside") : "none";
  const sizes = new Set(Array.from({ length: count - 1 }, (_, cuts) => Math.ceil(count / (cuts + 2))));
  return [...sizes].some((size) => tries(() => placeInBands(table, rows, { size, labels }) && fits(false)));
}
