// @ts-check
// Drives the playground, from disk and with no network, as a student and a teacher would.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { data, findFlaws, incidents, maxcert, NARROW, newPage, scratch, WIDE } from "./support.js";

const { PLAYGROUND, SCREENSHOTS } = process.env;
assert(PLAYGROUND, "run .ci/browser, which builds the playground");
const address = pathToFileURL(PLAYGROUND).href;

/** @type {import("playwright-core").Page} */
let page;

/** Waits for the worker to answer all that it was asked. */
async function settle() {
  await page.evaluate(() => new Promise((done) => setTimeout(done)));
  await page.waitForSelector("body:not([aria-busy])", { state: "attached" });
}

/**
 * In a new browser context, so that only the link can carry anything over.
 * @param {string} link
 * @param {Parameters<typeof newPage>[0]} [options]
 */
async function open(link, options) {
  await page?.close();
  page = await newPage(options);
  await page.goto(link);
  await settle();
}

beforeEach(() => open(address));
afterEach(() => assert.deepEqual(incidents.splice(0), []));

/** @param {string} selector */
const seen = (selector) => page.locator(`${selector}:visible`).allTextContents();
/** @param {string} selector */
const text = async (selector) => (await seen(selector)).join("\n");
/** @param {string} clause */
const box = (clause) => `#clauses label:has(.clause:text-is("${clause}")) input`;

/** @param {string[]} selectors */
async function click(...selectors) {
  for (const selector of selectors) await page.click(selector).then(settle);
}

/** @param {string[]} keys */
async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key).then(settle);
}

/** @type {(key: string, selector: string) => Promise<void>} */
async function pressUntil(key, selector) {
  const hasFocus = () => page.locator(selector).evaluate((it) => it === document.activeElement);
  for (let presses = 0; !(await hasFocus()); presses++) {
    assert(presses < 40, `${key} does not reach ${selector}`);
    await press(key);
  }
}

/** @param {string} formula */
async function type(formula) {
  await click("#edit");
  await page.fill("#source", formula);
  await click("#editor .primary");
}

/** @type {(start: () => Promise<unknown>) => Promise<string>} */
async function download(start) {
  const [file] = await Promise.all([page.waitForEvent("download"), start()]);
  await file.saveAs(join(scratch, file.suggestedFilename()));
  return file.suggestedFilename();
}

/** @param {Record<string, string | Uint8Array>} files */
async function drop(files) {
  const listed = Object.entries(files).map(([name, it]) => ({ name, bytes: [...Buffer.from(it)] }));
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const { name, bytes } of files)
      transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, listed);
  await page.dispatchEvent("body", "drop", { dataTransfer }).then(settle);
}

/** @param {string} name */
async function photograph(name) {
  for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({
      path: join(`${SCREENSHOTS}`, `${name}-${colorScheme}.png`),
      fullPage: true,
    });
  }
}

