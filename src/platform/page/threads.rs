//! A browser's workers. Each is this same program, with a memory of its own, and they exchange bytes with the page.

use super::host;
use js_sys::Uint8Array;
use std::time::Duration;
use wasm_bindgen::prelude::*;

pub use super::host::tell_page;

/// A page has one thread, so the `work` is done at once.
pub fn spawn(_name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    work();
    Ok(())
}

/// What the page hears of a worker.
pub enum Note {
    /// It has loaded.
    Ready,
    Message(Vec<u8>),
    Died(String),
}

/// The page's end of a worker. Dropping it ends the worker, whatever that is doing.
pub struct Worker {
    number: u32,
    _listener: Closure<dyn FnMut(JsValue)>,
}

impl Worker {
    pub fn spawn(role: &str, mut on_note: impl FnMut(Note) + 'static) -> Self {
        let listener = Closure::new(move |note: JsValue| {
            on_note(match note.dyn_ref::<Uint8Array>() {
                Some(bytes) => Note::Message(bytes.to_vec()),
                None => note.as_string().map_or(Note::Ready, Note::Died),
            })
        });
        Self { number: host::start_worker(role, &listener), _listener: listener }
    }

    /// A message waits until the worker has loaded.
    pub fn tell(&self, bytes: &[u8]) {
        host::tell_worker(self.number, bytes);
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        host::end_worker(self.number);
    }
}

/// Makes this worker `receive` the page's messages. After one, and while the page can be seen, `tick` is called again
/// and again, each time after the wait that it last returned.
pub fn serve(
    receive: impl FnMut(Vec<u8>) + 'static,
    mut tick: impl FnMut() -> Option<Duration> + 'static,
    on_new_file: fn(),
) {
    let tick_in_milliseconds = move || tick().map(|wait| 1e3 * wait.as_secs_f64());
    host::serve(
        Closure::<dyn FnMut(Vec<u8>)>::new(receive).into_js_value(),
        Closure::<dyn FnMut() -> Option<f64>>::new(tick_in_milliseconds).into_js_value(),
        Closure::<dyn FnMut()>::new(on_new_file).into_js_value(),
    );
}
