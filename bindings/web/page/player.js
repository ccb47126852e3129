// @ts-check
// Shows the page of `maxcert explain` over the playground.

import { byId, dialog, openDialog } from "./elements.js";

/** @type {(heading: string, page: string) => void} */
export function showPage(heading, page) {
  const frame = document.createElement("iframe");
  frame.title = heading;
  frame.srcdoc = page;
  frame.addEventListener("load", () => {
    // Keys that are pressed in a frame do not reach the dialog around it.
    frame.contentWindow?.addEventListener("keydown", (event) => {
      if (event.key === "Escape") dialog("player").close();
    });
    frame.contentWindow?.focus();
  });
  byId("player-heading").textContent = heading;
  byId("player").querySelector("iframe")?.remove();
  byId("player").append(frame);
  openDialog("player");
}

byId("player").addEventListener("close", () => {
  if (!dialog("player").open) byId("player").querySelector("iframe")?.remove();
});
