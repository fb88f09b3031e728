// @ts-check
// The WebSocket to the presenter, which is opened again whenever it fails. devices/phone/messages.py is the other end.

import { now, randomName, storage } from "./outbox.js";

/**
 * @typedef {object} News  The first three come only when they change
 * @property {{seat: number, language: string, words: Record<string, string>}} [greeting]
 * @property {"seated" | "second" | "dismissed"} [role]
 * @property {import("./pages.js").Page} [page]
 * @property {[string, number] | null} [have]  The clock and the number of the newest move that has come
 * @property {Record<string, boolean>} [answers]  By showing, whether its vote is on the disk or was refused
 * @property {number} time
 */

const SILENT_SECONDS = 3; // Wi-Fi that has gone closes nothing, so silence is the only sign
const RETRY_SECONDS = 0.5;
const RESEND_SECONDS = 1;
const MOVES_A_REPORT = 60;
const VOTES_A_REPORT = 4;

export class Link {
  /** @type {WebSocket | null} */
  socket = null;
  /** @type {News["role"]} */
  role = undefined;
  isUp = false;
  /** @type {import("./prompt.js").Reply | null} It is sent until its prompt is taken down. */
  reply = null;
  /** @type {[number, number] | null} */
  echo = null;
  heardAt = -Infinity;
  votesSentAt = -Infinity;
  /** @type {string} */
  phone = storage.get("phone") ?? randomName();

  /** @param {import("./outbox.js").Outbox} outbox @param {(news: News) => void} onNews */
  constructor(outbox, onNews) {
    this.outbox = outbox;
    this.onNews = onNews;
    storage.set("phone", this.phone);
  }

  /** Keep the connection alive, and report on it. */
  beat() {
    const silence = now() - this.heardAt;
    if (this.socket && silence > SILENT_SECONDS) this.close();
    if (!this.socket && silence > RETRY_SECONDS && this.role !== "dismissed") this.open();
    this.report();
  }

  /** @param {boolean} hasNewVote */
  report(hasNewVote = false) {
    const { outbox, socket } = this;
    if (!this.isUp || socket?.readyState !== WebSocket.OPEN) return;
    const moves = this.role === "seated" ? outbox.takeUnsent(MOVES_A_REPORT) : [];
    // A vote follows the marks that led to it, which tell whether it was made in time.
    const isDue = outbox.sent === outbox.moves.length && (hasNewVote || now() - this.votesSentAt > RESEND_SECONDS);
    const votes = isDue ? outbox.votes.slice(0, VOTES_A_REPORT) : [];
    const reply = isDue ? this.reply : null;
    if (votes.length || reply) this.votesSentAt = now();
    const { clock, lastNumber: last_number } = outbox;
    const { echo } = this;
    socket.send(JSON.stringify({ type: "report", clock, sent: now(), echo, last_number, moves, votes, reply }));
    this.echo = null;
  }

  open() {
    const socket = (this.socket = new WebSocket(`ws://${location.host}${location.pathname}socket`));
    this.heardAt = now();
    socket.onopen = () =>
      socket.send(JSON.stringify({ type: "hello", phone: this.phone, is_second: this.role === "second" }));
    socket.onclose = () => this.close();
    socket.onmessage = (event) => {
      /** @type {News} */
      const news = JSON.parse(event.data);
      this.heardAt = now();
      // Of the messages since the last report, the quickest says most about the clocks.
      if (!this.echo || news.time - this.heardAt > this.echo[0] - this.echo[1]) this.echo = [news.time, this.heardAt];
      this.isUp = true;
      this.role = news.role ?? this.role;
      if (news.have) this.outbox.acknowledge(...news.have);
      this.onNews(news);
    };
  }

  close() {
    if (this.socket) {
      this.socket.onopen = this.socket.onclose = this.socket.onmessage = null;
      this.socket.close();
    }
    this.socket = this.echo = null;
    this.isUp = false;
    this.outbox.sent = 0;
    this.votesSentAt = -Infinity;
  }
}
