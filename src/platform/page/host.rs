//! What the scripts in `assets/web` do for this program. Each of the page and its workers has a `spdgHost`.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = spdgHost)]
extern "C" {
    /// "page", or what a worker was started for.
    pub fn role() -> String;
    /// Says that this page or worker cannot go on.
    pub fn fail(cause: &str);
    /// The bytes that a run may take on this device.
    #[wasm_bindgen(js_name = memoryBudget)]
    pub fn memory_budget() -> f64;
    /// A file that the user has picked or dropped.
    pub fn file(name: &str) -> Option<Uint8Array>;
    pub fn download(name: &str, bytes: &[u8]);

    // Only in a worker.
    #[wasm_bindgen(js_name = tellPage)]
    pub fn tell_page(bytes: &[u8]);
    /// `tick` returns the milliseconds until it is to be called again, if that takes no message.
    pub fn serve(receive: JsValue, tick: JsValue, on_new_file: JsValue);

    // Only on the page.
    /// Returns the worker's number.
    #[wasm_bindgen(js_name = startWorker)]
    pub fn start_worker(role: &str, on_note: &Closure<dyn FnMut(JsValue)>) -> u32;
    #[wasm_bindgen(js_name = tellWorker)]
    pub fn tell_worker(number: u32, bytes: &[u8]);
    #[wasm_bindgen(js_name = endWorker)]
    pub fn end_worker(number: u32);
    /// The RGBA pixels of a card of the gallery.
    pub fn thumbnail(key: &str) -> Option<Vec<u8>>;
    pub fn canvas() -> web_sys::HtmlCanvasElement;
    /// `wake` is called when a file or a link has come.
    pub fn started(wake: JsValue);
    #[wasm_bindgen(js_name = pickFiles)]
    pub fn pick_files();
    /// The name of a file that has been picked or dropped since the last call.
    #[wasm_bindgen(js_name = takeArrival)]
    pub fn take_arrival() -> Option<String>;
    /// Why the last files could not be taken, once.
    #[wasm_bindgen(js_name = takeRefusal)]
    pub fn take_refusal() -> Option<String>;
    /// The address of the page, without its link.
    pub fn site() -> String;
    /// What follows the `#`, if it has changed since the last call.
    #[wasm_bindgen(js_name = takeLink)]
    pub fn take_link() -> Option<String>;
    /// The label of an entry of the File menu that a script has chosen, once.
    #[wasm_bindgen(js_name = takeChoice)]
    pub fn take_choice() -> Option<String>;
    #[wasm_bindgen(js_name = showLink)]
    pub fn show_link(link: &str);
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(fills: bool);
    /// The JSON behind `window.spdg`.
    pub fn publish(status: &str);
    /// Of the flows that earlier visits kept, newest first.
    #[wasm_bindgen(js_name = keptNames)]
    pub fn kept_names() -> Vec<String>;
    pub fn kept(name: &str) -> Option<Vec<u8>>;
    /// Returns why the browser refused the last, if it did.
    pub fn keep(name: &str, bytes: &[u8]) -> Option<String>;
    pub fn discard(name: &str);
}
