// Sends files to the server and fills the widgets that components/traffic/form.py lays out. An upload's id
// and options go to the panels' memory and to this tab's session storage, never to the URL.
(() => {
  const waitfront = (window.waitfront ??= {});
  const stored = waitfront.kept("sessionStorage", "uploads");
  const PANELS = "#log, #replay, #forecast";
  const kept = stored.get() ?? {};
  let focused = null; // a redraw replaces the field that was being used

  const { make } = waitfront;
  waitfront.uploads = () => kept;

  function keep(entries) {
    Object.assign(kept, entries);
    stored.set(kept); // with storage switched off, an upload lasts until the page is left
    waitfront.remember(entries);
  }

  function replaceUpload(kind, ids) {
    if (kept[kind]) fetch("/uploads", { method: "DELETE", body: kept[kind] }).catch(() => {});
    keep({ [kind]: ids.join(" "), [`${kind}_options`]: "{}" });
  }

  function say(zone, ...content) {
    zone.querySelector(".upload-state").replaceChildren(...content);
  }

  const complain = (zone, message) => say(zone, make("span", { className: "notice" }, message));

  function send(file, onProgress) {
    return new Promise((resolve, reject) => {
      const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
      request.open("POST", "/uploads");
      request.setRequestHeader("X-File-Name", encodeURIComponent(file.name));
      request.upload.onprogress = (event) => onProgress(event.loaded);
      request.onloadend = () => {
        if (request.status === 201) return resolve(request.response.id);
        const why = request.status === 413 ? "A proxy refused a file of this size." : "The upload failed. Try again.";
        reject(new Error(request.response?.error?.message ?? why));
      };
      request.send(file);
    });
  }

  async function upload(zone, files) {
    const { kind, mostBytes, mostFiles } = JSON.parse(zone.dataset.upload);
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (!files.length) return;
    if (files.length > mostFiles) return complain(zone, `Choose at most ${mostFiles} ${mostFiles > 1 ? "files" : "file"}.`);
    if (bytes > mostBytes) {
      const sizes = `That is ${Math.ceil(bytes / 1e6)} MB; the most is ${mostBytes / 1e6} MB.`;
      return complain(zone, `${sizes} Keep a shorter period, or only the columns that are needed.`);
    }
    const bar = make("progress", { max: bytes || 1, value: 0, ariaLabel: "Upload progress" });
    say(zone, bar, " Uploading…");
    try {
      const ids = [];
      let sent = 0;
      for (const file of files) {
        ids.push(await send(file, (loaded) => (bar.value = sent + loaded)));
        sent += file.size;
      }
      say(zone);
      replaceUpload(kind, ids);
    } catch (error) {
      complain(zone, error.message);
    }
  }

  async function fetched(zone, address, options) {
    const response = await fetch(address, options).catch(() => null);
    if (response?.ok) return response.blob();
    const refusal = await response?.json().catch(() => null);
    complain(zone, refusal?.error?.message ?? "The server is not answering. Try again.");
    return null;
  }

  async function trySample(zone, name) {
    const blob = await fetched(zone, `/samples/${name}`);
    if (blob) upload(zone, [new File([blob], name)]);
  }

  async function downloadPlan(zone, targets) {
    const blob = await fetched(zone, "/uploads/plan", { method: "POST", body: JSON.stringify({ kept, targets }) });
    if (blob) waitfront.review.download("plan.csv", blob, "text/csv");
  }

  function picker(place) {
    const zone = place.closest("[data-upload]");
    const { kind, mostFiles } = JSON.parse(zone.dataset.upload);
    const input = make("input", { type: "file", multiple: mostFiles > 1 });
    input.addEventListener("change", () => {
      upload(zone, [...input.files]);
      input.value = ""; // so that the same file, corrected, can be chosen again
    });
    const words = zone.matches(".empty") ? `Choose a ${kind}…` : "Choose another…";
    return [make("label", {}, input, words), make("span", { className: "upload-state", role: "status" })];
  }

  function field(place) {
    const { kind, name, title, value, choices, blamed, default: usual } = JSON.parse(place.dataset.field);
    const isTick = usual === "false";
    const input = choices.length
      ? make("select", {}, ...choices.map(([text, label]) => make("option", { value: text }, label)))
      : make("input", isTick ? { type: "checkbox", checked: value === "true" } : { type: "text", autocomplete: "off" });
    Object.assign(input, { name, ariaLabel: title, ariaInvalid: String(blamed) });
    input.value = choices.length || value !== usual ? value : "";
    input.addEventListener("change", () => {
      const options = JSON.parse(kept[`${kind}_options`] ?? "{}");
      const text = isTick ? String(input.checked) : input.value.trim() || usual;
      options[name] = text === usual ? undefined : text;
      keep({ [`${kind}_options`]: JSON.stringify(options) });
    });
    return [input];
  }

  function mount(panel) {
    for (const place of panel.querySelectorAll("[data-mount]")) {
      const described = place.dataset.field ?? place.parentElement.className;
      if (place.mounted === described) continue;
      place.mounted = described;
      place.replaceChildren(...(place.dataset.mount === "picker" ? picker(place) : field(place)));
      if (focused?.panel === panel && document.activeElement === document.body) {
        place.querySelector(`[name="${focused.name}"]`)?.focus({ preventScroll: true });
      }
    }
  }

  function watch(panel) {
    const zone = () => panel.querySelector("[data-upload]");
    const observer = new MutationObserver(() => mount(panel));
    for (const part of panel.querySelectorAll(".lead, .notes")) {
      observer.observe(part, { childList: true, subtree: true, attributeFilter: ["data-field", "data-mount", "class"] });
    }
    panel.addEventListener("focusin", ({ target }) => (focused = { panel, name: target.name }));
    panel.addEventListener("click", ({ target }) => {
      const { sample, forget, plan } = target.dataset;
      if (sample) trySample(zone(), sample);
      if (forget) replaceUpload(forget, []);
      if (plan) downloadPlan(zone(), JSON.parse(plan));
    });
    for (const name of ["dragover", "dragleave", "drop"]) {
      panel.addEventListener(name, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        panel.open = true;
        panel.classList.toggle("dropping", name === "dragover");
        if (name === "drop" && zone()) upload(zone(), [...event.dataTransfer.files]);
      });
    }
  }

  document.addEventListener("waitfront:mounted", () => {
    document.querySelectorAll(PANELS).forEach(watch);
    if (Object.keys(kept).length) waitfront.remember(kept);
  });
})();
