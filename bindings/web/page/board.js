// @ts-check
// The board's controls. They send what is picked to the worker, and show what that answers.

import {
  all,
  centre,
  fitScale,
  MIN_SCALE,
  markMoment,
  scaleFigure,
} from "../../../tools/teach/src/views/parts.js";
import { byId, field, onClick, onSubmit, setPane } from "./elements.js";
import { act, ask } from "./engine.js";
import { showPage } from "./player.js";

/**
 * @typedef {{ title: string, text: string, formula: string, trace: string?, goal: number?,
 *   record: number?, moves: string[] }} Task See task.rs.
 * @typedef {{ rule: string, clauses: number[], variable: number?, weight: string }} Choice
 */

/** @type {Choice} */
const NO_CHOICE = { rule: "msres", clauses: [], variable: null, weight: "" };
/** @type {Task} */
export const NO_TASK = {
  title: "",
  text: "",
  formula: "",
  trace: null,
  goal: null,
  record: null,
  moves: [],
};

/** What the worker last accepted. */
export const current = { task: NO_TASK, choice: NO_CHOICE, link: "", plannedAt: 0, moment: 0 };
/** Until the student does, unused clauses are hidden once the graph does not fit. */
let hasChosenPruning = false;
/** @param {string} id */
const isPressed = (id) => byId(id).ariaPressed === "true";
/** @param {string} name */
const options = (name) =>
  /** @type {HTMLInputElement[]} */ (all(byId("board"), `input[name=${name}]`));

/**
 * Shows the board, and puts it in the address.
 * @param {{ task?: Task, choice?: Choice, applies?: boolean, isNewPage?: boolean }} change
 *   Unless `isNewPage` says, an entry of the history is replaced only if it is this board's.
 */
async function update({ task = current.task, choice = current.choice, applies, isNewPage }) {
  const hidesUnused = isPressed("prune");
  const answer = await ask({ kind: "board", task, choice, applies: !!applies, hidesUnused });
  const { view, moves, link } = answer;
  Object.assign(current, { task: { ...task, moves }, choice: answer.choice, moment: view.moment });
  current.plannedAt = Math.min(current.plannedAt, moves.length);
  if (location.hash !== `#${link}`) {
    const pushes = isNewPage ?? location.hash !== `#${current.link}`;
    history[pushes ? "pushState" : "replaceState"](null, "", `#${link}`);
  }
  current.link = link;

  byId("main").hidden = false;
  for (const pane of ["clauses", "variables", "preview", "graph", "costs", "result"]) {
    setPane(pane, view[pane]);
  }
  byId("why").textContent = "";
  byId("bound").textContent = view.bound;
  byId("apply").ariaDisabled = `${!view.canApply}`;
  byId("ending").hidden = !view.result;
  byId("preview").hidden = !byId("ending").hidden;
  showTask();
  showChoice();
  showGraph();
  if (!hasChosenPruning && !hidesUnused && moves.length > 1 && isGraphTooLarge()) {
    byId("prune").ariaPressed = "true";
    await update({});
  }
}

/** @param {Task} task */
function score({ goal, record, moves: { length } }) {
  if (goal === null) return "";
  const verb = length < goal ? "beats" : length === goal ? "matches" : "does not reach";
  const isBest = record !== null && length <= record;
  const best = isBest ? " We know no shorter proof." : ` It can be done in ${record}.`;
  return `That ${verb} the count of ${goal}.${record === null ? "" : best}`;
}

/** The position of the task in the menu of exercises, or -1. */
export const exerciseIndex = () =>
  all(byId("exercise"), "option").findIndex((option) => option.textContent === current.task.title);

function showTask() {
  const { title, text, goal, record, moves } = current.task;
  byId("title").textContent = title || "Your formula";
  byId("text").textContent =
    text || "Derive empty clauses □ until the other clauses can all be satisfied.";
  byId("steps").textContent = `${moves.length}`;
  byId("goal-figure").hidden = goal === null;
  byId("goal-label").textContent = goal === record ? "to match" : "to beat";
  byId("goal").textContent = `${goal}`;
  byId("score").textContent = score(current.task);
  byId("undo").ariaDisabled = `${moves.length === 0}`;
  const [menu, index] = [all(byId("exercise"), "option"), exerciseIndex()];
  /** @type {HTMLOptionElement} */ (menu[Math.max(index, 0)]).selected = true;
  byId("next-exercise").hidden = index < 0 || index === menu.length - 1;
}

function showChoice() {
  const { rule, clauses, variable, weight } = current.choice;
  for (const input of options("clause")) input.checked = clauses.includes(Number(input.value));
  for (const input of options("rule")) input.checked = input.value === rule;
  for (const input of options("variable")) input.checked = Number(input.value) === variable;
  byId("variables").hidden = rule !== "split";
  byId("weight-field").hidden = rule !== "unfold";
  // More may have been typed since the worker was asked.
  if (document.activeElement !== byId("weight")) field("weight").value = weight;
}

const isGraphTooLarge = () => all(byId("graph"), ".canvas").some((it) => fitScale(it) < MIN_SCALE);

