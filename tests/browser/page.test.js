// @ts-check
// Drives the page of `maxcert explain`.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  data,
  findFlaws,
  incidents,
  maxcert,
  NARROW,
  newPage,
  scratch,
  WIDE,
  write,
} from "./support.js";

const { SCREENSHOTS } = process.env;
const page = await newPage();

/** @param {string} name */
const open = (name) => page.goto(pathToFileURL(join(scratch, name)).href);
/** @param {string} selector */
const seen = (selector) => page.locator(`${selector}:visible`).allTextContents();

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
    for (let frame = 0, isLast = false; !isLast; frame++) {
      assert.deepEqual(await page.evaluate(findFlaws), [], `frame ${frame}`);
      isLast = await page.isDisabled("#next");
      await page.keyboard.press("ArrowRight");
    }
    if (SCREENSHOTS) await photograph(name);
  }
  await page.keyboard.press("Home");
  assert.deepEqual(incidents.splice(0), []);
}

const examples = readdirSync(data);
for (const formula of examples.filter((file) => /\.(wcnf|txt)$/.test(file))) {
  const [name] = formula.split(".");
  test(`nothing overlaps or is cut off in ${name}`, async () => {
    maxcert(["explain", join(data, formula), "-o", `${name}.html`]);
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
  const rows = ["1(x₁ ∨ x₂)used up", "2(¬x₁)used up", "3(¬x₂)", "4(x₂)new", "5(¬x₁ ∨ ¬x₂)new"];
  assert.deepEqual(await seen(".clauses li"), rows);
  assert.deepEqual(await seen(".inference .compensation"), ["(¬x₁ ∨ ¬x₂)"]);
  const sources = await page
    .locator(".part:visible")
    .evaluateAll((all) => all.map((it) => it.dataset.source));
  assert.deepEqual(sources, ["clause 2", "from 1, negated"]);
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

test("a large figure hides unused clauses and scrolls, until the reader asks otherwise", async () => {
  await open("diamonds.html");
  await page.locator("#position").fill("8");
  const scrolls = () =>
    page.locator(".canvas:visible").evaluate((pane) => pane.scrollHeight > pane.clientHeight);
  assert(await scrolls());
  assert.deepEqual(await seen(".node.compensation"), []);
  await page.keyboard.press("u");
  assert.notDeepEqual(await seen(".node.compensation"), []);
  await page.keyboard.press("z");
  assert(!(await scrolls()));
  await page.click(".zoom:visible");
  assert(await scrolls());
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
  write(
    name,
    `c </script><b>bold</b>\nc varname 2 <b>&lt;\n${readFileSync(join(data, "hard.wcnf"), "utf8")}`,
  );
  maxcert(["explain", name, "-o", "names.html"]);
  await inspect("names");
  assert.deepEqual(await seen("h1"), [name]);
  assert.equal((await seen(".clause"))[0], "(¬x₁ ∨ <b>&lt;, ∞)");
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
