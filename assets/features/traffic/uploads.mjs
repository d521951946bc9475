// Sends files to the server and fills the widgets that components/features/traffic/form.py lays out. An
// upload's id and options go to the panels' memory and to this tab's session storage, never to the URL.
import { declared, fileInput, find, findAll, make, targetOf } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { on } from "../../frame/events.mjs";
import { remember } from "../../frame/panels.mjs";
import { bookmark, example, leaveExample, query, respell, set } from "../../frame/setting.mjs";
import { allPanels, reveal, tabOf } from "../../frame/showing.mjs";
import { stored } from "../../frame/storage.mjs";
import { fetched, withStatus } from "../review/actions.mjs";

const storage = stored("sessionStorage", "uploads");
/** @type {Record<string, string>} For each kind of file, its ids and its options. */
export const uploads = storage.get() ?? {};

/** @param {string} kind */
const optionsKey = (kind) => `${kind}_options`;

/** @param {Record<string, string>} entries */
function keep(entries) {
  storage.set(Object.assign(uploads, entries));
  remember(entries);
}

/** @type {(kind: string, ids: string[]) => void} How a file was read is kept for as long as that file is. */
function replaceUpload(kind, ids) {
  const before = uploads[kind]?.split(" ") ?? [];
  const body = before.filter((id) => !ids.includes(id)).join(" ");
  if (body) fetch("/uploads", { method: "DELETE", body }).catch(() => {});
  keep({ [kind]: ids.join(" "), ...(before[0] !== ids[0] && { [optionsKey(kind)]: "{}" }) });
  if (ids.length) leaveExample();
  if (ids.length || query.source === kind) set({ source: ids.length ? kind : null }, { step: true });
}

/** The file that was brought as a log becomes the forecast, on the page that plans forecasts. */
function planAsForecast() {
  const ids = uploads.log.split(" ");
  keep({ log: "" });
  replaceUpload("forecast", ids);
  const [panel] = findAll("#forecast");
  if (panel) reveal(panel);
  else location.assign("/erlang?source=forecast&tab=data#forecast");
}

/** A worked example or a lesson is about its own traffic, so a file that was brought earlier is put aside. */
function putFilesAside() {
  const hasFile = uploads.log || uploads.forecast;
  if (hasFile && !query.source && (example || bookmark.lesson)) respell({ source: "sliders" });
}

/** @type {(kind: string, name: string, text?: string) => void} */
function setOption(kind, name, text) {
  const options = JSON.parse(uploads[optionsKey(kind)] ?? "{}");
  keep({ [optionsKey(kind)]: JSON.stringify({ ...options, [name]: text }) });
}

/** @type {(zone: HTMLElement, work: (state: HTMLElement) => Promise<void>) => Promise<void>} Runs work, showing errors. */
function inZone(zone, work) {
  const state = find(".upload-state", zone);
  return withStatus(state, () => work(state))();
}

/** @type {(file: File, onProgress: (bytes: number) => void) => Promise<XMLHttpRequest>} */
function send(file, onProgress) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest(); // fetch tells nothing of an upload's progress
    request.responseType = "json";
    request.open("POST", "/uploads");
    request.setRequestHeader("X-File-Name", encodeURIComponent(file.name));
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onloadend = () => resolve(request);
    request.send(file);
  });
}

/**
 * A load test's table becomes one line of pairs in the link, since a text box would lose its line breaks.
 * @type {(key: string, table: Blob) => Promise<void>}
 */
async function readPoints(key, table) {
  const { line } = await (await fetched("/uploads/points", { method: "POST", body: table })).json();
  set({ [key]: line }, { step: true });
}

/** @type {(zone: HTMLElement, files: File[], ids?: string[]) => Promise<void>} `ids` are of files that stay. */
const upload = (zone, files, ids = []) =>
  inZone(zone, async (state) => {
    const { kind, mostBytes, mostFiles, key } = declared(zone, "upload");
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (files.length > mostFiles)
      throw new Error(`Choose at most ${mostFiles} file${mostFiles > 1 ? "s" : ""}.`);
    if (bytes > mostBytes) {
      const sizes = `That is ${Math.ceil(bytes / 1e6)} MB; the most is ${mostBytes / 1e6} MB.`;
      throw new Error(`${sizes} Keep a shorter period, or only the columns that are needed.`);
    }
    if (key) return readPoints(key, files[0]);
    const bar = make("progress", { max: bytes || 1, value: 0, ariaLabel: "Upload progress" });
    state.append(bar, " Uploading…");
    let sent = 0;
    for (const file of files) {
      const { status, response } = await send(file, (loaded) => Object.assign(bar, { value: sent + loaded }));
      const why = status === 413 ? "A proxy refused a file of this size." : "The upload failed. Try again.";
      if (status !== 201) throw new Error(response?.error?.message ?? why);
      ids.push(response.id);
      sent += file.size;
    }
    replaceUpload(kind, ids);
  });

/** @type {(zone: HTMLElement, name: string) => Promise<void>} */
const trySample = (zone, name) =>
  inZone(zone, async () => {
    const blob = await (await fetched(`/samples/${name}`)).blob();
    setTimeout(upload, 0, zone, [new File([blob], name)]);
  });

