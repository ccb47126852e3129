// @ts-check
// The dialog in which a formula is typed, and a task is set.

import { current, exerciseIndex, NO_TASK, start } from "./board.js";
import { byId, dialog, field, onClick, onSubmit, openDialog, setPane } from "./elements.js";
import { act, ask, Refusal } from "./engine.js";

const source = field("source");
/** The task that the fields were filled from. A draft outlives the dialog until the task changes. */
let draftOf = "";

/** @returns {import("./board.js").Task} */
function draft() {
  const { formula, trace } = current.task;
  return {
    ...NO_TASK,
    formula: source.value,
    trace: source.value === formula ? trace : null,
    title: field("task-title").value.trim(),
    text: field("task-text").value.trim(),
    goal: field("task-goal").validity.valid ? field("task-goal").valueAsNumber || null : null,
  };
}

/** Shows how the text is read, or marks the line that is wrong. Returns whether it is a formula. */
async function read() {
  let fault;
  try {
    setPane("reading", (await ask({ kind: "read", task: draft() })).reading);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    setPane("reading", "");
    fault = error;
  }
  byId("fault").textContent = fault?.message ?? "";
  source.ariaInvalid = `${fault !== undefined}`;
  source.style.setProperty("--faulty-line", `${fault?.line ?? -1}`);
  return fault === undefined;
}

/** The first entry of the menu of examples leads back to it. */
function keepOwnText() {
  Object.assign(byId("example").children[0], { value: source.value, selected: true });
}

/** @param {string} [text] What to put in the place of the task's formula. */
export function openEditor(text) {
  const { moves, ...task } = current.task;
  if (draftOf !== JSON.stringify(task)) {
    draftOf = JSON.stringify(task);
    const own = exerciseIndex() < 0 ? task : NO_TASK;
    source.value = task.formula;
    field("task-title").value = own.title;
    field("task-text").value = own.text;
    field("task-goal").value = `${own.goal ?? ""}`;
  }
  source.value = text ?? source.value;
  keepOwnText();
  openDialog("editor");
  source.focus();
  act(read);
}

onClick("edit", openEditor);
source.addEventListener("input", () => {
  keepOwnText();
  act(read);
});
byId("example").addEventListener("change", () => {
  source.value = field("example").value;
  act(read);
});
// The browser cannot point at a wrong field that is folded away.
byId("task-goal").addEventListener("invalid", () => byId("setting").setAttribute("open", ""));
onSubmit("editor-form", () =>
  act(async () => {
    if (!(await read())) return source.focus();
    await start(draft(), true);
    dialog("editor").close();
  }),
);
