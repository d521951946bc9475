// Where a scene's parts stand on a canvas. Lengths are in pixels of the page's ordinary type size.

/** @import { Packed, Pool } from "./run.mjs" */
/** @typedef {ReturnType<typeof floorPlan>} Floor */

const CAPTION = 19;
const PAD = 5;
const EXIT = 26;
const LARGEST_SEAT = 26;

/** @type {(scene: Packed, width: number, height: number) => { x: number, y: number, w: number, h: number }} */
function serverBox(scene, width, height) {
  const wanted = Math.max(...scene.pools.map((pool) => (pool.drawn > 40 ? 310 : 220)));
  const exit = width < 480 ? EXIT / 2 : EXIT;
  const w = Math.min(wanted, 0.47 * width);
  return { x: width - exit - w, y: 1, w, h: height - 2 };
}

/** @type {(pool: Pool, x: number, y: number, w: number, h: number) => Grid} The largest seats that fit. */
function grid(pool, x, y, w, h) {
  const count = pool.singly ? Math.max(pool.drawn, 1) : 1;
  let size = 0;
  let rows = 1;
  for (let tried = 1; tried <= 16; tried++) {
    const fits = Math.min(LARGEST_SEAT, h / tried, w / Math.ceil(count / tried));
    if (fits > size) [size, rows] = [fits, tried];
  }
  const top = y + (h - rows * size) / 2;
  return {
    ...{ x, y, w, h, size },
    seat: (index) =>
      pool.singly
        ? { x: x + (Math.floor(index / rows) + 0.5) * size, y: top + ((index % rows) + 0.5) * size }
        : { x, y: y + h / 2 },
  };
}
/** @typedef {{ x: number, y: number, w: number, h: number, size: number,
 *   seat: (index: number) => { x: number, y: number } }} Grid */

/**
 * @param {Packed} scene
 * @param {number} width
 * @param {number} height
 */
export function floorPlan(scene, width, height) {
  const box = serverBox(scene, width, height);
  const poolHeight = box.h / scene.pools.length;
  const pools = scene.pools.map((pool, index) =>
    grid(
      pool,
      box.x + PAD + 2,
      box.y + index * poolHeight + CAPTION,
      box.w - 2 * PAD - 4,
      poolHeight - CAPTION - 3,
    ),
  );
  const radius = width < 480 ? 5 : 6.5;
  const spacing = 2 * radius + 4;
  const laneHeight = height / scene.lanes.length;
  const lanes = scene.lanes.map((lane, index) => {
    const head = box.x - 8 - radius;
    const most = Math.max(Math.floor((head - Math.max(0.2 * width, 62)) / spacing), 1);
    const shown = Math.min(lane.room ?? most, most);
    const tail = head - (shown - 0.5) * spacing;
    return {
      y: (index + 0.5) * laneHeight + (scene.lanes.length > 1 ? 2 : 4),
      shown, // waiting places
      tail,
      door: tail - (lane.has_gate && !shown ? Math.min(0.08 * width, 50) : 8),
      place: (/** @type {number} */ rank) => head - Math.min(rank, shown - 1) * spacing,
    };
  });
  return { width, height, box, pools, lanes, radius, spacing };
}
