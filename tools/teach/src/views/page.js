// @ts-check
// Shows one moment of the page that page.rs wrote, and moves to another on a click or a key.

/** A figure shrinks to fit its pane. Zoomed in, it has this scale and scrolls. */
const ZOOMED_SCALE = 1;
const MAX_SCALE = 1.6;

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
const all = (parent, selector) =>
  /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);

const back = /** @type {HTMLButtonElement} */ (document.getElementById("back"));
const next = /** @type {HTMLButtonElement} */ (document.getElementById("next"));
const position = /** @type {HTMLInputElement} */ (document.getElementById("position"));
const sceneMenu = /** @type {HTMLSelectElement} */ (document.getElementById("scene"));
const bound = /** @type {HTMLOutputElement} */ (document.getElementById("bound"));

const scenes = all(document, ".scene");
const frames = scenes.flatMap((scene, sceneIndex) =>
  all(scene, ".frame").map((element, moment) => ({ scene, sceneIndex, element, moment })),
);
let current = 0;
let isZoomed = false;

/**
 * @param {HTMLElement} element
 * @param {number} moment
 */
const isUsed = (element, moment) => (element.dataset.uses ?? "").split(" ").includes(`${moment}`);

/**
 * Scrolls only `pane`, and not the page, to the middle of `elements`.
 * @param {HTMLElement} pane
 * @param {Element[]} elements
 */
function centre(pane, elements) {
  if (elements.length === 0) return;
  const boxes = elements.map((element) => element.getBoundingClientRect());
  const view = pane.getBoundingClientRect();
  /** @type {(low: "left" | "top", high: "right" | "bottom") => number} */
  const offset = (low, high) => {
    const least = Math.min(...boxes.map((box) => box[low]));
    const most = Math.max(...boxes.map((box) => box[high]));
    return (least + most - view[low] - view[high]) / 2;
  };
  pane.scrollBy(offset("left", "right"), offset("top", "bottom"));
}

/**
 * @param {HTMLElement} list
 * @param {number} moment
 */
function showClauses(list, moment) {
  for (const row of all(list, "li")) {
    const came = Number(row.dataset.came);
    const left = Number(row.dataset.left ?? Infinity);
    let change = "";
    if (left === moment) change = "left";
    else if (came === moment && moment > 0) change = "came";
    else if (isUsed(row, moment)) change = "stays";
    row.className = change;
    row.hidden = came > moment || left < moment || (list.matches(".partial") && !change);
    all(row, ".change")[0].textContent = { left: "− left", came: "+ came" }[change] ?? change;
  }
  centre(list, all(list, ".came"));
}

/**
 * @param {HTMLElement} panel
 * @param {HTMLElement} frame
 */
function showCosts(panel, frame) {
  const cells = (frame.dataset.costs ?? "").split(",");
  all(panel, "td").forEach((cell, index) => {
    const [cost, change] = cells[index].split(":");
    const note = document.createElement("small");
    note.textContent = change ?? "";
    cell.replaceChildren(cost, note);
    cell.classList.toggle("touched", change !== undefined);
  });
  all(panel, ".remark")[0].textContent = frame.dataset.remark ?? "";
}

/**
 * @param {HTMLElement} canvas
 * @param {number} moment The step to pick out, or 0 for none.
 */
function showFigure(canvas, moment) {
  for (const part of all(canvas, ".node, .edge")) {
    const came = Number(part.dataset.came);
    part.classList.toggle("future", moment > 0 && came > moment);
    part.classList.toggle("now", moment > 0 && (came === moment || isUsed(part, moment)));
  }
  const svg = /** @type {SVGSVGElement} */ (canvas.firstElementChild);
  const { width, height } = svg.viewBox.baseVal;
  const isPaneFixed = getComputedStyle(canvas).maxHeight === "none";
  const room = isPaneFixed ? canvas.offsetHeight : parseFloat(getComputedStyle(canvas).maxHeight);
  const fit = Math.min((canvas.offsetWidth - 2) / width, (room - 2) / height, MAX_SCALE);
  svg.style.width = `${width * (isZoomed ? Math.max(fit, ZOOMED_SCALE) : fit)}px`;
  for (const button of all(canvas.parentElement ?? canvas, ".zoom")) {
    button.style.visibility = fit < ZOOMED_SCALE ? "visible" : "hidden";
    button.setAttribute("aria-pressed", `${isZoomed}`);
  }
  centre(canvas, all(canvas, moment > 0 ? ".rule.now" : ".node"));
}

/** @param {number} index */
function show(index) {
  current = Math.max(0, Math.min(frames.length - 1, Math.trunc(index) || 0));
  const { scene, sceneIndex, element, moment } = frames[current];
  for (const other of scenes) other.hidden = other !== scene;
  for (const other of all(scene, ".frame")) other.hidden = other !== element;
  bound.value = element.dataset.bound ?? "";
  position.value = `${current}`;
  sceneMenu.selectedIndex = sceneIndex;
  back.disabled = current === 0;
  next.disabled = current === frames.length - 1;

  for (const panel of all(scene, ".costs")) showCosts(panel, element);
  for (const list of all(scene, ".clauses")) showClauses(list, moment);
  const figures = all(scene, "figure");
  const figure = figures.at(moment === 0 ? 0 : -1);
  for (const other of figures) other.hidden = other !== figure;
  for (const canvas of figure ? all(figure, ".canvas") : []) {
    showFigure(canvas, figure?.matches(".stepped") ? moment : 0);
  }
}

/** @param {number} index */
function go(index) {
  show(index);
  location.replace(`#${current}`);
}

/** @param {number} sceneIndex */
function goToScene(sceneIndex) {
  const index = frames.findIndex((frame) => frame.sceneIndex === sceneIndex);
  if (index >= 0) go(index);
}

function toggleZoom() {
  isZoomed = !isZoomed;
  show(current);
}

/** Presentation remotes send Page Up and Page Down. @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => go(current - 1),
  PageUp: () => go(current - 1),
  ArrowRight: () => go(current + 1),
  PageDown: () => go(current + 1),
  Home: () => go(0),
  End: () => go(frames.length - 1),
  "[": () => goToScene(frames[Math.max(0, current - 1)].sceneIndex),
  "]": () => goToScene(frames[current].sceneIndex + 1),
  z: toggleZoom,
  Z: toggleZoom,
};

addEventListener("keydown", (event) => {
  const isShortcut = (event.ctrlKey || event.altKey || event.metaKey) && !"[]".includes(event.key);
  if (isShortcut || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
});
back.addEventListener("click", keys.ArrowLeft);
next.addEventListener("click", keys.ArrowRight);
position.addEventListener("input", () => go(position.valueAsNumber));
sceneMenu.addEventListener("change", () => goToScene(sceneMenu.selectedIndex));
for (const button of all(document, "[data-scene]")) {
  button.addEventListener("click", () => goToScene(Number(button.dataset.scene)));
}
for (const button of all(document, ".zoom")) button.addEventListener("click", toggleZoom);
addEventListener("resize", () => show(current));
addEventListener("hashchange", () => show(Number(location.hash.slice(1))));

position.max = `${frames.length - 1}`;
show(Number(location.hash.slice(1)));
