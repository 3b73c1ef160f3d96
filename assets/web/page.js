// Loads the program, and does for it what needs the browser. src/platform/page/host.rs is the other side.
"use strict";

const MIB = 2 ** 20;
/** The files that the user has given take no more than this together; the oldest make room. */
const MAX_FILE_BYTES = 256 * MIB;
/** The flows of older visits are removed. */
const MAX_KEPT = 3;

const element = (/** @type {string} */ id) => document.getElementById(id);
const canvas = element("canvas");
let wake = () => {};

/** What waits for the program's next frame: a link, a file's name, why files were refused, an entry of a menu. */
const news = { link: location.hash.slice(1), arrival: undefined, refusal: undefined, choice: undefined };

/** @param {keyof news} kind @param {string | undefined} text */
function announce(kind, text) {
  news[kind] = text;
  wake();
}

/** @param {keyof news} kind */
function take(kind) {
  const text = news[kind];
  news[kind] = undefined;
  return text;
}

// What covers the canvas: the progress of loading, or why the page cannot go on.

let hasFailed = false;

/** @param {string} words @param {number} [shareDone] */
function showProgress(words, shareDone) {
  if (hasFailed) return;
  element("words").textContent = words;
  if (shareDone === undefined) element("progress").removeAttribute("value");
  else element("progress").value = shareDone;
}

/** @param {string} cause */
function fail(cause) {
  if (hasFailed) return;
  hasFailed = true;
  element("words").textContent = cause;
  element("cover").hidden = false;
  element("progress").hidden = true;
  element("reload").hidden = false;
  for (const number of workers.keys()) endWorker(number);
}

element("reload").onclick = () => location.reload();
canvas.addEventListener("webglcontextlost", () =>
  fail("The browser took away the graphics context. Reload, and any flow that you stirred or edited is offered again."),
);
addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError) fail(`The page stopped, probably for want of memory (${error}).`);
});

// Workers.

/** @type {Map<number, {worker: Worker, waiting: object[] | null}>} */
const workers = new Map();
let workersStarted = 0;
/** @type {WebAssembly.Module} */
let module;
/** The program as it was loaded, packed with gzip so that no host need know how to compress it. @type {Blob} */
let packedProgram;
const workerScript = URL.createObjectURL(
  new Blob([element("bindings").textContent, "\n", element("worker").textContent], { type: "text/javascript" }),
);

function unpackedProgram() {
  const bytes = packedProgram.stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(bytes, { headers: { "Content-Type": "application/wasm" } });
}

/** Half of the device's memory where the browser tells it, and 2 GiB at most. */
function memoryBudget() {
  const assumed = matchMedia("(pointer: coarse)").matches ? 2 : 4;
  return Math.min(2, (navigator.deviceMemory ?? assumed) / 2) * 1024 * MIB;
}

/** @param {number} number @param {object} message @param {Transferable[]} moved */
function post(number, message, moved = []) {
  const { worker, waiting } = workers.get(number) ?? {};
  if (waiting) waiting.push([message, moved]);
  else worker?.postMessage(message, moved);
}

/** @param {string} role @param {(note: Uint8Array | string | null) => void} onNote */
function startWorker(role, onNote) {
  const number = ++workersStarted;
  const worker = new Worker(workerScript, { name: role });
  const entry = { worker, waiting: [] };
  workers.set(number, entry);
  const die = (/** @type {string} */ cause) => {
    endWorker(number);
    onNote(cause);
  };
  const begin = (module) => worker.postMessage({ module, role, memoryBudget: memoryBudget() });
  worker.onerror = (event) => die(`the browser could not run a worker (${event.message ?? "it gave no cause"})`);
  worker.onmessageerror = () => die("a message from a worker was lost");
  worker.onmessage = ({ data }) => {
    if (data.isReady) {
      for (const [message, moved] of entry.waiting) worker.postMessage(message, moved);
      entry.waiting = null;
      onNote(null);
    } else if (data.died) die(data.died);
    else if (data.needsBytes) unpackedProgram().arrayBuffer().then(begin);
    else if (data.download) download(data.download, data.bytes);
    else onNote(data.bytes);
  };
  begin(module);
  for (const [file, bytes] of files) post(number, { file, bytes });
  post(number, { isSeen: isSeen() });
  return number;
}

