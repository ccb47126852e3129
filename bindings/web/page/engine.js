// @ts-check
// Asks the worker, one action at a time. Stop ends the worker, which keeps nothing of the student's.

import { byId, onClick } from "./elements.js";

/** Most answers come sooner, and the bar should not flicker. */
const BUSY_AFTER_MS = 300;

/** What the worker or the page will not do, in words for the student. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} [line] The line of the formula that is at fault.
   */
  constructor(message, line) {
    super(message);
    this.line = line;
  }
}

/** The worker was ended, which says nothing against the request. */
export class Abandoned extends Refusal {}

async function compile() {
  const text = atob(byId("module").textContent ?? "");
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
const workerAddress = URL.createObjectURL(new Blob([byId("worker").textContent ?? ""]));
/** @type {Worker=} */
let worker;
/** Ends the worker, and fails the request that it has. @type {(reason: string) => void} */
let abandon = () => {};
let queue = Promise.resolve();
let stops = 0;

/**
 * Call it only within `act`.
 * @param {{ kind: string } & Record<string, unknown>} request See `Request` in lib.rs.
 * @param {Uint8Array[]} [files]
 */
export async function ask(request, files = []) {
  const module = await compiled;
  worker ??= new Worker(workerAddress);
  const asked = worker;
  const response = await new Promise((resolve, reject) => {
    abandon = (reason) => {
      asked.terminate();
      worker = undefined;
      reject(new Abandoned(reason));
    };
    asked.onmessage = ({ data }) => resolve(JSON.parse(data));
    asked.onerror = (event) => {
      event.preventDefault();
      abandon("The browser ran out of room for this, or it failed. Your steps are kept.");
    };
    asked.postMessage({ module, request: JSON.stringify(request), files });
  });
  if ("error" in response) throw new Refusal(response.error, response.line);
  return response;
}

/**
 * Runs `action` after those before it, and shows why it failed if it does.
 * @param {() => Promise<unknown>} action
 */
export function act(action) {
  const stopsBefore = stops;
  queue = queue.then(async () => {
    if (stops !== stopsBefore) return;
    const timer = setTimeout(() => byId("busy").removeAttribute("hidden"), BUSY_AFTER_MS);
    byId("notice").textContent = "";
    document.body.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      const isRefusal = error instanceof Refusal;
      byId("notice").textContent = isRefusal ? error.message : `That did not work: ${error}`;
    }
    clearTimeout(timer);
    byId("busy").hidden = true;
    document.body.ariaBusy = null;
  });
}

onClick("stop", () => {
  stops += 1;
  abandon("Stopped. Your steps are kept.");
});
