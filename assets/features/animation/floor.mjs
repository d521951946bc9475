// Lays out the animation's canvas: queues on the left, servers on the right. Lengths are in unzoomed pixels.

/** @import { Packed, Pool } from "./run.mjs" */
/** @typedef {ReturnType<typeof floorPlan>} Floor */

const CAPTION = 19; // the height of the text above a pool of servers
const PAD = 5;
const EXIT = 26; // the margin to the right of the servers, where finished jobs leave
const LARGEST_SEAT = 26; // a seat is the square in which one job in service is drawn

/** @type {(scene: Packed, width: number, height: number) => { x: number, y: number, w: number, h: number }} */
function serverBox(scene, width, height) {
  const idealWidth = Math.max(...scene.pools.map((pool) => (pool.drawn > 40 ? 310 : 220)));
  const exit = width < 480 ? EXIT / 2 : EXIT;
  const w = Math.min(idealWidth, 0.47 * width);
  return { x: width - exit - w, y: 1, w, h: height - 2 };
}

/** @type {(pool: Pool, x: number, y: number, w: number, h: number) => Grid} Uses the largest seats that fit. */
function grid(pool, x, y, w, h) {
  const count = pool.singly ? Math.max(pool.drawn, 1) : 1;
  let size = 0;
  let rows = 1;
  for (let rowCount = 1; rowCount <= 16; rowCount++) {
    const fittingSize = Math.min(LARGEST_SEAT, h / rowCount, w / Math.ceil(count / rowCount));
    if (fittingSize > size) [size, rows] = [fittingSize, rowCount];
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
    const capacity = Math.max(Math.floor((head - Math.max(0.2 * width, 62)) / spacing), 1);
    const shown = Math.min(lane.room ?? capacity, capacity);
    const tail = head - (shown - 0.5) * spacing;
    return {
      y: (index + 0.5) * laneHeight + (scene.lanes.length > 1 ? 2 : 4),
      shown, // how many waiting places are drawn
      tail, // the x of the back of the queue; `door` is the x at which jobs arrive
      door: tail - (lane.has_gate && !shown ? Math.min(0.08 * width, 50) : 8),
      place: (/** @type {number} */ rank) => head - Math.min(rank, shown - 1) * spacing,
    };
  });
  return { width, height, box, pools, lanes, radius, spacing };
}
