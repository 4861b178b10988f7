// A sandboxed page throws when its scripts ask for storage. These stand-ins last as long as the page.
"use strict";

/** @returns {Storage} */
function makeStandInStorage() {
  /** @type {Record<string, string>} */
  const items = Object.create(null);
  const methods = {
    get length() { return Object.keys(items).length; },
    /** @param {number} index */
    key: (index) => Object.keys(items)[index] ?? null,
    /** @param {string} key */
    getItem: (key) => items[key] ?? null,
    /** @param {string} key @param {unknown} value */
    setItem: (key, value) => { items[key] = String(value); },
    /** @param {string} key */
    removeItem: (key) => { delete items[key]; },
    clear: () => { for (const key of Object.keys(items)) delete items[key]; },
  };
  // Scripts also read and write items as properties.
  return /** @type {any} */ (new Proxy(items, {
    get: (_, key) => (key in methods ? Reflect.get(methods, key) : Reflect.get(items, key)),
    set: (_, key, value) => Reflect.set(items, key, String(value)),
  }));
}

for (const name of ["localStorage", "sessionStorage"]) {
  Object.defineProperty(window, name, { value: makeStandInStorage(), configurable: true });
}