/** @param {number} number */
function endWorker(number) {
  const worker = workers.get(number)?.worker;
  if (!worker) return;
  worker.onmessage = worker.onerror = worker.onmessageerror = null;
  worker.terminate();
  workers.delete(number);
}

/** @param {object} message */
function tellAllWorkers(message) {
  for (const number of workers.keys()) post(number, message);
}

// The solver rests in a hidden tab, and in a frame that has been scrolled away.

let isInView = true;
const isSeen = () => isInView && !document.hidden;
document.addEventListener("visibilitychange", () => tellAllWorkers({ isSeen: isSeen() }));
new IntersectionObserver((changes) => {
  isInView = changes.at(-1).isIntersecting;
  tellAllWorkers({ isSeen: isSeen() });
}).observe(canvas);

// Files.

/** @type {Map<string, Uint8Array>} */
const files = new Map();

/** Of several files, the case is opened, and finds the others by their names. @param {File[]} given */
async function receiveFiles(given) {
  try {
    let bytes = given.reduce((sum, file) => sum + file.size, 0);
    if (bytes > MAX_FILE_BYTES) throw new Error(`a page opens at most ${MAX_FILE_BYTES / MIB} MiB at a time`);
    for (const [file, content] of [...files].reverse()) {
      bytes += content.length;
      if (bytes > MAX_FILE_BYTES) {
        files.delete(file);
        tellAllWorkers({ file });
      }
    }
    const ranks = new Map();
    for (const file of given) {
      const content = new Uint8Array(await file.arrayBuffer());
      files.delete(file.name);
      files.set(file.name, content);
      tellAllWorkers({ file: file.name, bytes: content });
      ranks.set(file.name, rank(file.name, content));
    }
    announce("arrival", [...ranks.keys()].sort((a, b) => ranks.get(b) - ranks.get(a))[0]);
  } catch (error) {
    announce("refusal", `${given[0].name} cannot be read: ${error.message}`);
  }
}

/** A lesson may name cases, and a case or a checkpoint arrays. @param {string} name @param {Uint8Array} content */
function rank(name, content) {
  if (!/\.(toml|spdg)$/i.test(name)) return 0;
  return /^\s*\[\[\s*step\s*\]\]/im.test(new TextDecoder().decode(content.subarray(0, MIB))) ? 2 : 1;
}

const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
picker.onchange = () => {
  receiveFiles([...picker.files]);
  picker.value = "";
};
addEventListener("dragover", (event) => event.preventDefault());
addEventListener(
  "drop",
  (event) => {
    event.preventDefault();
    event.stopPropagation();
    canvas.dispatchEvent(new DragEvent("dragleave"));
    receiveFiles([...event.dataTransfer.files]);
  },
  { capture: true },
);

/** @param {string} name @param {Uint8Array} bytes */
function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The flows that visits have kept, by the time of the visit.

/** @type {Map<string, Uint8Array>} */
const kept = new Map();
/** @type {IDBDatabase | undefined} */
let storage;
/** @type {string | undefined} */
let storageFault;

