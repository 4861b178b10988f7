// Reads a formula that the learner types. It is never run as a script.

/** @typedef {(x: number) => number} Formula */

const { abs, acos, asin, atan, cos, cosh, exp, log, log10, sin, sinh, sqrt, tan, tanh } = Math;
/** @type {Map<string, Formula>} */
const FUNCTIONS = new Map(Object.entries({ abs, acos, asin, atan, cosh, cos, exp, ln: log, log10, lg: log10, log, sinh, sin, sqrt, tanh, tan }));
/** @type {Map<string, Formula>} */
const VALUES = new Map(Object.entries({ x: (/** @type {number} */ x) => x, pi: () => Math.PI, π: () => Math.PI, e: () => Math.E }));
const TOKEN = new RegExp(`${[...FUNCTIONS.keys()].join("|")}|pi|\\d+\\.?\\d*|\\.\\d+|\\S`, "g");
const LONGEST = 500;

/**
 * @param {string} text
 * @returns {Formula | undefined}
 */
export function parseFormula(text) {
  const plain = text.toLowerCase().replaceAll(",", ".").replaceAll("−", "-").replace(/\*\*/g, "^").replaceAll("×", "*").replaceAll("²", "^2");
  const tokens = [...(plain.match(TOKEN) ?? [])];
  let isValid = text.length <= LONGEST;
  const take = (/** @type {string} */ sign) => tokens[0] === sign && tokens.shift() !== undefined;

  /** @returns {Formula} */
  function atom() {
    const token = tokens.shift() ?? "";
    const outer = FUNCTIONS.get(token);
    if (outer) {
      const inner = atom();
      return (x) => outer(inner(x));
    }
    if (token === "(") {
      const inner = sum();
      isValid &&= take(")");
      return inner;
    }
    isValid &&= VALUES.has(token) || /\d/.test(token);
    return VALUES.get(token) ?? (() => Number(token));
  }

  /** @returns {Formula} */
  function power() {
    if (take("-")) {
      const opposite = power();
      return (x) => -opposite(x);
    }
    take("+");
    const base = atom();
    if (!take("^")) return base;
    const exponent = power();
    return (x) => base(x) ** exponent(x);
  }

  /** @returns {Formula} */
  function product() {
    let all = power();
    while (tokens.length > 0 && !"+-)".includes(tokens[0])) {
      const divides = !take("*") && take("/");
      const [left, right] = [all, power()];
      all = (x) => (divides ? left(x) / right(x) : left(x) * right(x));
    }
    return all;
  }

  /** A term takes its own sign. @returns {Formula} */
  function sum() {
    const terms = [product()];
    while (tokens[0] === "+" || tokens[0] === "-") terms.push(product());
    return (x) => terms.reduce((total, term) => total + term(x), 0);
  }

  const formula = isValid ? sum() : undefined;
  return isValid && tokens.length === 0 ? formula : undefined;
}