test("the file is under 3 MB, and its policy forbids every request", async () => {
  assert(statSync(PLAYGROUND).size < 3_000_000);
  const policy = await page.getAttribute("meta[http-equiv]", "content");
  assert.match(`${policy}`, /^default-src 'none'; script-src 'sha256-/);
  assert.doesNotMatch(`${policy}`, /http|\*|'self'/);
});

test("an exercise is solved by clicks, reopened from its link, and verified", async () => {
  await page.selectOption("#exercise", "3. Tree-like regular").then(settle);
  const costs = () =>
    page.locator("#costs td").evaluateAll((all) => all.map((it) => it.firstChild?.textContent));
  const before = await costs();

  await click(box("(x₁ ∨ x₂)"), box("(¬x₁ ∨ x₃)"));
  const formed = ["(x₂ ∨ x₃)", "(x₁ ∨ x₂ ∨ ¬x₃)", "(¬x₁ ∨ x₃ ∨ ¬x₂)"];
  assert.deepEqual(await seen(".conclusions .chip"), formed);
  assert.deepEqual(await seen(".conclusions .negated"), ["¬x₃", "¬x₂"]);
  assert.equal((await seen(".node.future")).length, 4);
  assert.equal(await text("#steps"), "0");
  await click("#apply");
  assert.deepEqual([await text("#steps"), await seen(".node.future")], ["1", []]);
  await click(box("(¬x₁ ∨ ¬x₃)"), box("(¬x₂)"));
  assert.match(await text("#preview"), /^\(¬x₁ ∨ ¬x₃\) and \(¬x₂\) do not clash/);
  await page.click("#apply", { force: true }).then(settle);
  assert.equal(await text("#steps"), "1");
  await click("#undo");

  await click(box("(x₁ ∨ x₂)"), "[value=split]", '#variables [value="3"]', "#apply");
  for (const [one, other] of [
    ["(x₁ ∨ x₂ ∨ x₃)", "(¬x₁ ∨ x₃)"],
    ["(x₁ ∨ x₂ ∨ ¬x₃)", "(¬x₁ ∨ ¬x₃)"],
    ["(x₂ ∨ x₃)", "(x₂ ∨ ¬x₃)"],
    ["(x₂)", "(¬x₂)"],
  ]) {
    assert.deepEqual([await text("#bound"), await text("#result")], ["0", ""]);
    await click(box(one), box(other), "#apply");
    assert.deepEqual(await costs(), before);
  }
  assert.match(await text("#result"), /complete, in 5 steps.*the optimum is 1\./);
  assert.equal(await text("#score"), "That matches the count of 5. It can be done in 3.");

  const clauses = await seen(".clause");
  await click("#hand-in");
  await open(await page.inputValue("#link"));
  assert.deepEqual([await text("#title"), await text("#bound")], ["3. Tree-like regular", "1"]);
  assert.deepEqual(await seen(".clause"), clauses);
  await click("#open-share");
  const certificate = await download(() => click("#save-certificate"));
  const formula = await download(() => click("#save-formula"));
  for (const input of [formula, join(data, "tree-like-regular.wcnf")]) {
    assert.equal(maxcert(["check", input, certificate]), "s VERIFIED OPTIMUM 1\n");
  }
});

test("another is solved by keyboard alone, with all four rules", async () => {
  await pressUntil("Tab", "#exercise");
  await press(...Array(7).fill("ArrowDown"));
  assert.equal(await text("#title"), "8. Weights");
  /** @param {number[]} numbers */
  async function pick(...numbers) {
    for (const number of numbers) {
      await pressUntil("ArrowRight", `#clauses [value="${number}"]`);
      await press("Space");
    }
  }
  await pressUntil("Tab", '#clauses [value="1"]');
  await pick(4).then(() => press("s", "Space", "ArrowRight", "ArrowLeft", "Enter"));
  assert.deepEqual(await seen(".latest .clause"), ["(x₁ ∨ ¬x₂, 5)", "(¬x₁ ∨ ¬x₂, 5)"]);
  await press("z");
  await pick(2, 3).then(() => press("f", "Enter"));
  await pick(1).then(() => press("u", "2", "Enter"));
  await pick(5, 6).then(() => press("Enter"));
  await pick(7, 4).then(() => press("Enter"));
  assert.match(await text("#result"), /complete, in 4 steps.*the optimum is 2\./);

  await pressUntil("Tab", "#hand-in");
  await press("Enter");
  const link = await page.inputValue("#link");
  await pressUntil("Tab", "#save-certificate");
  const certificate = await download(() => press("Enter"));
  assert.equal(
    maxcert(["check", join(data, "weights.wcnf"), certificate]),
    "s VERIFIED OPTIMUM 2\n",
  );
  await open(link);
  assert.deepEqual([await text("#steps"), await text("#bound")], ["4", "2"]);
});

test("a phone takes taps, and Back returns to the work before", async () => {
  await open(address, { viewport: NARROW, hasTouch: true, isMobile: true });
  for (const target of [box("(x₁ ∨ x₂)"), box("(¬x₂)"), "#apply"])
    await page.tap(target).then(settle);
  assert.deepEqual(await seen(".latest .clause"), ["(x₁)", "(¬x₁ ∨ ¬x₂)"]);
  await page.selectOption("#exercise", "7. Diamonds").then(settle);
  await page.goBack();
  await page.waitForSelector("#title:text('1. Read-once')");
  assert.equal(await text("#steps"), "1");
});

for (const [name, viewport] of Object.entries({ phone: NARROW, projector: WIDE })) {
  test(`hints solve every exercise, and on a ${name} nothing overlaps or is too small`, async () => {
    await page.setViewportSize(viewport);
    for (let exercise = 1; ; exercise++) {
      for (let step = 1; (await text("#result")) === ""; step++) {
        await click("#hint");
        assert.match(await text("#why"), /□/);
        assert.deepEqual(await page.evaluate(findFlaws), [], `exercise ${exercise}, step ${step}`);
        if (SCREENSHOTS && step === 2) await photograph(`playground-${exercise}-${name}`);
        await click("#apply");
      }
      assert.match(await text("#score"), /^That matches/);
      if (!(await page.isVisible("#next-exercise"))) return assert.equal(exercise, 10);
      await click("#next-exercise");
    }
  });
}

test("Show me plays the refutation, its class and its adaptation", async () => {
  await page.selectOption("#exercise", "5. Semi-tree-like").then(settle);
  await click("#show-me");
  const frame = page.frameLocator("iframe");
  await frame.locator("#play").click();
  assert.match(
    `${await frame.locator(".frame:visible").textContent()}`,
    /is semi-tree-like.*derived once/,
  );
  await frame.locator("h2:text('Step 1')").waitFor();
  await press("End");
  assert.equal(await frame.locator("h2:visible").textContent(), "✓ The optimum is 1");
  await page.keyboard.down("Escape");
  await page.waitForSelector("iframe", { state: "detached" });
  assert.equal(await text("#steps"), "0");
});

test("a teacher types a formula, sees its error in place, and sets a task", async () => {
  await type("hard: rain | sun\n2: ~rain sun\n3: ~sun");
  assert.match(await text("#fault"), /^line 2: expected/);
  assert.match(`${await page.getAttribute("#source", "style")}`, /--faulty-line: 2/);
  await page.fill("#source", "hard: rain | sun\n2: ~rain\n3: ~sun").then(settle);
  assert.deepEqual(await seen("#reading .chip"), ["(rain ∨ sun, ∞)", "(¬rain, 2)", "(¬sun, 3)"]);
  await click("#setting summary");
  await page.fill("#task-title", "Homework");
  await page.fill("#task-goal", "3");
  await click("#editor .primary");
  const link = page.url().replace(/.*#/, "https://example.org/elsewhere.html#");

  await open(address);
  await click("#open-share");
  await page.fill("#other-link", link);
  await press("Enter");
  assert.equal(await text("#title"), "Homework");
  await click(box("(rain ∨ sun, ∞)"), box("(¬rain, 2)"), "#apply");
  await click(box("(sun, 2)"), box("(¬sun, 3)"), "#apply");
  assert.match(await text("#result"), /optimum is 2\. The solution is rain = 1, sun = 0\./);
  assert.equal(await text("#score"), "That beats the count of 3.");
});

test("markup in a name, a task or a file's name stays text", async () => {
  const [name, markup] = ["<img/src/onerror=f()>", `</script><img src=x onerror="alert(1)">`];
  await click("#edit", "#setting summary");
  await page.fill("#task-title", markup);
  await page.fill("#task-text", markup);
  await page.fill("#source", `c varname 1 ${name}\nc ${markup}\n1 1 2 0\n1 -1 0\n1 -2 0`);
  await click("#editor .primary");
  await open(page.url());
  assert.deepEqual([await text("#title"), await text("#text")], [markup, markup]);
  await click("#hint", "#apply", "#hint", "#apply", "[value=split]");
  assert((await text("#result")).includes(`${name} = `));
  assert((await seen(".node")).includes(`(¬${name})`));
  await click("#show-me");
  assert.equal(await page.frameLocator("iframe").locator("h1").textContent(), markup);
  assert.equal(await page.frameLocator("iframe").locator("img").count(), 0);
  await click("#player .close");
  await drop({ [markup]: `t msres < 1 1 2 | 1 -1 >\n${name}` });
  assert((await text("#verdict")).startsWith(`s REJECTED ${markup}: line 2: `));
  assert.equal(await page.locator("img").count(), 0);
});

test("a broken link says so, and leaves a board to work on", async () => {
  await click(box("(x₁ ∨ x₂)"), box("(¬x₂)"), "#apply");
  const link = page.url();
  await page.goto(link.slice(0, -9));
  await page.waitForSelector("#notice:text('cut off')");
  assert.deepEqual([await text("#steps"), page.url()], ["1", link]);
  for (const broken of [link.slice(0, -9), `${address}#1.%3Cb%3E`, `${address}#2.AAAA`]) {
    await open(broken);
    assert.match(await text("#notice"), /^The link is (damaged|not one of)/);
    assert.deepEqual([await text("#title"), await text("#steps")], ["1. Read-once", "0"]);
  }
});

test("a formula that is too large gets a clear message, and the board stays", async () => {
  await type(Array.from({ length: 300 }, (_, index) => `1 ${index + 1} 0`).join("\n"));
  assert.match(await text("#fault"), /too large to work on by hand.* 200 clauses.* this has 300/);
  await page.fill("#source", `1 ${"1 ".repeat(40_000)}0`).then(settle);
  assert.match(await text("#fault"), /too large.* 64 KiB/);
  await click("#editor .close");
  assert.equal((await seen(".clause")).length, 4);
});

test("a search runs beside the page, and Stop keeps the steps", async () => {
  // Seven pigeons in six holes have only long resolution proofs.
  const clauses = [];
  const pigeons = Array.from({ length: 7 }, (_, pigeon) => pigeon);
  for (const pigeon of pigeons)
    clauses.push(
      pigeons
        .slice(1)
        .map((hole) => `p${pigeon}h${hole}`)
        .join(" | "),
    );
  for (const hole of pigeons.slice(1)) {
    for (const one of pigeons) {
      for (const other of pigeons.slice(one + 1))
        clauses.push(`~p${one}h${hole} | ~p${other}h${hole}`);
    }
  }
  await type(clauses.join("\n"));
  await click('#clauses [value="1"]', '#clauses [value="8"]', "#apply");
  assert.equal(page.workers().length, 1);
  const ended = new Promise((done) => page.workers()[0].once("close", done));
  // Stop comes in the turn after the request, so the test does not depend on the machine's speed.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (/** @type {unknown} */ message) {
      Worker.prototype.postMessage = post;
      this.postMessage(message);
      queueMicrotask(() => document.getElementById("stop")?.click());
    };
  });
  await click("#show-me");
  await ended;
  assert.equal(await text("#notice"), "Stopped. Your steps are kept.");
  assert.equal(await page.locator("iframe").count(), 0);
  assert.equal(await text("#steps"), "1");
  await click("#undo");
  assert.equal(await text("#steps"), "0");
});

