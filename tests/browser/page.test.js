// @ts-check
// Drives the page of `maxcert explain` in headless Chromium. `.ci/browser` runs it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const { MAXCERT, CHROMIUM, SCREENSHOTS } = process.env;
assert(MAXCERT && CHROMIUM, "run .ci/browser, which sets MAXCERT and CHROMIUM");
const WIDE = { width: 1280, height: 720 };
const NARROW = { width: 380, height: 760 };
const data = fileURLToPath(new URL("../../data/", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "maxcert-browser-"));

const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
const page = await browser.newPage({ viewport: WIDE });
/** Script errors, and requests for anything but the page itself. @type {string[]} */
const incidents = [];
page.on("pageerror", (error) => incidents.push(error.message));
page.on("console", (message) => incidents.push(message.text()));
page.on("request", (request) => request.isNavigationRequest() || incidents.push(request.url()));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/**
 * @param {string[]} args
 * @param {number} [code]
 */
function maxcert(args, code = 0) {
  const run = spawnSync(`${MAXCERT}`, args, { cwd: scratch, encoding: "utf8" });
  assert.equal(run.status, code, run.stderr);
}

/** @type {(name: string, text: string) => void} */
const write = (name, text) => writeFileSync(join(scratch, name), text);
/** @param {string} name */
const open = (name) => page.goto(pathToFileURL(join(scratch, name)).href);
/** @param {string} selector */
const seen = (selector) => page.locator(`${selector}:visible`).allTextContents();

/** Runs in the page: steps through all frames, and lists what overlaps or is cut off. */
function findFlaws() {
  /** @type {(selector: string) => Element[]} */
  const shown = (selector) =>
    [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  /** @type {(one: DOMRect, other: DOMRect) => boolean} */
  const overlap = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;
  const next = /** @type {HTMLButtonElement} */ (document.getElementById("next"));
  const flaws = [];
  for (let frame = 0; ; frame++) {
    for (const element of shown("html, header, .card, .canvas, li, td, th")) {
      if (element.scrollWidth > element.clientWidth + 1) {
        flaws.push(`${frame}: ${element.tagName}.${element.className} is too wide`);
      }
    }
    for (const node of shown(".node")) {
      const [box, text] = [...node.children].map((part) => part.getBoundingClientRect());
      if (text.left < box.left || text.right > box.right) {
        flaws.push(`${frame}: ${node.textContent} sticks out`);
      }
    }
    for (const group of [".node rect", "header > *", "nav > *", ".card", ".chip"]) {
      const boxes = shown(group).map((element) => element.getBoundingClientRect());
      if (boxes.some((box, index) => boxes.slice(0, index).some((other) => overlap(box, other)))) {
        flaws.push(`${frame}: two of ${group} overlap`);
      }
    }
    if (next.disabled) return flaws;
    next.click();
  }
}

/** @param {string} name */
async function photograph(name) {
  const last = Number(await page.locator("#position").getAttribute("max"));
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    const frames = colorScheme === "light" ? { opening: 1, end: last } : { start: 0, step: 3 };
    for (const [title, frame] of Object.entries(frames)) {
      await page.locator("#position").fill(`${Math.min(frame, last)}`);
      await page.locator("#position").blur();
      const file = `${name}-${page.viewportSize()?.width}-${title}.png`;
      await page.screenshot({ path: join(`${SCREENSHOTS}`, file), fullPage: true });
    }
  }
}

/** @param {string} name The page is `name`.html. */
async function inspect(name) {
  await open(`${name}.html`);
  for (const size of [NARROW, WIDE]) {
    await page.setViewportSize(size);
    await page.keyboard.press("Home");
    assert.deepEqual(await page.evaluate(findFlaws), []);
    if (SCREENSHOTS) await photograph(name);
  }
  await page.keyboard.press("Home");
  assert.deepEqual(incidents.splice(0), []);
}

const examples = readdirSync(data);
for (const formula of examples.filter((file) => file.endsWith(".wcnf"))) {
  const name = formula.replace(".wcnf", "");
  test(`nothing overlaps or is cut off in ${name}`, async () => {
    const flags = ["--adapt", "paper", "-o", "out.cert", "--explain", `${name}.html`];
    if (examples.includes(`${name}.trace`)) {
      maxcert(["adapt", join(data, formula), join(data, `${name}.trace`), ...flags]);
    } else {
      maxcert(["explain", join(data, formula), "-o", `${name}.html`]);
    }
    await inspect(name);
    await page.keyboard.press("ArrowRight");
    assert.match((await seen(".reason"))[0], /^The refutation is /);
    assert.deepEqual(await seen(".node.empty"), ["□"]);
  });
}

