/**
 * A value that outlives the page. A browser may forbid storage; then nothing is kept.
 * @param {"localStorage" | "sessionStorage"} storage
 * @param {string} name
 * @returns {{ get: () => any, set: (value: unknown) => void }}
 */
export function stored(storage, name) {
  const key = `waitfront.v1.${name}`;
  const attempt = (/** @type {(store: Storage) => unknown} */ action) => {
    try {
      return action(window[storage]);
    } catch {
      return null;
    }
  };
  return {
    get: () => attempt((store) => JSON.parse(store.getItem(key) ?? "null")),
    set: (value) => attempt((store) => store.setItem(key, JSON.stringify(value))),
  };
}
