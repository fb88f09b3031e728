// @ts-check
// Draws each kind of page. Whatever comes from the presenter is set as text, and never as markup.

import { make } from "./elements.js";
import { prompt } from "./prompt.js";

/**
 * @typedef {Record<string, number | null>} Marks  Each letter's position, from 0 to 100
 * @typedef {{number: string, label: string, position: number}} Category
 * @typedef {{kind: "notice", heading: string, text: string}} NoticePage
 * @typedef {{kind: "scales", heading: string, question: string, showing: string | null, marks: Marks,
 *            labels: string[], categories: Category[]}} ScalesPage
 * @typedef {NoticePage | ScalesPage | import("./prompt.js").PromptPage} Page
 * @typedef {{words: Record<string, string>, confirm: (event: Event) => void,
 *            reply: (reply: import("./prompt.js").Reply) => void,
 *            mark: (letter: string, position: number, event: Event) => void}} Actions
 * @typedef {{element: HTMLElement, update: (marks: Marks, isSent: boolean) => void}} View
 */

/** @type {Record<Page["kind"], (page: any, actions: Actions) => View>} */
export const PAGES = { notice, scales, prompt };

/** @param {NoticePage} page @returns {View} */
function notice(page) {
  return { element: make("p", "notice", page.text), update() {} };
}

/** @param {ScalesPage} page @param {Actions} actions @returns {View} */
function scales(page, actions) {
  const letters = Object.keys(page.marks);
  const answers = make("div", letters.length > 1 ? "answers lettered" : "answers");
  const parts = letters.map((letter) => {
    const part = (page.categories.length ? categories : slider)(page, letter, actions);
    part.element.dataset.letter = letter;
    answers.append(make("div", "scale", letters.length > 1 ? make("p", "letter", letter) : "", part.element));
    return part;
  });
  if (!page.categories.length) {
    answers.append(make("div", "labels", ...page.labels.map((label) => make("p", "", label))));
  }
  const confirm = make("button", "confirm", actions.words.confirm);
  // A browser may give no click for a tap that follows a quick drag, so the finger itself is followed.
  let pressedBy = -1;
  confirm.onpointerdown = (event) => (pressedBy = event.pointerId);
  confirm.onpointerup = (event) => {
    const isOver = document.elementFromPoint(event.clientX, event.clientY) === confirm;
    if (event.pointerId === pressedBy && isOver && !confirm.disabled) actions.confirm(event);
    pressedBy = -1;
  };
  confirm.onclick = (event) => event.detail || actions.confirm(event); // by keyboard
  const element = make("div", "scales", make("p", "question", page.question), answers, page.showing ? confirm : "");
  return {
    element,
    update(marks, isSent) {
      for (const part of parts) part.update(marks, isSent);
      confirm.disabled = isSent || letters.some((letter) => marks[letter] === null);
      element.classList.toggle("sent", isSent);
    },
  };
}

/** @param {ScalesPage} page @param {string} letter @param {Actions} actions @returns {View} */
function categories(page, letter, actions) {
  const buttons = page.categories.map(({ number, label, position }) => {
    const button = make("button", "", number && make("b", "", number), make("span", "", label));
    button.onpointerdown = (event) => actions.mark(letter, position, event);
    button.onclick = (event) => event.detail || actions.mark(letter, position, event); // by keyboard
    return button;
  });
  return {
    element: make("div", buttons.length === 2 ? "categories choice" : "categories", ...buttons),
    update(marks) {
      page.categories.forEach(({ position }, index) =>
        buttons[index].setAttribute("aria-pressed", String(position === marks[letter])),
      );
    },
  };
}

/** @param {ScalesPage} page @param {string} letter @param {Actions} actions @returns {View} */
function slider(page, letter, actions) {
  const mark = make("div", "mark");
  const line = make("div", "line", ...page.labels.map(() => make("i", "")), mark);
  const element = make("div", "slider", line);
  element.setAttribute("role", "slider");
  element.setAttribute("aria-label", letter);
  /** @type {number | null} The finger that has the mark. A second one, or a palm, moves nothing. */
  let finger = null;
  element.onpointermove = (event) => {
    if (event.pointerId !== finger) return;
    const box = line.getBoundingClientRect();
    const position = Math.min(100, Math.max(0, (100 * (box.bottom - event.clientY)) / box.height));
    actions.mark(letter, Math.round(100 * position) / 100, event);
  };
  element.onpointerdown = (event) => {
    if (finger !== null && element.hasPointerCapture(finger)) return;
    element.setPointerCapture((finger = event.pointerId));
    element.onpointermove?.(event);
  };
  element.onpointerup = element.onpointercancel = (event) => {
    if (event.pointerId === finger) finger = null;
  };
  return {
    element,
    update(marks) {
      mark.hidden = marks[letter] === null;
      mark.style.bottom = `${marks[letter] ?? 0}%`;
      element.setAttribute("aria-valuenow", String(marks[letter] ?? ""));
    },
  };
}