/** @param {IDBRequest} request */
const answerTo = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function openStorage() {
  const opening = indexedDB.open("spdg", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
  storage = await answerTo(opening);
  const store = storage.transaction("kept", "readwrite").objectStore("kept");
  const names = (await answerTo(store.getAllKeys())).reverse();
  for (const name of names.splice(MAX_KEPT)) store.delete(name);
  for (const name of names) kept.set(name, await answerTo(store.get(name)));
}

/** @param {(store: IDBObjectStore) => void} change */
function changeStorage(change) {
  try {
    const transaction = storage.transaction("kept", "readwrite");
    transaction.onabort = () => (storageFault = `the browser's storage refused it (${transaction.error?.name})`);
    change(transaction.objectStore("kept"));
  } catch {
    storageFault = "the browser gives this page no storage";
  }
}

addEventListener("hashchange", () => announce("link", location.hash.slice(1)));

// What scripts and the program may call.

let status = "null";
window.spdg = {
  /** The newest row of the history by column names, or null before there is one. */
  latest: () => JSON.parse(status)?.rows[0] ?? null,
  /** What the page shows; docs/browser.md lists its entries. */
  status: () => JSON.parse(status),
  /** Chooses the entry of the File menu that has this label. */
  choose: (/** @type {string} */ label) => announce("choice", String(label)),
};

globalThis.spdgHost = {
  role: () => "page",
  fail,
  memoryBudget,
  file: (name) => files.get(name),
  download,
  startWorker,
  endWorker,
  tellWorker(number, view) {
    const bytes = view.slice();
    post(number, { bytes }, [bytes.buffer]);
  },
  canvas: () => canvas,
  thumbnail(key) {
    const picture = thumbnails.get(key);
    if (!picture) return undefined;
    const { width, height } = picture;
    const sheet = Object.assign(document.createElement("canvas"), { width, height });
    const context = sheet.getContext("2d", { willReadFrequently: true });
    context.drawImage(picture, 0, 0);
    return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
  },
  started(redraw) {
    wake = redraw;
    element("cover").hidden = !hasFailed;
    // A frame that took the keys would make the page around it jump.
    if (window === window.top) canvas.focus();
  },
  pickFiles: () => picker.click(),
  takeArrival: () => take("arrival"),
  takeRefusal: () => take("refusal"),
  takeChoice: () => take("choice"),
  takeLink: () => take("link"),
  site: () => location.href.split("#")[0],
  showLink: (text) => history.replaceState(null, "", `#${text}`),
  fillScreen(fills) {
    // A browser may refuse, and the presentation then fills its window.
    if (fills) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  },
  publish: (json) => (status = json),
  keptNames: () => [...kept.keys()],
  kept: (name) => kept.get(name),
  keep(name, view) {
    kept.set(name, view.slice());
    changeStorage((store) => store.put(kept.get(name), name));
    return storageFault;
  },
  discard(name) {
    kept.delete(name);
    changeStorage((store) => store.delete(name));
  },
};

// Loading.

/** @type {Map<string, ImageBitmap>} */
const thumbnails = new Map();

/** What the single file holds in base64. @param {string} encoded */
function decoded(encoded) {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Blob([bytes]);
}

/** @param {string} file @param {number} length */
async function fetched(file, length) {
  if (location.protocol === "file:") throw new Error("index.html needs a web server; from a disk, open spdg.html");
  const response = await fetch(file);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${file}`);
  const reader = response.body.getReader();
  const megabytes = (/** @type {number} */ bytes) => (bytes / 1e6).toFixed(1);
  const chunks = [];
  let received = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    received += next.value.length;
    showProgress(`Loading ${megabytes(received)} of ${megabytes(length)} MB`, received / length);
  }
  return new Blob(chunks);
}

/** The program and the gallery's pictures, which lie one after another in a bundle. @returns {Promise<Map<string, Blob>>} */
async function loadParts() {
  const { file, lengths } = JSON.parse(element("contents").textContent);
  const total = lengths.reduce((sum, [, length]) => sum + length, 0);
  const embedded = element("bundle").textContent;
  element("bundle").remove();
  const bundle = embedded ? decoded(embedded) : await fetched(file, total);
  if (bundle.size !== total) throw new Error(`${embedded ? "this file" : file} is incomplete`);
  let end = 0;
  return new Map(lengths.map(([key, length]) => [key, bundle.slice(end, (end += length))]));
}

async function start() {
  if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
    return fail("This browser is too old for spdg, or has WebAssembly turned off.");
  }
  // Without storage the page works all the same, and says so when there is something to keep.
  const storageIsOpen = Promise.race([openStorage().catch(() => {}), new Promise((done) => setTimeout(done, 5000))]);
  const parts = await loadParts();
  showProgress("Starting…");
  packedProgram = parts.get("program");
  parts.delete("program");
  module = await WebAssembly.compileStreaming(unpackedProgram());
  await storageIsOpen;
  await wasm_bindgen({ module_or_path: module });
  // A card whose picture cannot be read goes without one.
  for (const [key, picture] of parts) createImageBitmap(picture).then((read) => thumbnails.set(key, read), () => {});
}

start().catch((error) => fail(`spdg could not be loaded: ${error.message}.`));
