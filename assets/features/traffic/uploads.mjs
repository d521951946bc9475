// Sends files to the server and fills the widgets that components/features/traffic/form.py lays out. An
// upload's id and options go to the panels' memory and to this tab's session storage, never to the URL.
import { declared, find, findAll, make, targetOf } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { on } from "../../frame/events.mjs";
import { remember } from "../../frame/panels.mjs";
import { bookmark, example, leaveExample, query, respell, set } from "../../frame/setting.mjs";
import { allPanels, reveal, tabOf } from "../../frame/showing.mjs";
import { stored } from "../../frame/storage.mjs";
import { watchPoints } from "./points.mjs";

const POLL_MS = 500;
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

/** @type {(zone: HTMLElement, ...content: (Node | string)[]) => void} */
const showState = (zone, ...content) => find(".upload-state", zone).replaceChildren(...content);

/** @type {(zone: HTMLElement, message: string) => void} */
const complain = (zone, message) => showState(zone, make("span", { className: "notice" }, message));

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

/** @type {(zone: HTMLElement, files: File[], ids?: string[]) => Promise<void>} `ids` are of files that stay. */
async function upload(zone, files, ids = []) {
  const { kind, mostBytes, mostFiles } = declared(zone, "upload");
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  if (!files.length) return;
  if (files.length > mostFiles)
    return complain(zone, `Choose at most ${mostFiles} file${mostFiles > 1 ? "s" : ""}.`);
  if (bytes > mostBytes) {
    const sizes = `That is ${Math.ceil(bytes / 1e6)} MB; the most is ${mostBytes / 1e6} MB.`;
    return complain(zone, `${sizes} Keep a shorter period, or only the columns that are needed.`);
  }
  const bar = make("progress", { max: bytes || 1, value: 0, ariaLabel: "Upload progress" });
  showState(zone, bar, " Uploading…");
  let sent = 0;
  for (const file of files) {
    const { status, response } = await send(file, (loaded) => Object.assign(bar, { value: sent + loaded }));
    const why = status === 413 ? "A proxy refused a file of this size." : "The upload failed. Try again.";
    if (status !== 201) return complain(zone, response?.error?.message ?? why);
    ids.push(response.id);
    sent += file.size;
  }
  showState(zone);
  replaceUpload(kind, ids);
}

/** @type {(zone: HTMLElement, address: string, options?: RequestInit) => Promise<Blob | null>} */
async function fetched(zone, address, options) {
  let response = await fetch(address, options).catch(() => null);
  while (response?.status === 202) {
    showState(zone, "Preparing the file…");
    await new Promise((done) => setTimeout(done, POLL_MS));
    response = await fetch(address, options).catch(() => null);
    showState(zone);
  }
  if (response?.ok) return response.blob();
  const refusal = await response?.json().catch(() => null);
  complain(zone, refusal?.error?.message ?? "The server is not answering. Try again.");
  return null;
}

/** @type {(zone: HTMLElement, name: string) => Promise<void>} */
async function trySample(zone, name) {
  const blob = await fetched(zone, `/samples/${name}`);
  if (blob) upload(zone, [new File([blob], name)]);
}

/** @type {(zone: HTMLElement, targets: object) => Promise<void>} */
async function downloadPlan(zone, targets) {
  const body = JSON.stringify({ kept: uploads, targets });
  const blob = await fetched(zone, "/uploads/plan", { method: "POST", body });
  if (blob) download("plan.csv", blob, "text/csv");
}

/** @type {(zone: HTMLElement, isRoster: boolean) => HTMLElement[]} A roster is added to its forecast. */
function picker(zone, isRoster) {
  const { kind, mostFiles } = declared(zone, "upload");
  const input = make("input", { type: "file", multiple: mostFiles > 1 });
  input.addEventListener("change", () => {
    upload(zone, [...(input.files ?? [])], isRoster ? uploads[kind].split(" ", 1) : []);
    input.value = ""; // so that the same file, corrected, can be chosen again
  });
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
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    panel.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      reveal(panel);
      panel.classList.toggle("dropping", name === "dragover");
      if (name === "drop" && panel.querySelector("[data-upload]"))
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
  return tabOf(panel) === "data" && keeps.some((kind) => keeps.includes(optionsKey(kind)));
}

export function startUploads() {
  allPanels().filter(readsAnUpload).forEach(watch);
  document.addEventListener("click", offerPlan);
  on("setting", putFilesAside);
  putFilesAside();
  findAll("#speed").forEach(watchPoints);
  if (Object.keys(uploads).length) remember(uploads);
}
