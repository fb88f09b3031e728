// @ts-check
// The phone's clock, and the moves and votes that the presenter has not yet acknowledged. They outlast a reload.

/**
 * @typedef {{clock: string, number: number, at: number, showing: string | null, letter: string,
 *            position: number | null, moved: boolean}} Move
 * @typedef {{showing: string, clock: string, at: number, marks: import("./pages.js").Marks}} Vote
 */

const MOST_MOVES = 18000; // five minutes of a finger that never rests
const KEY = `outbox ${location.pathname}`;

export const now = () => performance.now() / 1000;

export function randomName() {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Storage may be full or forbidden, which costs only what a reload would have kept. */
export const storage = {
  /** @param {string} key */
  get(key) {
    try {
      return JSON.parse(localStorage.getItem(key) ?? "null");
    } catch {
      return null;
    }
  },
  /** @param {string} key @param {unknown} value */
  set(key, value) {
    try {
      localStorage.setItem(key, JSON.stringify(value));
    } catch {}
  },
};

export class Outbox {
  clock = randomName();
  lastNumber = 0;
  /** @type {Move[]} */
  moves = storage.get(KEY)?.moves ?? [];
  /** @type {Vote[]} */
  votes = storage.get(KEY)?.votes ?? [];
  /** How many of the moves have gone out on the present connection. */
  sent = 0;

  /** Some phones stop their clock while they sleep, and the presenter must then measure its offset afresh. */
  restartClock() {
    this.clock = randomName();
    this.lastNumber = 0;
  }

  /** @param {Omit<Move, "clock" | "number">} move */
  add(move) {
    this.moves.push({ ...move, clock: this.clock, number: ++this.lastNumber });
    if (this.moves.length > MOST_MOVES) this.drop(1);
  }

  /** @param {number} most */
  takeUnsent(most) {
    const moves = this.moves.slice(this.sent, this.sent + most);
    this.sent += moves.length;
    return moves;
  }

  /** Forget the moves up to this one. @param {string} clock @param {number} number */
  acknowledge(clock, number) {
    this.drop(1 + this.moves.findIndex((move) => move.clock === clock && move.number === number));
  }

  /** @param {number} count */
  drop(count) {
    this.moves.splice(0, count);
    this.sent = Math.max(0, this.sent - count);
  }

  save() {
    storage.set(KEY, { moves: this.moves, votes: this.votes });
  }
}
