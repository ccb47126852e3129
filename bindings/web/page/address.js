// @ts-check
// Opens the task that a link holds. Each exercise is such a link.

import { all } from "../../../tools/teach/src/views/parts.js";
import { current, exerciseIndex, start } from "./board.js";
import { byId, dialog, field, onClick, onSubmit, openDialog } from "./elements.js";
import { Abandoned, act, ask } from "./engine.js";

const exerciseLinks = /** @type {HTMLOptionElement[]} */ (all(byId("exercise"), "option")).map(
  (option) => option.value,
);

/** @type {(link: string, isNewPage: boolean) => Promise<void>} */
async function openLink(link, isNewPage) {
  const { task, note } = await ask({ kind: "open", link });
  await start(task, isNewPage);
  byId("notice").textContent = note ?? "";
}

/** A link that cannot be opened leaves the board as it was, or else the first exercise. */
function followAddress() {
  const link = location.hash.slice(1) || exerciseLinks[1];
  // What a dialog shows is about the task before.
  for (const open of all(document, "dialog[open]")) dialog(open.id).close();
  act(() =>
    openLink(link, false).catch(async (error) => {
      // After Stop, the link may be good, so it must stay in the history.
      const keepsLink = error instanceof Abandoned;
      if (!current.task.formula) await openLink(exerciseLinks[1], keepsLink);
      else if (!keepsLink) await start(current.task, false);
      throw error;
    }),
  );
}

const openShare = () =>
  act(async () => {
    field("link").value = new URL(`#${current.link}`, location.href).href;
    byId("copy").textContent = "Copy";
    openDialog("share");
    field("link").select();
  });

byId("exercise").addEventListener("change", () => {
  const link = field("exercise").value;
  act(() => openLink(link, true));
});
onClick("next-exercise", () =>
  act(async () => {
    await openLink(exerciseLinks[exerciseIndex() + 1], true);
    all(byId("clauses"), "input")[0].focus();
  }),
);
onClick("open-share", openShare);
onClick("hand-in", openShare);
onClick("copy", async () => {
  field("link").select();
  try {
    await navigator.clipboard.writeText(field("link").value);
    byId("copy").textContent = "Copied";
  } catch {
    byId("notice").textContent = "The browser does not let the page copy. Copy the selected link.";
  }
});
onSubmit("open-link", () =>
  act(async () => {
    // A mail program may have wrapped it.
    await openLink(field("other-link").value.replace(/\s/g, "").replace(/.*#/, ""), true);
    field("other-link").value = "";
    dialog("share").close();
  }),
);
addEventListener("hashchange", followAddress);
followAddress();