/** @type {(zone: HTMLElement, targets: object) => Promise<void>} */
const downloadPlan = (zone, targets) =>
  inZone(zone, async (state) => {
    const request = { method: "POST", body: JSON.stringify({ kept: uploads, targets }) };
    state.append("Preparing the file…");
    download("plan.csv", await (await fetched("/uploads/plan", request)).blob(), "text/csv");
  });

/** @type {(zone: HTMLElement, isRoster: boolean) => HTMLElement[]} A roster is added to its forecast. */
function picker(zone, isRoster) {
  const { kind, mostFiles } = declared(zone, "upload");
  const take = (/** @type {File[]} */ files) =>
    upload(zone, files, isRoster ? uploads[kind].split(" ", 1) : []);
  const input = fileInput(take, { multiple: mostFiles > 1 });
  if (isRoster) return [make("label", {}, input, "Add a roster to check…")];
  const words = zone.matches(".empty") ? `Choose a ${kind}…` : "Choose another…";
  return [make("label", {}, input, words), make("span", { className: "upload-state", role: "status" })];
}

/**
 * @param {{ kind: string, name: string, title: string, value: string, default: string,
 *   choices: string[][], blamed: boolean }} described
 */
function field({ kind, name, title, value, choices, blamed, default: usual }) {
  const tick = usual === "false" ? make("input", { type: "checkbox", checked: value === "true" }) : null;
  const input = choices.length
    ? make("select", {}, ...choices.map(([text, label]) => make("option", { value: text }, label)))
    : (tick ?? make("input", { type: "text", autocomplete: "off" }));
  Object.assign(input, { name, ariaLabel: title, ariaInvalid: String(blamed) });
  input.value = choices.length || value !== usual ? value : "";
  input.addEventListener("change", () => {
    const text = tick ? String(tick.checked) : input.value.trim() || usual;
    setOption(kind, name, text === usual ? undefined : text);
  });
  return [input];
}

/** @param {HTMLElement} panel */
function watch(panel) {
  const zone = () => find("[data-upload]", panel);
  /** @type {WeakMap<HTMLElement, string | undefined>} */
  const mounted = new WeakMap();
  /** @type {string | null} A redraw replaces the field that was being used. */
  let focused = null;
  document.addEventListener("focusin", (event) => {
    focused = panel.contains(targetOf(event)) ? targetOf(event).getAttribute("name") : null;
  });
  const observer = new MutationObserver(() => {
    for (const place of findAll("[data-mount]", panel)) {
      const described = place.dataset.field ?? place.parentElement?.className;
      if (mounted.get(place) === described) continue;
      mounted.set(place, described);
      place.replaceChildren(
        ...(place.dataset.field
          ? field(declared(place, "field"))
          : picker(zone(), place.dataset.mount === "roster")),
      );
      if (focused && document.activeElement === document.body) {
        findAll(`[name="${focused}"]`, place)[0]?.focus({ preventScroll: true });
      }
    }
  });
  for (const part of findAll(".lead, .notes", panel)) {
    observer.observe(part, {
      childList: true,
      subtree: true,
      attributeFilter: ["data-field", "data-mount", "class"],
    });
  }
  panel.addEventListener("click", (event) => {
    const { sample, forget, choose, replan } = targetOf(event).dataset;
    const chosen = choose && JSON.parse(choose);
    if (chosen) setOption(chosen[0], chosen[1], chosen[2]);
    if (replan !== undefined) planAsForecast();
    if (sample) trySample(zone(), sample);
    if (forget) replaceUpload(forget, []);
  });
  panel.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (targetOf(event).getAttribute("name") !== "measured" || !/[\r\n]/.test(text.trim())) return;
    if (!panel.querySelector("[data-upload]")) return;
    event.preventDefault();
    upload(zone(), [new File([text], "pasted")]);
  });
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    panel.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      reveal(panel);
      panel.classList.toggle("dropping", name === "dragover");
      if (name === "drop" && event.dataTransfer.files.length && panel.querySelector("[data-upload]"))
        upload(zone(), [...event.dataTransfer.files]);
    });
  }
}

/** @param {MouseEvent} event The plan's button stands on more than one tab. */
function offerPlan(event) {
  const { dataset, parentElement } = targetOf(event);
  if (dataset.attachment && dataset.csv) download(dataset.attachment, dataset.csv, "text/csv");
  if (dataset.plan && parentElement) downloadPlan(parentElement, JSON.parse(dataset.plan));
}

/** @param {HTMLElement} panel */
function readsAnUpload(panel) {
  const /** @type {string[]} */ keeps = declared(panel, "panel").keeps;
  const keepsAFile = keeps.some((kind) => keeps.includes(optionsKey(kind)));
  return tabOf(panel) === "data" && (keepsAFile || panel.id === "speed");
}

export function startUploads() {
  allPanels().filter(readsAnUpload).forEach(watch);
  document.addEventListener("click", offerPlan);
  on("setting", putFilesAside);
  putFilesAside();
  if (Object.keys(uploads).length) remember(uploads);
}
