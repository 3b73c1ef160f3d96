// A worker: the same program as the page, started in another role. It follows the text of the bindings.
"use strict";

/** @type {Map<string, Uint8Array>} */
const files = new Map();
/** @type {{receive(bytes: Uint8Array): void, tick(): number | undefined, onNewFile(): void}} */
let program;
let isSeen = true;
let hasFailed = false;

/** @param {string} cause */
function fail(cause) {
  if (!hasFailed) postMessage({ died: cause });
  hasFailed = true;
}

// A timer waits at least 4 ms, which is longer than many steps. A message to oneself does not wait.
const soon = new MessageChannel();
let isTickOnItsWay = false;
let timer = 0;

function tickSoon() {
  clearTimeout(timer);
  if (!isTickOnItsWay) soon.port2.postMessage(null);
  isTickOnItsWay = true;
}

soon.port1.onmessage = () => {
  isTickOnItsWay = false;
  const wait = isSeen && !hasFailed ? program.tick() : undefined;
  if (wait === undefined) return;
  if (wait < 1) tickSoon();
  else timer = setTimeout(tickSoon, wait);
};

// A panic has said its cause by now. What traps without a word is an allocation that failed.
addEventListener("error", (event) => {
  event.preventDefault();
  fail(`it has probably run out of memory (${event.message})`);
});

/** @param {{module: WebAssembly.Module | ArrayBuffer, role: string, memoryBudget: number}} start */
async function begin({ module, role, memoryBudget }) {
  // Bytes are copied out of the program's memory once, and then moved to the page.
  const move = (/** @type {{bytes: Uint8Array}} */ message) => postMessage(message, [message.bytes.buffer]);
  globalThis.spdgHost = {
    role: () => role,
    fail,
    memoryBudget: () => memoryBudget,
    file: (name) => files.get(name),
    download: (name, bytes) => move({ download: name, bytes: bytes.slice() }),
    tellPage: (bytes) => move({ bytes: bytes.slice() }),
    serve: (receive, tick, onNewFile) => (program = { receive, tick, onNewFile }),
  };
  await wasm_bindgen({ module_or_path: module });
  postMessage({ isReady: true });
}

// Not every browser lets a page from a disk share its compiled program. The worker then compiles its own.
onmessageerror = () => (program ? fail("a message to it was lost") : postMessage({ needsBytes: true }));

onmessage = ({ data }) => {
  if (data.module) {
    begin(data).catch((error) => fail(`it could not start (${error})`));
  } else if (hasFailed) {
    return;
  } else if (data.file) {
    if (data.bytes) files.set(data.file, data.bytes);
    else files.delete(data.file);
    program.onNewFile();
  } else {
    if (data.bytes) program.receive(data.bytes);
    else isSeen = data.isSeen;
    tickSoon();
  }
};
