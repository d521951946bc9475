// Keeps each law (NAME_law) and its variability (NAME_scv) compatible: the one just set wins.
(() => {
  function reconcile({ target, type }) {
    const [, prefix, kind] = /^(\w+)_(law|scv)$/.exec(target.name ?? "") ?? [];
    const ranges = prefix && document.querySelector("[data-scvs]")?.dataset.scvs;
    if (!ranges || (target.type === "range") !== (type === "input")) return;
    const [law, scv] = [`${prefix}_law`, `${prefix}_scv`];
    const { query, set } = window.waitfront;
    const [low, high] = JSON.parse(ranges)[kind === "law" ? target.value : query[law]] ?? [0, Infinity];
    const value = Number(kind === "scv" ? target.value : (query[scv] ?? 1));
    if (!(value >= 0) || (value >= low && value <= high)) return;
    const nearest = String(Math.min(high, Math.max(low, value)));
    set(kind === "law" ? { [law]: target.value, [scv]: nearest } : { [law]: "none", [scv]: String(value) });
  }
  // Capturing, so that the page is never asked about a pair that cannot be.
  for (const name of ["input", "change"]) document.addEventListener(name, reconcile, true);
})();
