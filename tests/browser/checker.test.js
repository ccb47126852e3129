// @ts-check
// The playground's checker has 32-bit addresses. It must give the verdicts of `maxcert check` all the same.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { gunzipSync } from "node:zlib";
import { data, maxcert, root, run, write } from "./support.js";

const page = readFileSync(`${process.env.PLAYGROUND}`, "utf8");
/** @param {string} id */
const script = (id) => `${page.split(`<script id="${id}"`)[1].match(/>(.*?)<\/script>/s)?.[1]}`;
const globals = { TextDecoder, TextEncoder, WebAssembly, Object, addEventListener() {} };
const rust = runInNewContext(`${script("worker")}; wasm_bindgen`, globals);
rust.initSync({ module: gunzipSync(Buffer.from(script("module"), "base64")) });

/**
 * Returns the exit code.
 * @type {(formula: string, certificate: string) => number | null}
 */
function assertSameVerdict(formula, certificate) {
  write("f.wcnf", formula);
  write("f.cert", certificate);
  const { stdout, status } = run(["check", "f.wcnf", "f.cert"]);
  const request = JSON.stringify({ kind: "check", names: ["f.wcnf", "f.cert"] });
  const answer = JSON.parse(rust.respond(request, Buffer.from(formula), Buffer.from(certificate)));
  assert.equal(answer.verdict, stdout.match(/^s .*/m)?.[0], certificate);
  assert.equal(["complete", "rejected", undefined, "partial"].indexOf(answer.outcome), status);
  return status;
}

test("each of the checker's faults is rejected alike", () => {
  const folder = join(root, "checker/tests/rejected");
  const files = readdirSync(folder);
  assert(files.length > 100);
  for (const file of files) {
    const certificate = readFileSync(join(folder, file), "utf8");
    const formula = `${certificate.match(/^c formula: (.*)/m)?.[1]}`.replaceAll("/", "\n");
    assert.equal(assertSameVerdict(formula, certificate), 1, file);
  }
});

test("a number that is off by a power of two is never taken for the right one", () => {
  const path = join(data, "triangle.wcnf");
  const formula = readFileSync(path, "utf8");
  for (const flags of [
    "--rules classic",
    "--rules extended",
    "--search bnb",
    "--search improving",
  ]) {
    const certificate = maxcert(["build", path, ...flags.split(" "), "-o", "-"]);
    assert.equal(assertSameVerdict(formula, certificate), 0);
    for (const { 0: digits, index } of certificate.matchAll(/\d+/g)) {
      for (const power of [30n, 32n, 64n]) {
        const number = BigInt(digits) + (1n << power);
        assertSameVerdict(
          formula,
          certificate.slice(0, index) + number + certificate.slice(index + digits.length),
        );
      }
    }
  }
});
