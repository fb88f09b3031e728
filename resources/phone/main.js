// @ts-check
// Joins the page, the viewer's marks and the link to the presenter.

import { keepAwake } from "./awake.js";
import { Link } from "./link.js";
import { now, Outbox, storage } from "./outbox.js";
import { PAGES } from "./pages.js";

const BEAT_MS = 125;
const ASLEEP_SECONDS = 1.5; // a page that has not run for so long was not in the viewer's hand
const CLOCK_JUMP_SECONDS = 0.05;
const VERDICT_SECONDS = 4;
const MARKS_KEY = `marks ${location.pathname}`;

const outbox = new Outbox();
const link = new Link(outbox, hear);
/** @type {Record<string, string>} */
let words = {};
/** @type {import("./pages.js").Page | undefined} */
let page;
/** @type {import("./pages.js").View | undefined} */
let view;
/** @type {import("./pages.js").Marks} */
let marks = {};
let verdict = { text: "", until: 0 };
let awake = { at: now(), wall: Date.now() / 1000 };

const showing = () => (page?.kind === "scales" ? page.showing : null);
const isContinuous = () => page?.kind === "scales" && !page.showing;
const sentVote = () => outbox.votes.find((vote) => vote.showing === showing());
/** When the finger really moved, which is before the page is told. @param {Event} event */
const timeOf = (event) => Math.min(now(), event.timeStamp / 1000);

/** @param {import("./link.js").News} news */
function hear(news) {
  checkAwake();
  if (news.greeting) {
    words = news.greeting.words;
    document.documentElement.lang = news.greeting.language;
    write("seat", words.seat.replace("{number}", String(news.greeting.seat)));
  }
  if (news.page) show(news.page);
  if (news.role === "seated") restate(now());
  for (const [answered, isTaken] of Object.entries(news.answers ?? {})) {
    if (!outbox.votes.some((vote) => vote.showing === answered)) continue;
    outbox.votes = outbox.votes.filter((vote) => vote.showing !== answered);
    outbox.save();
    verdict = { text: isTaken ? words.taken : words.refused, until: now() + VERDICT_SECONDS };
  }
  update();
}

/** @param {import("./pages.js").Page} next */
function show(next) {
  const isSame = page?.kind === "scales" && next.kind === "scales" && page.showing === next.showing;
  if (isSame && JSON.stringify({ ...page, marks: 0 }) === JSON.stringify({ ...next, marks: 0 })) return;
  if (page?.kind === "prompt" && next.kind === "prompt" && page.name === next.name) return; // keep what is typed
  page = next;
  link.reply = null;
  marks = next.kind === "scales" ? { ...next.marks } : {};
  for (const move of outbox.moves) if (move.showing && move.showing === showing()) marks[move.letter] = move.position;
  // After a reload the presenter's marks may lag behind the finger's last move.
  const kept = storage.get(MARKS_KEY);
  if (kept && kept.showing === showing()) Object.assign(marks, kept.marks);
  Object.assign(marks, sentVote()?.marks);
  view = PAGES[next.kind](next, { words, mark, confirm, reply });
  write("heading", next.heading);
  document.querySelector("main")?.replaceChildren(view.element);
}

/** @param {string} letter @param {number} position @param {Event} event */
function mark(letter, position, event) {
  checkAwake();
  if (sentVote() || document.hidden) return;
  marks[letter] = position;
  outbox.add({ at: timeOf(event), showing: showing(), letter, position, moved: true });
  if (showing()) storage.set(MARKS_KEY, { showing: showing(), marks });
  update();
}

/** @param {Event} event */
function confirm(event) {
  checkAwake();
  const answered = showing();
  if (!answered || sentVote()) return;
  outbox.votes.push({ showing: answered, clock: outbox.clock, at: timeOf(event), marks: { ...marks } });
  outbox.save();
  link.report(true);
  update();
}

/** @param {import("./prompt.js").Reply} given */
function reply(given) {
  link.reply ??= given;
  link.report(true);
  update();
}

/** Say where the mark of a continuous scale stands, or that there is none. @param {number} at */
function restate(at) {
  outbox.add({ at, showing: null, letter: "A", position: isContinuous() ? marks.A : null, moved: false });
}

/** The viewer cannot move a continuous scale now, so where it stands is no vote. @param {number} at */
function letGo(at) {
  if (isContinuous()) marks.A = null;
  restate(at);
}

/** Notice a sleep of which the browser said nothing. Whatever stamps a time calls this first. */
function checkAwake() {
  const before = awake;
  awake = { at: now(), wall: Date.now() / 1000 };
  const [passed, passedOnWall] = [awake.at - before.at, awake.wall - before.wall];
  if (Math.max(passed, passedOnWall) > ASLEEP_SECONDS) letGo(before.at);
  if (Math.abs(passed - passedOnWall) > CLOCK_JUMP_SECONDS) {
    outbox.restartClock();
    link.echo = null;
    restate(awake.at);
  }
}

function leave() {
  checkAwake();
  letGo(now());
  link.report();
  link.close();
  if (link.role !== "dismissed") outbox.save();
}

function update() {
  view?.update(marks, Boolean(sentVote() || link.reply));
  write("status", status() ?? "");
}

function status() {
  if (link.role === "dismissed") return "";
  if (!link.isUp) return words.lost;
  if (outbox.votes.length) return words.sending;
  // "Saved" under the next trial's scales would seem to speak of them.
  const fits = verdict.text !== words.taken || (page?.kind === "notice" && page.text !== words.taken);
  if (now() < verdict.until && fits) return verdict.text;
  return isContinuous() && marks.A === null ? words.touch : "";
}

/** @param {string} id @param {string} text */
function write(id, text) {
  const element = document.getElementById(id);
  if (element && element.textContent !== text) element.textContent = text;
}

function beat() {
  if (document.hidden) return;
  checkAwake();
  link.beat();
  update();
}

document.addEventListener("visibilitychange", () => (document.hidden ? leave() : beat()));
addEventListener("pagehide", leave);
addEventListener("pointerup", keepAwake);
addEventListener("contextmenu", (event) => event.preventDefault());
setInterval(beat, BEAT_MS);
beat();
