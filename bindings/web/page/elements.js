// @ts-check
// Finds the page's elements, and opens its dialogs.

import { all } from "../../../tools/teach/src/views/parts.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** An input, a text area or a menu. @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));
/** @param {string} id */
export const dialog = (id) => /** @type {HTMLDialogElement} */ (byId(id));

/** @type {(id: string, action: () => void) => void} */
export const onClick = (id, action) => byId(id).addEventListener("click", () => action());

/** @type {(id: string, action: () => void) => void} */
export const onSubmit = (id, action) =>
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });

/** @type {WeakMap<HTMLElement, string>} */
const shownMarkup = new WeakMap();

/**
 * Shows markup that the worker wrote, in which it has escaped every text. An unchanged pane keeps
 * its focus and its scrolling.
 * @type {(id: string, markup: string) => void}
 */
export function setPane(id, markup) {
  const pane = byId(id);
  if (shownMarkup.get(pane) !== markup) pane.innerHTML = markup;
  shownMarkup.set(pane, markup);
}

/** @type {HTMLDialogElement[]} */
const openDialogs = [];

/** A dialog makes the rest of the page inert, so messages and Stop move to the topmost one. */
function placeStatus() {
  const top = openDialogs.filter((it) => it.open).at(-1);
  if (top) top.append(byId("status"));
  else byId("main").before(byId("status"));
}

/** @param {string} id */
export function openDialog(id) {
  if (dialog(id).open) return;
  byId("notice").textContent = "";
  openDialogs.splice(0, Infinity, ...openDialogs.filter((it) => it.open), dialog(id));
  dialog(id).showModal();
  placeStatus();
}

for (const element of all(document, "dialog")) element.addEventListener("close", placeStatus);
for (const button of all(document, ".close")) {
  button.addEventListener("click", () => button.closest("dialog")?.close());
}
onClick("open-help", () => openDialog("help"));
