// @ts-check
// Runs the WebAssembly module away from the page. wasm-bindgen's loader stands before this text.

/**
 * @type {{
 *   initSync(options: { module: WebAssembly.Module }): void,
 *   respond(request: string, formula: Uint8Array, certificate: Uint8Array): string,
 * }}
 */
// @ts-expect-error The loader declares it.
const rust = wasm_bindgen;

addEventListener("message", ({ data: { module, request, files } }) => {
  rust.initSync({ module });
  const [formula = new Uint8Array(), certificate = new Uint8Array()] = files;
  postMessage(rust.respond(request, formula, certificate));
});
