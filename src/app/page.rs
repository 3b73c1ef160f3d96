//! The program in a browser: the window on the page's canvas, or one of the page's workers.

use super::actions::{Action, Page};
use super::link::Link;
use super::model::session::Message;
use super::panels::menu::FILE_MENU;
use super::preferences::Preferences;
use super::state::State;
use super::tasks;
use super::window::App;
use crate::export::history::Row;
use crate::live::page::{SOLVER, serve_as_solver};
use crate::platform::host;
use crate::render::Gpu;
use eframe::egui;
use serde_json::{Value, json};
use std::path::PathBuf;
use wasm_bindgen::prelude::*;

const NO_GRAPHICS: &str = "This browser offers neither WebGL2 nor WebGPU, and spdg needs one of them to draw. Turn on \
    hardware acceleration in its settings, or try another browser.";
const RELOAD: &str = "Reload, and any flow that you stirred or edited is offered again.";

/// Takes up the role that this page or worker has been given.
pub fn start_in_browser() {
    let role = host::role();
    if role == "page" {
        std::panic::set_hook(Box::new(|panic| host::fail(&format!("This is a fault in spdg. {RELOAD} ({panic})"))));
        return wasm_bindgen_futures::spawn_local(open_on_canvas());
    }
    std::panic::set_hook(Box::new(|panic| host::fail(panic.payload_as_str().unwrap_or("an unknown error"))));
    if role == SOLVER { serve_as_solver() } else { tasks::serve(&role) }
}

async fn open_on_canvas() {
    let wgpu_options =
        eframe::WgpuConfiguration { wgpu_setup: crate::render::adapter::setup().into(), ..Default::default() };
    let options = eframe::WebOptions { wgpu_options, dithering: false, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| Ok(Box::new(OnCanvas::new(creation)?)));
    if eframe::WebRunner::new().start(host::canvas(), options, create).await.is_err() {
        host::fail(NO_GRAPHICS);
    }
}

/// The window, and what ties it to the page around it.
struct OnCanvas {
    app: App,
    fills_screen: bool,
}

/// A link that cannot be read opens the default flow, with a message that says why.
fn first_link() -> (Link, Option<Message>) {
    match Link::read(&host::take_link().unwrap_or_default()) {
        Ok(link) => (link, None),
        Err(error) => (Link::read("").expect("the presets are tested"), Some(Message::Failed(error.to_string()))),
    }
}

impl OnCanvas {
    fn new(creation: &eframe::CreationContext) -> std::io::Result<Self> {
        let (Link { opening, is_embedded }, fault) = first_link();
        let stored: Option<Preferences> =
            creation.storage.and_then(|storage| eframe::get_value(storage, Preferences::KEY));
        // A page may fill the screen only when it is asked to.
        let preferences = Preferences { presenting: false, ..stored.unwrap_or_default() };
        let gpu = creation.wgpu_render_state.clone().map(Gpu::new);
        let mut app = App::new(&creation.egui_ctx, gpu, preferences, opening)?;
        let state = &mut app.state;
        state.is_embedded = is_embedded;
        state.session.message = fault.or(state.session.message.take());
        if !is_embedded {
            state.files.recovery.begin(PathBuf::new(), &state.session.wake);
        }
        if let Some(graphics) = &creation.wgpu_render_state {
            let on_loss = |_, _| host::fail(&format!("The browser took away the graphics device. {RELOAD}"));
            graphics.device.set_device_lost_callback(on_loss);
        }
        let wake = state.session.wake.clone();
        host::started(Closure::<dyn FnMut()>::new(move || wake()).into_js_value());
        Ok(Self { app, fills_screen: false })
    }

    /// Follows a change of the address.
    fn follow(&mut self, link: &str, context: &egui::Context) {
        let state = &mut self.app.state;
        match Link::read(link) {
            Ok(Link { opening, is_embedded }) => {
                state.is_embedded = is_embedded;
                state.perform(Action::from(opening), context);
            }
            Err(error) => state.session.message = Some(Message::Failed(error.to_string())),
        }
    }
}

impl eframe::App for OnCanvas {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if let Some(link) = host::take_link() {
            self.follow(&link, ui.ctx());
        }
        if let Some(label) = host::take_choice() {
            let entry = FILE_MENU.iter().copied().flatten().find(|verb| verb.describe().label == label);
            entry.into_iter().for_each(|&verb| self.app.state.perform(verb.into(), ui.ctx()));
        }
        self.app.show(ui);
        let state = &self.app.state;
        if std::mem::replace(&mut self.fills_screen, state.preferences.presenting) != self.fills_screen {
            host::fill_screen(self.fills_screen);
        }
        host::publish(&status(state, ui.ctx()).to_string());
    }

    fn logic(&mut self, context: &egui::Context, frame: &mut eframe::Frame) {
        self.app.logic(context, frame);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.app.save(storage);
    }

    fn auto_save_interval(&self) -> std::time::Duration {
        self.app.auto_save_interval()
    }

    fn persist_egui_memory(&self) -> bool {
        self.app.persist_egui_memory()
    }
}

/// What `window.spdg.status()` returns.
fn status(state: &State, context: &egui::Context) -> Value {
    let session = &state.session;
    let by_name = |row: &Row| -> Value { row.columns().filter_map(|(name, value)| Some((name, value?))).collect() };
    let frame = session.frame.as_ref();
    let lesson = state.lesson.as_ref().map(|player| {
        let is_settled = player.is_settled(session, &state.lab);
        let failed_checks = is_settled.then(|| {
            let readings = player.readings(session, &state.lab);
            player.passage().failures(&readings).cloned().collect::<Vec<_>>()
        });
        json!({
            "title": player.lesson.title,
            "step": player.step + 1,
            "steps": player.lesson.steps.len(),
            "awaits_change": player.before.is_none() && player.lesson.steps[player.step].change.is_some(),
            "failed_checks": failed_checks,
        })
    });
    json!({
        "name": frame.and_then(|frame| Some(&frame.cases.first()?.name)),
        "rows": frame.iter().flat_map(|frame| &frame.rows).map(by_name).collect::<Vec<_>>(),
        "playing": session.playing,
        "settled": if state.page == Page::Lab { state.lab.is_current() } else { session.is_settled() },
        "preparing": session.preparing.is_some(),
        "steps_per_second": frame.map(|frame| frame.steps_per_second),
        "sampling_share": frame.map(|frame| frame.sampling_share),
        "message": session.message.as_ref().map(|(Message::Done(text) | Message::Failed(text))| text),
        "asking": state.files.is_asking() && context.egui_wants_keyboard_input(),
        "offers_a_kept_flow": state.files.recovery.has_offer(),
        "crash": session.crash,
        "lesson": lesson,
    })
}