test("dropped files get the checker's verdict, in either order and compressed", async () => {
  const formula = readFileSync(join(data, "triangle.wcnf"));
  maxcert(["build", join(data, "triangle.wcnf"), "--rules", "extended", "-o", "t.cert"]);
  const certificate = readFileSync(join(scratch, "t.cert"), "utf8");
  await drop({ one: gzipSync(certificate), two: formula });
  assert.equal(await text("#verdict"), "s VERIFIED OPTIMUM 5");
  await click("#step-through");
  assert.match(
    `${await page.frameLocator("iframe").locator(".frame:visible").textContent()}`,
    /extended steps/,
  );
  await click("#player .close");

  await drop({ "wrong.cert": certificate.replace("o 5", "o 6") });
  assert.match(
    await text("#verdict"),
    /^s REJECTED wrong.cert: line \d+: the optimum is claimed to be 6/,
  );
  maxcert(["convert", join(data, "triangle.wcnf"), "-o", "t.wcnf.xz"]);
  await page.setInputFiles("#formula-file", join(scratch, "t.wcnf.xz")).then(settle);
  assert.match(await text("#notice"), /^t.wcnf.xz: .*decompress it first/);
  assert.equal(await text("#verdict"), "");
});

test("a verdict and its files go when the dialog closes, as it does on Back", async () => {
  await type("x1\n~x1");
  await drop({ "f.wcnf": "2 1 0\n2 -1 0" });
  await click("#files .close");
  await drop({ "a.cert": "t msres < 1 1 | 1 -1 >\no 1\nv 1" });
  assert.equal(await text("#verdict"), "s VERIFIED OPTIMUM 1");
  await page.goBack();
  await page.waitForSelector("#title:text('1. Read-once')");
  await click("#open-files");
  assert.equal(await text("#verdict"), "");
});

test("Enter applies a hint whatever had the focus, and an example spares the draft", async () => {
  await click("#hint", "#apply", "#undo");
  await press("h", "Enter");
  assert.equal(await text("#steps"), "1");
  await click("#edit");
  await page.fill("#source", "mine");
  for (const index of [1, 0]) await page.selectOption("#example", { index }).then(settle);
  assert.equal(await page.inputValue("#source"), "mine");
});
