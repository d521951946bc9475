// Light or dark: the visitor's choice (see look.mjs), or else the system's. A module would run only after
// the first paint, so this is a classic script, and no page flashes white.
{
  const system = matchMedia("(prefers-color-scheme: dark)");
  const follow = () => {
    let dark = system.matches;
    try {
      dark = JSON.parse(localStorage.getItem("waitfront.v1.dark") ?? "null") ?? dark;
    } catch {} // a browser may forbid storage
    document.documentElement.dataset.theme = dark ? "dark" : "light";
  };
  system.addEventListener("change", follow);
  follow();
}