function showGraph() {
  const [canvas] = all(byId("graph"), ".canvas");
  byId("prune").hidden = !canvas;
  byId("zoom").hidden = !isPressed("zoom") && !isGraphTooLarge();
  if (!canvas) return;
  markMoment(canvas, current.moment);
  scaleFigure(canvas, isPressed("zoom"));
  const tried = all(canvas, ".node.future");
  centre(canvas, tried.length > 0 ? tried : all(canvas, ".rule.now"));
}

/**
 * Call it only within `act`.
 * @param {Task} task
 * @param {boolean} isNewPage Whether the browser's Back button is to return to the task before.
 */
export async function start(task, isNewPage) {
  if (!hasChosenPruning) byId("prune").ariaPressed = "false";
  byId("zoom").ariaPressed = "false";
  await update({ task, choice: NO_CHOICE, isNewPage });
  current.plannedAt = 0;
}

/** @param {(choice: Choice) => Partial<Choice>} change */
const choose = (change) =>
  act(() => update({ choice: { ...current.choice, ...change(current.choice) } }));

/** A step replaces the clauses, and the one that had the focus with them. */
function focusNewest() {
  centre(byId("clauses"), all(byId("clauses"), ".latest"));
  const buttons = byId("ending").hidden ? [] : all(byId("ending"), "button:not([hidden])");
  const clauses = [...all(byId("clauses"), ".latest input"), ...options("clause")];
  [...buttons, ...clauses][0]?.focus();
}

const apply = () =>
  act(async () => {
    const before = current.task.moves.length;
    await update({ applies: true });
    if (current.task.moves.length > before) focusNewest();
  });

const undo = () =>
  act(async () => {
    const focused = document.activeElement;
    const moves = current.task.moves.slice(0, -1);
    await update({ task: { ...current.task, moves }, choice: NO_CHOICE });
    if (focused !== byId("undo")) focusNewest();
  });

const hint = () =>
  act(async () => {
    const { task, plannedAt } = current;
    const answer = await ask({ kind: "hint", task, plannedAt });
    await update({ choice: answer.choice });
    current.plannedAt = answer.plannedAt;
    byId("why").textContent = answer.why;
    centre(byId("clauses"), all(byId("clauses"), ":checked"));
    byId("apply").focus();
    showGraph();
  });

const showMe = () =>
  act(async () => {
    const task = { ...current.task, title: byId("title").textContent };
    showPage("The builder’s proof", (await ask({ kind: "showMe", task })).page);
  });

byId("board").addEventListener("input", (event) => {
  const { id, name, value, checked } = /** @type {HTMLInputElement} */ (event.target);
  const number = Number(value);
  if (name === "rule") choose(() => ({ rule: value }));
  else if (name === "variable") choose(() => ({ variable: number }));
  else if (id === "weight") choose(() => ({ weight: value }));
  else {
    const picked = checked ? [number] : [];
    choose(({ clauses }) => ({ clauses: [...clauses.filter((it) => it !== number), ...picked] }));
  }
});
onSubmit("board", apply);
onClick("undo", undo);
onClick("hint", hint);
onClick("show-me", showMe);
onClick("restart", () => act(() => start({ ...current.task, moves: [] }, true).then(focusNewest)));
for (const id of ["prune", "zoom"]) {
  onClick(id, () => {
    hasChosenPruning ||= id === "prune";
    byId(id).ariaPressed = `${!isPressed(id)}`;
    act(() => update({}));
  });
}
addEventListener("resize", showGraph);

byId("clauses").addEventListener("keydown", (event) => {
  const offset = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!offset || event.altKey) return;
  event.preventDefault();
  const inputs = options("clause");
  const index = inputs.indexOf(/** @type {HTMLInputElement} */ (event.target));
  inputs.at((index + offset) % inputs.length)?.focus();
});

/**
 * @param {string} rule
 * @param {string} [argument] What takes the focus, if the rule needs more than clauses.
 */
function pickRule(rule, argument) {
  act(async () => {
    await update({ choice: { ...current.choice, rule } });
    if (argument && current.choice.clauses.length > 0) all(byId(argument), "input")[0]?.focus();
  });
}

/** @type {Record<string, () => void>} */
const shortcuts = {
  r: () => pickRule("msres"),
  s: () => pickRule("split", "variables"),
  f: () => pickRule("fold"),
  u: () => pickRule("unfold", "weight-field"),
  z: undo,
  h: hint,
  m: showMe,
};

addEventListener("keydown", (event) => {
  const [key, target] = [event.key.toLowerCase(), /** @type {Element} */ (event.target)];
  const isTheBrowsers =
    event.altKey || ((event.ctrlKey || event.metaKey) && (key !== "z" || event.shiftKey));
  if (
    isTheBrowsers ||
    target.matches("select, #weight") ||
    document.querySelector("dialog[open]")
  ) {
    return;
  }
  if (Object.hasOwn(shortcuts, key)) {
    event.preventDefault();
    shortcuts[key]();
  } else if (key === "enter" && target === document.body) {
    apply();
  }
});
