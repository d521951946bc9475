// A large QR code and a short address, for a room to follow on its phones.
import { make, openDialog } from "../../frame/dom.mjs";
import { fetched, withStatus } from "../review/actions.mjs";

/** @param {string} path */
export async function shareWithRoom(path) {
  const body = make("div", { ariaLive: "polite" });
  openDialog("Share with the room", body).className = "share";
  await withStatus(body, async () => {
    const form = new URLSearchParams({ path, scheme: location.protocol });
    const reply = await fetched("/lessons/share.json", { method: "POST", body: form });
    const { address, code, advice, open } = await reply.json();
    return [
      make("img", { src: code, alt: "A QR code of the address" }),
      make("p", { className: "address" }, address),
      advice && make("p", { className: open ? "aside" : "notice" }, advice),
    ];
  })();
}
