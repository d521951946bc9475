// The moving queue, in each panel that components/features/animation/panel.py has laid out.
import { findAll } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { Player } from "./player.mjs";

/** @type {Map<string, Player>} The players, by their panel's name. */
export const players = new Map();

export function startAnimation() {
  for (const tools of findAll('[data-tools="queue"]')) {
    const player = new Player(tools);
    players.set(player.panel.id, player);
    on("setting", () => player.outdate());
    on("look", () => player.refit());
  }
}
