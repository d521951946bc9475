// The marks that the moving queue is made of, in the page's own colours.

const COLOURS = /** @type {const} */ ([
  "ink",
  "muted",
  "rule",
  "edge",
  "page",
  "card",
  "current",
  "formula",
  "simulated",
]);
const FONT = "Inter, system-ui, sans-serif";

export class Pen {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const style = getComputedStyle(canvas);
    this.colours = /** @type {Record<(typeof COLOURS)[number], string>} */ (
      Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]))
    );
  }

  /**
   * Text that is too long is squeezed a little, and then cut.
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {{ colour?: string, align?: CanvasTextAlign, bold?: boolean, within?: number }} [style]
   */
  write(text, x, y, { colour = this.colours.muted, align = "left", bold = false, within = 1e4 } = {}) {
    const { context } = this;
    Object.assign(context, { font: `${bold ? 600 : 400} 12px ${FONT}`, fillStyle: colour, textAlign: align });
    context.textBaseline = "middle";
    const excess = context.measureText(text).width / (1.25 * within);
    context.fillText(excess > 1 ? `${text.slice(0, text.length / excess - 1)}…` : text, x, y, within);
  }

  /** @type {(points: number[], colour: string, width?: number, dash?: number[]) => void} Segments, by fours. */
  lines(points, colour, width = 1, dash = []) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    context.setLineDash(dash);
    context.beginPath();
    for (let at = 0; at < points.length; at += 4) {
      context.moveTo(points[at], points[at + 1]);
      context.lineTo(points[at + 2], points[at + 3]);
    }
    context.stroke();
    context.setLineDash([]);
  }

  /** @type {(x: number, y: number, w: number, h: number, round: number, fill: string, edge?: string) => void} */
  box(x, y, w, h, round, fill, edge) {
    const { context } = this;
    context.beginPath();
    context.roundRect(x, y, w, h, round);
    context.fillStyle = fill;
    context.fill();
    if (!edge) return;
    Object.assign(context, { strokeStyle: edge, lineWidth: 1 });
    context.stroke();
  }

  /** @type {(x: number, y: number, radius: number, look: Look) => void} */
  job(x, y, radius, { colour, square, diamond, hollow }) {
    if (diamond) {
      this.context.save();
      this.context.translate(x, y);
      this.context.rotate(Math.PI / 4);
      this.job(0, 0, 0.9 * radius, { colour, square: true, diamond: false, hollow });
      this.context.restore();
      return;
    }
    const half = square ? 0.92 * radius : radius;
    this.box(x - half, y - half, 2 * half, 2 * half, square ? 0.25 * half : half, colour);
    if (hollow) this.box(x - 0.7 * half, y - 0.7 * half, 1.4 * half, 1.4 * half, half, this.colours.card);
  }

  /** @type {(x: number, y: number, reach: number) => void} */
  cross(x, y, reach) {
    const [left, right, top, bottom] = [x - reach, x + reach, y - reach, y + reach];
    this.lines([left, top, right, bottom, left, bottom, right, top], this.colours.ink, 1.8);
  }

  /** @type {(lane: import("./run.mjs").Lane, kind?: import("./run.mjs").Kind) => Look} */
  look(lane, kind) {
    const isUrgent = kind?.job_class === "urgent";
    const ofItsClass = isUrgent ? "current" : lane.colour;
    return {
      colour: this.colours[kind?.is_retry ? "simulated" : ofItsClass],
      square: isUrgent || lane.shape === "square",
      diamond: Boolean(kind?.is_retry),
      hollow: Boolean(kind?.is_late),
    };
  }
}
/** @typedef {{ colour: string, square: boolean, diamond: boolean, hollow: boolean }} Look */
