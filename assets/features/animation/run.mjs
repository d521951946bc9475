// Replays a table from the method `events` row by row, tracking where each job is. It simulates nothing itself.

/**
 * As components/features/animation/packing.py writes them.
 * @typedef {{ label: string, colour: "current" | "formula", shape: string, pool: number, room: number | null,
 *   has_gate: boolean, mark: [number, string] | null }} Lane
 * @typedef {{ places: number | null, drawn: number, singly: boolean, caption: string, gauge: string | null,
 *   has_bar: boolean }} Pool
 * @typedef {{ column: string, label: string, unit: string, answer: string | null }} Counter
 * @typedef {{ lane: number, event: string, state: string, reason: string | null, words: string,
 *   job_class: string, is_retry: boolean, is_late: boolean }} Kind A lane of -1 is not drawn.
 * @typedef {{ end: number, rate: number, pools: { places: number | null, caption: string }[] }} Step
 * @typedef {{ name: string, story: string, lanes: Lane[], pools: Pool[], counters: Counter[], kinds: Kind[],
 *   kind: string, job: string, columns: Record<string, string>, steps: Step[], end: number | null }} Packed
 *
 * @typedef {object} Job One that is present.
 * @property {Kind} kind of its last row
 * @property {number} seat its place in its pool, while in service
 * @property {{ x: number, y: number }} [at] where it was last drawn
 */

/** @param {string} text */
const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

/** @param {Packed} packed */
function unpack(packed) {
  const entries = Object.entries(packed.columns).map(([name, text]) => [name, new Float32Array(bytes(text))]);
  return {
    kinds: Array.from(new Uint16Array(bytes(packed.kind)), (index) => packed.kinds[index]),
    jobs: new Uint32Array(bytes(packed.job)),
    /** @type {Record<string, Float32Array>} */
    columns: Object.fromEntries(entries),
  };
}

export class Run {
  next = 0; // the first row that has not been played
  /** @type {Map<number, Job>} */
  present = new Map();

  /** @param {Packed} scene */
  constructor(scene) {
    this.scene = scene;
    this.rows = unpack(scene);
    /** @type {Job[][]} by lane, the longest waiting first */
    this.lines = scene.lanes.map(() => []);
    /** @type {{ seats: (Job | undefined)[], busy: number }[]} */
    this.pools = scene.pools.map(() => ({ seats: [], busy: 0 }));
    while (this.rows.kinds[this.next]?.event === "present") this.step();
  }

  /** @param {Packed} scene The same run, with new labels or more rows. */
  carryOn(scene) {
    const rows = unpack(scene);
    if (rows.jobs.length >= this.rows.jobs.length) Object.assign(this, { scene, rows });
    else this.scene = { ...scene, pools: this.scene.pools };
  }

  get nextTime() {
    return this.rows.columns.time[this.next] ?? Number.POSITIVE_INFINITY;
  }

  get endTime() {
    return this.scene.end ?? this.rows.columns.time.at(-1) ?? 0;
  }

  /** @param {string} column Its value after the last row played; NaN if it has none yet. */
  value(column) {
    return this.rows.columns[column][this.next - 1] ?? Number.NaN;
  }

  /** @param {number} time The pools as they are then: a profile's steps may change them. */
  poolsAt(time) {
    const { steps, pools } = this.scene;
    return (steps.find(({ end }) => time < end) ?? steps.at(-1))?.pools ?? pools;
  }

  /** Play one row. */
  step() {
    const number = this.rows.jobs[this.next];
    const kind = this.rows.kinds[this.next++];
    const known = this.present.get(number);
    const before = known?.kind;
    const moves = kind.lane >= 0 && (before?.state !== kind.state || before.lane !== kind.lane);
    if (known && moves) this.#takeOut(known);
    const job = Object.assign(known ?? { seat: 0 }, { kind });
    if (moves) this.#putIn(job);
    if (kind.state === "done" || kind.state === "lost") this.present.delete(number);
    else this.present.set(number, job);
    return { job: /** @type {Job} */ (job), before };
  }

  /** @param {Job} job */
  #takeOut(job) {
    const line = this.lines[job.kind.lane];
    if (job.kind.state === "waiting") line.splice(line.indexOf(job), 1);
    if (job.kind.state !== "in_service") return;
    const pool = this.pools[this.scene.lanes[job.kind.lane].pool];
    pool.seats[job.seat] = undefined;
    pool.busy -= 1;
  }

  /** @param {Job} job */
  #putIn(job) {
    if (job.kind.state === "waiting") this.lines[job.kind.lane].push(job);
    if (job.kind.state !== "in_service") return;
    const pool = this.pools[this.scene.lanes[job.kind.lane].pool];
    const free = pool.seats.indexOf(undefined);
    job.seat = free < 0 ? pool.seats.length : free;
    pool.seats[job.seat] = job;
    pool.busy += 1;
  }
}
