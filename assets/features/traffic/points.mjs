// A load test's table, chosen, dropped or pasted. The server reads it, and replies with one line of pairs:
// a text box would lose the table's line breaks. components/features/traffic/points.py lays out the zone.
import { declared, find, findAll, make, targetOf } from "../../frame/dom.mjs";
import { set } from "../../frame/setting.mjs";

/** @type {(zone: HTMLElement, table: Blob) => Promise<void>} */
async function read(zone, table) {
  const { key, mostBytes } = declared(zone, "points");
  /** @param {string} message */
  const complain = (message) =>
    find(".upload-state", zone).replaceChildren(make("span", { className: "notice" }, message));
  if (table.size > mostBytes) return complain(`A load test’s table may take ${mostBytes / 1e6} MB.`);
  const response = await fetch("/uploads/points", { method: "POST", body: table }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  if (!response?.ok) return complain(reply?.error?.message ?? "The server is not answering. Try again.");
  find(".upload-state", zone).replaceChildren();
  set({ [key]: reply.line }, { step: true });
}

/** @param {HTMLElement} place */
function mount(place) {
  const input = make("input", { type: "file" });
  input.addEventListener("change", () => {
    const [file] = input.files ?? [];
    if (file && place.parentElement) read(place.parentElement, file);
    input.value = "";
  });
  const state = make("span", { className: "upload-state", role: "status" });
  place.replaceChildren(make("label", {}, input, "Choose a load test’s file…"), state);
}

/** @param {HTMLElement} panel */
export function watchPoints(panel) {
  const zone = () => findAll("[data-points]", panel)[0];
  new MutationObserver(() => findAll('[data-mount="points"]:empty', panel).forEach(mount)).observe(
    find(".lead", panel),
    { childList: true, subtree: true },
  );
  panel.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!zone() || targetOf(event).getAttribute("name") !== declared(zone(), "points").key) return;
    if (!/[\r\n]/.test(text.trim())) return;
    event.preventDefault();
    read(zone(), new Blob([text]));
  });
  panel.addEventListener("dragover", (event) => zone() && event.preventDefault());
  panel.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer?.files ?? [];
    if (!file || !zone()) return;
    event.preventDefault();
    read(zone(), file);
  });
}
