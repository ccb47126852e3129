// @ts-check
// Saves the student's files, and checks those that are chosen or dropped.

import { current } from "./board.js";
import { openEditor } from "./editor.js";
import { byId, dialog, field, onClick, openDialog } from "./elements.js";
import { act, ask, Refusal } from "./engine.js";
import { showPage } from "./player.js";

/** A file is held in memory three times over. */
const MAX_FILE_MIB = 256;
/** The editor says that more is too much, and a text area is slow with megabytes. */
const MAX_EDITED_BYTES = 100_000;

/** @typedef {"formula" | "certificate"} Slot */
/** @type {Partial<Record<Slot, { name: string, bytes: Uint8Array }>>} */
const chosen = {};

/** @type {(slot: Slot, name: string) => void} */
const save = (slot, name) =>
  act(async () => {
    const text = (await ask({ kind: "save", task: current.task }))[slot];
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
  });

/** With no file of a formula, the certificate is checked against the board's. */
function inputs() {
  const bytes = new TextEncoder().encode(current.task.formula);
  return [chosen.formula ?? { name: "the formula on the board", bytes }, chosen.certificate];
}

/** An earlier verdict must not stand beside other files, even if their check fails or is stopped. */
function clearVerdict() {
  const [formula, certificate] = inputs();
  byId("formula-name").textContent = formula?.name ?? "";
  byId("certificate-name").textContent = certificate?.name ?? "none yet";
  byId("verdict").textContent = "";
  byId("verdict-notes").textContent = "";
  byId("use-formula").hidden = !chosen.formula;
  byId("step-through").hidden = true;
}

async function check() {
  clearVerdict();
  const [formula, certificate] = inputs();
  if (!formula || !certificate) return;
  const request = { kind: "check", names: [formula.name, certificate.name] };
  const { verdict, outcome, notes } = await ask(request, [formula.bytes, certificate.bytes]);
  Object.assign(byId("verdict"), { textContent: verdict, className: outcome });
  byId("verdict-notes").textContent = notes
    .map((/** @type {string} */ it) => `Note: ${it}.`)
    .join(" ");
  byId("step-through").hidden = false;
}

/**
 * @param {File[]} files
 * @param {Slot} [slot] Without it, each file's first line tells.
 */
function take(files, slot) {
  openDialog("files");
  clearVerdict();
  act(async () => {
    clearVerdict();
    if (files.length > 2) throw new Refusal("Drop one formula and one certificate.");
    const taken = /** @type {typeof chosen} */ ({});
    for (const file of files) {
      if (file.size > MAX_FILE_MIB << 20) {
        throw new Refusal(`${file.name} has more than ${MAX_FILE_MIB} MiB. Use maxcert check.`);
      }
      const bytes = new Uint8Array(await file.arrayBuffer());
      const sorted = slot ?? (await ask({ kind: "sort" }, [bytes])).slot;
      // Of two files that look alike, the second is taken for the other kind.
      const other = sorted === "formula" ? "certificate" : "formula";
      taken[/** @type {Slot} */ (sorted in taken ? other : sorted)] = { name: file.name, bytes };
    }
    Object.assign(chosen, taken);
    await check();
  });
}

byId("files").addEventListener("close", () => {
  if (dialog("files").open) return;
  Object.assign(chosen, { formula: undefined, certificate: undefined });
  clearVerdict();
});
onClick("save-formula", () => save("formula", "formula.wcnf"));
onClick("save-certificate", () => save("certificate", "proof.cert"));
onClick("open-files", () => take([]));
for (const slot of /** @type {Slot[]} */ (["formula", "certificate"])) {
  const input = field(`${slot}-file`);
  input.addEventListener("change", () => {
    take([...(input.files ?? [])], slot);
    // So that the same file can be chosen again once it is mended.
    input.value = "";
  });
}
onClick("step-through", () =>
  act(async () => {
    const [formula, certificate] = inputs();
    if (!formula || !certificate) return;
    const request = { kind: "explain", title: formula.name };
    showPage(certificate.name, (await ask(request, [formula.bytes, certificate.bytes])).page);
  }),
);
onClick("use-formula", () => {
  dialog("files").close();
  openEditor(new TextDecoder().decode(chosen.formula?.bytes.subarray(0, MAX_EDITED_BYTES)));
});

addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files]);
});
