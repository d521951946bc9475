// The setting, which lives in the URL. Every change is announced as a "waitfront:setting" event.
(() => {
  const waitfront = (window.waitfront ??= {});
  const readUrl = () => Object.fromEntries(new URLSearchParams(location.search));
  const announce = () => document.dispatchEvent(new Event("waitfront:setting"));
  const withChanges = (query, changes) =>
    Object.fromEntries(Object.entries({ ...query, ...changes }).filter(([, text]) => text !== null));
  const GESTURE_MS = 1000;
  const WRITE_EVERY_MS = 120; // browsers throttle pages that rewrite the URL faster
  let last = { keys: "", time: 0 };
  let startsGesture = false;
  let timer = null;
  let written = 0;

  waitfront.query = readUrl();
  waitfront.page = () => JSON.parse(document.querySelector("[data-page]").dataset.page);

  const search = () => new URLSearchParams({ ...waitfront.mainDefaults(), ...waitfront.query, v: waitfront.page().linkFormat });
  waitfront.link = () => `${location.origin}${location.pathname}?${search()}`;

  function writeUrl() {
    timer = null;
    written = Date.now();
    history[startsGesture ? "pushState" : "replaceState"](null, "", `?${search()}`);
    startsGesture = false;
  }

  // Change some keys, given as URL text; null removes one. One drag makes one step in the browser's
  // history, and `step` asks for a step of its own. A reset keeps the pinned scenarios and the user's words.
  waitfront.set = (changes, { reset = false, step = false } = {}) => {
    const survives = ([key]) => !reset || /^pin\d/.test(key) || waitfront.page().options.includes(key);
    const kept = Object.fromEntries(Object.entries(waitfront.query).filter(survives));
    waitfront.query = withChanges(kept, changes);
    const now = { keys: step ? "" : Object.keys(changes).join(), time: Date.now() };
    startsGesture ||= step || now.keys !== last.keys || now.time - last.time > GESTURE_MS;
    last = now;
    const wait = written + WRITE_EVERY_MS - now.time;
    if (timer === null && wait <= 0) writeUrl();
    else timer ??= setTimeout(writeUrl, wait);
    announce();
  };

  // The same setting in the page's own keys, so that the controls can show it. It is no step in the history.
  waitfront.respell = (changes) => {
    if (!Object.keys(changes).some((key) => changes[key] === null && key in waitfront.query)) return;
    waitfront.query = withChanges(waitfront.query, changes);
    writeUrl();
    announce();
  };

  window.addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = null;
    last = { keys: "", time: 0 };
    waitfront.query = readUrl();
    announce();
  });

  document.addEventListener("click", (event) => {
    const { set, reset } = event.target.closest("[data-set], [data-reset]")?.dataset ?? {};
    if (set || reset) waitfront.set(JSON.parse(set ?? reset), { reset: Boolean(reset) });
  });
})();
