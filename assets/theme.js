// Light or dark: the system's, until the visitor chooses. It runs in <head>, so that no page flashes white.
(() => {
  const waitfront = (window.waitfront ??= {});
  const system = matchMedia("(prefers-color-scheme: dark)");

  // A value that outlives the page, in "localStorage" or "sessionStorage". A browser may forbid both.
  waitfront.kept = (storage, name) => {
    const attempt = (action) => {
      try {
        return action(window[storage], `waitfront.v1.${name}`);
      } catch {
        return null;
      }
    };
    return {
      get: () => attempt((store, key) => JSON.parse(store.getItem(key))),
      set: (value) => attempt((store, key) => store.setItem(key, JSON.stringify(value))),
    };
  };
  const choice = waitfront.kept("localStorage", "dark");

  function show(dark) {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    waitfront.look = { ...waitfront.look, dark };
    waitfront.refresh?.();
    document.dispatchEvent(new Event("waitfront:tools"));
  }

  waitfront.setDark = (dark) => {
    choice.set(dark === system.matches ? null : dark);
    show(dark);
  };

  const follow = () => show(Boolean(choice.get() ?? system.matches));
  system.addEventListener("change", follow);
  follow();
})();
