// @ts-check
// What the browser tests share: Chromium, a scratch folder, and the program. `.ci/browser` runs them.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const { MAXCERT, CHROMIUM } = process.env;
assert(MAXCERT && CHROMIUM, "run .ci/browser, which sets MAXCERT and CHROMIUM");
export const WIDE = { width: 1280, height: 720 };
export const NARROW = { width: 380, height: 760 };
export const root = fileURLToPath(new URL("../../", import.meta.url));
export const data = join(root, "data");
export const scratch = mkdtempSync(join(tmpdir(), "maxcert-browser-"));

export const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** Script errors, alerts, and requests for anything but the page itself. @type {string[]} */
export const incidents = [];

/** @param {import("playwright-core").BrowserContextOptions} [options] */
export async function newPage(options) {
  const page = await browser.newPage({ viewport: WIDE, offline: true, ...options });
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => incidents.push(message.text()));
  page.on("dialog", (alert) => incidents.push(alert.message()) && alert.dismiss());
  page.context().on("request", (request) => {
    const isOwn = request.url().startsWith(request.isNavigationRequest() ? "file:" : "blob:");
    if (!isOwn) incidents.push(request.url());
  });
  return page;
}

/** @param {string[]} args */
export const run = (args) => spawnSync(`${MAXCERT}`, args, { cwd: scratch, encoding: "utf8" });

/**
 * Returns what it prints.
 * @param {string[]} args
 * @param {number} [code]
 */
export function maxcert(args, code = 0) {
  const { status, stdout, stderr } = run(args);
  assert.equal(status, code, stderr);
  return stdout;
}

/** @type {(name: string, contents: string | Uint8Array) => void} */
export const write = (name, contents) => writeFileSync(join(scratch, name), contents);

/** Runs in the page: lists what overlaps, is cut off, or is too small to read. */
export function findFlaws() {
  /** @type {(selector: string) => Element[]} */
  const shown = (selector) =>
    [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  /** @type {(one: DOMRect, other: DOMRect) => boolean} */
  const overlap = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;
  const flaws = [];
  for (const element of shown("html, header, dialog, .card, li, td, th")) {
    if (element.scrollWidth > element.clientWidth + 1) {
      flaws.push(`${element.tagName}.${element.className} is too wide`);
    }
  }
  for (const node of shown(".node")) {
    const [box, text] = [...node.children].map((part) => part.getBoundingClientRect());
    if (text.left < box.left || text.right > box.right)
      flaws.push(`${node.textContent} sticks out`);
    const scale = /** @type {SVGGraphicsElement} */ (node).getScreenCTM()?.a ?? 0;
    const pixels = Number(node.children[1].getAttribute("font-size")) * scale;
    if (pixels < 11) flaws.push(`${node.textContent} has ${pixels} pixels`);
  }
  const chips = [".inference .chip", ".legend .chip", ".values .chip", "#clauses .chip"];
  for (const group of [".node rect", "header > *", "nav > *", ".card", ...chips]) {
    const boxes = shown(group).map((element) => element.getBoundingClientRect());
    if (boxes.some((box, index) => boxes.slice(0, index).some((other) => overlap(box, other)))) {
      flaws.push(`two of ${group} overlap`);
    }
  }
  return flaws;
}
