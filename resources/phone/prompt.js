// @ts-check
// Draws a prompt: a text with a few buttons, and perhaps options or a field. study/prompts.py says what each part is.

import { make } from "./elements.js";

/**
 * @typedef {{kind: "prompt", heading: string, name: string, text: string, hint: string, buttons: string[],
 *            options: string[], entry: "" | "number" | "text", arrows: boolean, most: number}} PromptPage
 * @typedef {{prompt: string, button: number, option: number | null, text: string}} Reply
 */

const DEAF_MS = 400; // a tap this soon is the double of the one that answered the last prompt

/** @param {PromptPage} page @param {import("./pages.js").Actions} actions @returns {import("./pages.js").View} */
export function prompt(page, actions) {
  /** @type {number | null} */
  let option = null;
  let [isSent, isDeaf] = [false, true];
  const field = page.entry === "text" ? make("textarea", "") : make("input", "");
  Object.assign(field, { maxLength: page.most, autocomplete: "off", oninput: refresh });
  field.inputMode = page.entry === "number" ? "decimal" : "text";
  field.setAttribute("aria-label", page.text);
  const options = page.options.map((label, index) => {
    const button = make("button", "", label);
    button.onclick = () => {
      option = index;
      refresh();
    };
    return button;
  });
  const buttons = page.buttons.map((label, index) => {
    const button = make("button", "", label);
    // Half of a character, as where a long text was cut, would be refused as bad JSON.
    const text = () => new TextDecoder().decode(new TextEncoder().encode(field.value));
    button.onclick = () => actions.reply({ prompt: page.name, button: index, option, text: text() });
    return button;
  });

  function refresh() {
    const isEmpty = (options.length > 0 && option === null) || (page.entry !== "" && !field.value.trim());
    options.forEach((button, index) => button.setAttribute("aria-pressed", String(index === option)));
    for (const each of [field, ...options]) each.disabled = isSent;
    buttons.forEach((button, index) => (button.disabled = isSent || isDeaf || (index === 0 && isEmpty)));
  }

  setTimeout(() => (isDeaf = false), DEAF_MS);
  const element = make(
    "div",
    "prompt",
    make("p", "text", page.text),
    page.hint && make("p", "hint", page.hint),
    options.length ? make("div", "options", ...options) : "",
    page.entry && field,
    make("div", page.arrows ? "buttons arrows" : "buttons", ...buttons),
  );
  return {
    element,
    update(_marks, sent) {
      isSent = sent;
      refresh();
    },
  };
}