test("buttons and keys step through the formula, the bound and the costs", async () => {
  write("f.wcnf", "1 1 2 0\n1 -1 0\n1 -2 0\n");
  write("f.cert", "t msres < 1 1 2 | 1 -1 >\nt msres < 1 2 | 1 -2 >\no 1\nv 00\n");
  maxcert(["explain", "f.wcnf", "f.cert", "-o", "steps.html"]);
  await open("steps.html");
  assert(await page.locator("#back").isDisabled());
  await page.click("#next");
  assert.deepEqual(await seen(".costs td"), ["1", "1", "1", "2"]);

  await page.keyboard.press("ArrowRight");
  const rows = ["1(x₁ ∨ x₂)− left", "2(¬x₁)− left", "3(¬x₂)", "4(x₂)+ came", "5(¬x₁ ∨ ¬x₂)+ came"];
  assert.deepEqual(await seen(".clauses li"), rows);
  assert.deepEqual(await seen(".inference .compensation"), ["(¬x₁ ∨ ¬x₂)"]);
  assert.deepEqual(await seen(".costs td"), ["1−1 +1", "1", "1−1 +1", "2−1 +1"]);
  assert.deepEqual(await seen(".node.future"), ["msres x₂", "□"]);
  assert.deepEqual(await seen("#bound"), ["0"]);

  await page.keyboard.press("PageDown");
  assert.deepEqual(await seen("#bound"), ["1"]);
  await page.click("#back");
  await page.reload();
  assert.deepEqual(await seen(".clauses li"), rows);

  await page.keyboard.press("]");
  assert.deepEqual(await seen("h2"), ["✓ The optimum is 1"]);
  assert.deepEqual(await seen(".falsified li"), ["(x₁ ∨ x₂) on line 1"]);
  assert(await page.locator("#next").isDisabled());
  await page.selectOption("#scene", "Round 1");
  assert.deepEqual(await seen("h2"), ["Round 1"]);
  assert.deepEqual(incidents.splice(0), []);
});

test("a large figure fits its pane until the reader zooms in", async () => {
  await open("diamonds.html");
  await page.locator("#position").fill("5");
  const scrolls = () =>
    page.locator(".canvas:visible").evaluate((pane) => pane.scrollHeight > pane.clientHeight);
  assert(!(await scrolls()));
  await page.keyboard.press("z");
  assert(await scrolls());
  await page.click(".zoom:visible");
  assert(!(await scrolls()));
});

test("an extended certificate shows its definitions and chains", async () => {
  const formula = join(data, "triangle.wcnf");
  maxcert(["build", formula, "--rules", "extended", "-o", "extended.cert"]);
  maxcert(["explain", formula, "extended.cert", "-o", "extended.html"]);
  await inspect("extended");
  assert((await page.locator(".node.rule").allTextContents()).includes("chain"));
});

test("a rejected certificate ends at its fault", async () => {
  write("wrong.cert", "t msres < 1 1 2 | 1 -1 3 >\nt msres < 1 1 2 | 1 -2 >\n");
  maxcert(["explain", join(data, "read-once.wcnf"), "wrong.cert", "-o", "wrong.html"], 1);
  await inspect("wrong");
  await page.keyboard.press("End");
  assert.deepEqual(await seen("h2"), ["✗ The certificate is rejected at line 2"]);
  assert.deepEqual(await seen("code"), ["t msres < 1 1 2 | 1 -2 >"]);
  assert.match((await seen(".verdict p"))[0], /there is no clause \(1 2\)/);
});

test("names and comments stay text in the page and in SVG", async () => {
  const name = `<img src=x onerror="alert(1)">&amp;]]>'.wcnf`;
  write(name, `c </script><b>bold</b>\n${readFileSync(join(data, "hard.wcnf"), "utf8")}`);
  maxcert(["explain", name, "-o", "names.html"]);
  await inspect("names");
  assert.deepEqual(await seen("h1"), [name]);
  assert.equal(await page.locator("img, b").count(), 0);
  maxcert(["explain", name, "-o", "names.svg"]);
  await open("names.svg");
  assert.equal(await page.title(), name);
  assert.equal(await page.locator("parsererror, img, b").count(), 0);
});

test("a large certificate gives a summary and the chosen rounds", async () => {
  const vars = Array.from({ length: 20000 }, (_, index) => index + 1);
  write("large.wcnf", vars.map((x) => `1 ${x} 0\n1 -${x} 0\n`).join(""));
  write("large.cert", vars.map((x) => `t msres < 1 ${x} | 1 -${x} >\n`).join(""));
  maxcert(["explain", "large.wcnf", "large.cert", "-o", "large.html"], 3);
  await inspect("large");
  assert.match((await seen(".frame p"))[0], /20000 rounds.*rounds 1 to 50.*--rounds/);
  assert((await page.locator("*").count()) < 5000);

  maxcert(["explain", "large.wcnf", "large.cert", "--rounds", "19999-", "-o", "part.html"], 3);
  await open("part.html");
  await page.click("button:text('Round 20000')");
  await page.click("#next");
  assert.deepEqual(await seen("#bound"), ["20000"]);
  assert.deepEqual(await seen(".clause"), ["(x₂₀₀₀₀)", "(¬x₂₀₀₀₀)", "□"]);
});
