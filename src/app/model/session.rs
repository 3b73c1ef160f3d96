//! What the window knows of the runs on the solver thread.

use super::columns::{held_fields, total_energy};
use super::past::{Mark, Past};
use crate::case::Case;
use crate::case::boundary::SolidEdit;
use crate::case::scales::Scales;
use crate::case::settings::{self, Effect, Traits};
use crate::export::checkpoint::Checkpoint;
use crate::export::source::Source;
use crate::flow::BlowUp;
use crate::live::errand::Delivery;
use crate::live::history::History;
use crate::live::snapshot::regrouped;
use crate::live::timeline::Timeline;
use crate::live::{Command, Event, Frame, Live, Wake};
use crate::physics::{Equation, FieldId};
use crate::platform::Instant;
use crate::sample::Request;
use std::sync::Arc;
use std::time::Duration;

const MAX_MARKS: usize = 100;
/// Changes of one setting that follow each other this closely are one drag, and leave one mark.
const ONE_GESTURE: Duration = Duration::from_millis(1200);

/// The outcome of the user's last request.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Done(String),
    Failed(String),
}

pub struct Session {
    live: Live,
    pub wake: Wake,
    pub frame: Option<Frame>,
    /// The cases as the user wants them. They fall back to the solver's if it refuses them.
    pub cases: Vec<Case>,
    /// The run that the controls and the exports act on; `None` for all.
    pub target: Option<usize>,
    pub playing: bool,
    pub loops: bool,
    /// Of the flow as it started.
    pub scales: Scales,
    pub histories: Vec<History>,
    pub marks: Vec<Mark>,
    pub notices: Vec<String>,
    pub message: Option<Message>,
    /// The last one, until the user has closed its card.
    pub blow_up: Option<(usize, Arc<BlowUp>)>,
    pub crash: Option<String>,
    /// How often the runs have been lost, to a crash or to a set-up that would not stop.
    pub losses: usize,
    /// What errands have brought back, until it is taken.
    pub kept: Option<Vec<u8>>,
    pub timeline: Option<Timeline>,
    /// The share done and the phase of a set-up, and when it began.
    pub preparing: Option<(f32, String, Instant)>,
    /// What Reset returns to, for the runs that are going and for those last asked for.
    checkpoints: [Option<Arc<Checkpoint>>; 2],
    /// The cases from before a setting that restarted them, which the solver cannot undo.
    before_restart: Option<Vec<Case>>,
    /// Those from after it, once it has been undone.
    after_restart: Option<Vec<Case>>,
    /// What each undo that can still be redone took from the plots, the latest last.
    undone: Vec<Past>,
    /// The past of the runs that are about to start, if they were kept.
    inherited: Option<Past>,
    last_marked: Instant,
    requested: Option<Request>,
    is_abandoning: bool,
}

impl Session {
    pub fn new(wake: Wake) -> std::io::Result<Self> {
        Ok(Self {
            live: Live::spawn(wake.clone())?,
            wake,
            frame: None,
            cases: Vec::new(),
            target: None,
            playing: false,
            loops: false,
            scales: Scales { length: 1.0, time: 1.0 },
            histories: Vec::new(),
            marks: Vec::new(),
            notices: Vec::new(),
            message: None,
            blow_up: None,
            crash: None,
            losses: 0,
            kept: None,
            timeline: None,
            preparing: None,
            checkpoints: [None, None],
            before_restart: None,
            after_restart: None,
            undone: Vec::new(),
            inherited: None,
            last_marked: Instant::now(),
            requested: None,
            is_abandoning: false,
        })
    }

    pub fn send(&mut self, command: Command) {
        match command {
            Command::Play(playing) | Command::Start { play: playing, .. } => self.playing = playing,
            Command::Step | Command::Seek(_) => self.playing = false,
            Command::Loop(loops) => self.loops = loops,
            _ => {}
        }
        self.live.send(command);
    }

    pub fn start(&mut self, sources: Vec<Source>, play: bool) {
        self.cases = sources.iter().map(|source| source.case.clone()).collect();
        self.checkpoints[1] = sources[0].checkpoint.clone();
        self.message = None;
        self.scales = sources[0].case.scales();
        self.before_restart = None;
        self.after_restart = None;
        self.inherited = None;
        self.is_abandoning = false;
        self.send(Command::Start { sources, play });
    }

    /// Gives the runs that were just started the `past` that led to them.
    pub fn inherit(&mut self, past: Past) {
        self.inherited = Some(past);
    }

    /// Goes on with copies of the runs at these `places`. If all of those were left behind by a blow-up, they start again.
    pub fn regroup(&mut self, places: Vec<usize>) {
        let cases = regrouped(&self.cases, &places);
        let is_present = |place: &usize| {
            self.frame
                .iter()
                .any(|frame| frame.rows.get(*place).is_some_and(|row| row.diagnostics.time == frame.time()))
        };
        if !places.iter().any(is_present) {
            return self.restart(cases, true);
        }
        self.cases = cases;
        self.before_restart = self.before_restart.take().map(|before| regrouped(&before, &places));
        self.after_restart = None;
        self.send(Command::Regroup(places));
    }

    /// Starts `cases`, which are variations of the present flow, from where that began.
    pub fn restart(&mut self, cases: Vec<Case>, play: bool) {
        if !cases.is_empty() {
            self.start(
                cases.into_iter().map(|case| Source { case, checkpoint: self.checkpoints[0].clone() }).collect(),
                play,
            );
        }
    }

    /// The run that the controls show.
    pub fn selected_run(&self) -> usize {
        self.target.filter(|&run| run < self.cases.len()).unwrap_or(0)
    }

    pub fn selected_case(&self) -> Option<&Case> {
        self.cases.get(self.selected_run())
    }

    /// One case that stands for all the runs.
    pub fn whole_case(&self) -> Option<Case> {
        self.cases.split_first().map(|(first, others)| first.clone().beside(others))
    }

    /// What decides which controls it has. Dye that was painted on counts too.
    pub fn traits(&self) -> Option<Traits> {
        let mut traits = self.selected_case()?.traits();
        let rows = self.frame.iter().flat_map(|frame| &frame.rows);
        traits.carries.extend(rows.flat_map(held_fields).map(|field| field.name));
        Some(traits)
    }

    /// What a dab of the scalar `field` adds. One that lifts is to rise at about the flow's own speed; any other is
    /// about as strong as the flow had it at the start, or else 1.
    pub fn scale_of(&self, field: FieldId) -> f64 {
        if Equation::of(field).is_some_and(Equation::lifts) {
            return 3.0 * self.scales.length / self.scales.time.powi(2);
        }
        let start = self.histories.first().and_then(|history| history.rows().first());
        let variance = start.and_then(|row| row.get(&format!("{}_variance", field.name)));
        variance.map(|variance| 2.0 * variance.sqrt()).filter(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    /// The notices about the flow as it runs.
    pub fn warnings(&self) -> &[String] {
        self.frame.as_ref().map_or(&[], |frame| &frame.notices)
    }

    /// Changes one setting of the runs that it concerns. One that has blown up first goes back to where it was sound.
    pub fn set(&mut self, key: &str, value: &str) {
        let effect = settings::find(key).map_or(Effect::Live, |found| found.setting.effect);
        let mut cases = self.cases.clone();
        let target = self.target.filter(|&run| run < self.cases.len() && effect != Effect::Session);
        let mut concerned = cases.iter_mut().enumerate().filter(|(run, _)| target.is_none_or(|target| target == *run));
        if let Err(message) = concerned.try_for_each(|(_, case)| case.set_setting(key, value)) {
            return self.message = Some(Message::Failed(message));
        }
        let changed = (0..cases.len()).filter(|&run| cases[run] != self.cases[run]);
        let sound = changed.filter_map(|run| self.last_sound_time(run)).reduce(f64::min);
        match (effect, sound) {
            _ if cases == self.cases => {}
            // A flow that never started, perhaps for want of memory, may do so with this setting.
            _ if self.frame.iter().all(|frame| frame.cases.is_empty()) => self.restart(cases, true),
            (Effect::Restart, _) => self.restart_with(cases, self.playing || self.has_ended()),
            (Effect::Live | Effect::SetUp, Some(time)) => self.go_on_from(time, cases),
            _ => self.update(cases),
        }
    }

    /// Draws, erases, moves or turns a solid in every run, as a stir acts on all.
    pub fn edit_solids(&mut self, edit: &SolidEdit) {
        let mut cases = self.cases.clone();
        match cases.iter_mut().try_for_each(|case| case.boundaries.edit(edit)) {
            Ok(()) => self.update(cases),
            Err(message) => self.message = Some(Message::Failed(message)),
        }
    }

    fn restart_with(&mut self, cases: Vec<Case>, play: bool) {
        let before = self.cases.clone();
        self.restart(cases, play);
        self.before_restart = Some(before);
    }

    fn update(&mut self, cases: Vec<Case>) {
        self.cases.clone_from(&cases);
        self.send(Command::Update(cases));
    }

    /// Lets the runs go on as `cases`, if they can: to an end time that still lies ahead. Returns whether they do.
    pub fn run_on(&mut self, cases: &[Case]) -> bool {
        let is_any_left = self.frame.iter().any(|frame| frame.blow_ups.iter().any(Option::is_none));
        let can = is_any_left && cases.len() == self.cases.len() && self.time() < cases[0].settings.end_time;
        if can {
            // A run that stands at its end goes on by itself. A Play that came late would take it past its new end.
            let is_at_end = self.time() == self.cases[0].settings.end_time;
            self.update(cases.into());
            if !is_at_end {
                self.send(Command::Play(true));
            }
        }
        can
    }

    fn go_on_from(&mut self, time: f64, cases: Vec<Case>) {
        // The divergence that one form has let in is no fault of the next, which therefore starts afresh.
        let form = |case: &Case| case.settings.parameters.form;
        if !cases.iter().map(form).eq(self.cases.iter().map(form)) {
            return self.restart_with(cases, true);
        }
        // The rest of a drag must not go back again.
        self.frame.iter_mut().for_each(|frame| frame.blow_ups.fill(None));
        self.send(Command::Seek(time));
        self.update(cases);
        self.send(Command::Play(true));
    }

    /// If the run has blown up, a time from before its instability grew.
    fn last_sound_time(&self, run: usize) -> Option<f64> {
        let blow_up = self.frame.as_ref()?.blow_ups.get(run)?.as_ref()?;
        let rows = self.histories.get(run)?.rows();
        // An instability shows as energy that rises to the end; it began some way before that.
        let rising = rows.windows(2).rev().take_while(|pair| total_energy(&pair[1]) > total_energy(&pair[0])).count();
        let onset = rows.get(rows.len().saturating_sub(rising + 1)).map_or(0.0, |row| row.diagnostics.time);
        Some(onset - (blow_up.time - onset))
    }

    /// Goes back to before the blow-up's instability grew, and on with its remedy.
    pub fn recover(&mut self) {
        let Some((run, blow_up)) = self.blow_up.take() else { return };
        let mut cases = self.cases.clone();
        let (Some(case), Some(time)) = (cases.get_mut(run), self.last_sound_time(run)) else { return };
        case.settings.parameters = blow_up.remedied;
        self.go_on_from(time, cases);
    }

    /// Plays the last part of the way to the blow-up again.
    pub fn replay(&mut self) {
        const SHARE: f64 = 0.35;
        let (Some((_, blow_up)), Some(frame)) = (self.blow_up.take(), &self.frame) else { return };
        self.send(Command::Seek(blow_up.time - SHARE * (blow_up.time - frame.span[0])));
        self.send(Command::Play(true));
    }

    pub fn can_undo(&self) -> bool {
        self.before_restart.is_some() || self.frame.iter().any(|frame| frame.undoable.is_some())
    }

    pub fn undo(&mut self) {
        let is_last = self.is_current() && self.frame.iter().all(|frame| frame.undoable.is_none());
        match self.before_restart.take_if(|_| is_last) {
            Some(cases) => {
                let after = self.cases.clone();
                self.restart(cases, self.playing);
                self.after_restart = Some(after);
            }
            None => self.send(Command::Undo),
        }
    }

    pub fn can_redo(&self) -> bool {
        self.after_restart.is_some() || self.frame.iter().any(|frame| frame.can_redo)
    }

    pub fn redo(&mut self) {
        match self.after_restart.take() {
            Some(cases) => self.restart_with(cases, self.playing),
            None => self.send(Command::Redo),
        }
    }

    pub fn request(&mut self, request: Request) {
        if self.requested.as_ref() != Some(&request) {
            self.requested = Some(request.clone());
            self.send(Command::View(request));
        }
    }

    pub fn time(&self) -> f64 {
        self.frame.as_ref().map_or(0.0, Frame::time)
    }

    /// Whether the frame reflects everything that was asked of the solver.
    pub fn is_current(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| self.live.is_current(frame))
    }

    /// Whether the run has stopped by itself, at its end time or by blowing up.
    pub fn has_ended(&self) -> bool {
        let at_end = self.cases.first().is_some_and(|case| self.time() >= case.settings.end_time);
        !self.playing && (at_end || self.frame.iter().any(|frame| frame.blow_ups.iter().all(Option::is_some)))
    }

    /// Whether the run has ended and nothing is on its way, so that its numbers are final.
    pub fn is_settled(&self) -> bool {
        self.is_current() && self.has_ended()
    }

    /// Gives up the set-up that is going on, and returns to the runs from before it.
    pub fn abandon(&mut self) {
        let earlier = self.frame.iter().flat_map(|frame| &frame.cases);
        let source = |case: &Case| Source { case: case.clone(), checkpoint: self.checkpoints[0].clone() };
        let sources: Vec<Source> = earlier.map(source).collect();
        self.checkpoints[1] = self.checkpoints[0].clone();
        self.is_abandoning = !sources.is_empty();
        self.live.abandon(self.is_abandoning.then_some(Command::Start { sources, play: false }));
    }

    /// Whether [`Self::poll`] has to be called again soon, even if the solver sends nothing.
    pub fn is_waiting(&self) -> bool {
        self.live.is_waiting()
    }

    fn replace_stuck_solver(&mut self) {
        match self.live.replace_if_stuck() {
            Ok(true) if self.is_abandoning => {
                self.losses += 1;
                self.message =
                    Some(Message::Done("The set-up was stopped, and the flow from before starts again".into()));
            }
            Ok(_) => {}
            Err(error) => self.crash = Some(error.to_string()),
        }
        self.is_abandoning &= self.live.is_waiting();
    }

    pub fn poll(&mut self) {
        self.replace_stuck_solver();
        // A frame follows its events, so taking it first means that none of them is missed.
        let frame = self.live.take_frame();
        while let Some(event) = self.live.next_event() {
            self.handle(event);
        }
        let Some(frame) = frame else { return };
        self.preparing = None;
        if self.live.is_current(&frame) {
            self.playing = frame.playing;
            if !frame.cases.is_empty() {
                self.cases.clone_from(&frame.cases);
            }
        }
        self.note_blow_ups(&frame);
        self.frame = Some(frame);
    }

    /// A card opens for a run that has blown up since the last frame, and closes when that run is sound again.
    fn note_blow_ups(&mut self, frame: &Frame) {
        self.blow_up.take_if(|(run, _)| frame.blow_ups.get(*run).is_none_or(Option::is_none));
        for (run, blow_up) in frame.blow_ups.iter().enumerate() {
            let known = self.frame.as_ref().and_then(|last| last.blow_ups.get(run));
            if let Some(new) = blow_up.as_ref().filter(|_| known != Some(blow_up)) {
                self.blow_up = Some((run, new.clone()));
            }
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Preparing(done, phase) => {
                self.preparing =
                    Some((done, phase, self.preparing.as_ref().map_or_else(Instant::now, |(.., since)| *since)))
            }
            Event::Started(notices) => {
                self.histories.clear();
                self.marks.clear();
                self.blow_up = None;
                self.crash = None;
                self.notices = notices;
                self.checkpoints[0] = self.checkpoints[1].clone();
                self.undone.clear();
                self.inherited.take().unwrap_or_default().append_to(&mut self.histories, &mut self.marks);
            }
            Event::Rows(rows) => {
                self.histories.resize_with(rows.len(), History::default);
                self.histories.iter_mut().zip(rows).for_each(|(history, row)| history.push(row));
            }
            Event::Changed { time, key, label } => {
                self.undone.clear();
                self.after_restart = None;
                self.mark(time, key, label);
            }
            Event::Undoing(time) => self.undone.push(Past::after(time, &self.histories, &self.marks)),
            Event::Redone => self.undone.pop().unwrap_or_default().append_to(&mut self.histories, &mut self.marks),
            Event::Regrouped(places) => self.histories = regrouped(&self.histories, &places),
            Event::Rewritten(time) => {
                self.histories.iter_mut().for_each(|history| history.truncate_after(time));
                self.marks.retain(|mark| mark.time <= time);
            }
            Event::Delivered(Delivery::Message(text)) => self.message = Some(Message::Done(text)),
            Event::Delivered(Delivery::Kept(bytes)) => self.kept = Some(bytes),
            Event::Delivered(Delivery::Timeline(timeline)) => self.timeline = Some(timeline),
            Event::Failed(text) => self.message = Some(Message::Failed(text)),
            Event::Crashed(text) => {
                self.crash = Some(text);
                self.losses += 1;
                self.playing = false;
                self.preparing = None;
            }
        }
    }

    fn mark(&mut self, time: f64, key: String, label: String) {
        let is_recent = std::mem::replace(&mut self.last_marked, Instant::now()).elapsed() < ONE_GESTURE;
        match self.marks.last_mut().filter(|last| last.key == key && (last.time == time || is_recent)) {
            Some(last) => {
                last.label = label;
                last.until = time;
            }
            None => self.marks.push(Mark { time, until: time, label, key }),
        }
        self.marks.drain(..self.marks.len().saturating_sub(MAX_MARKS));
    }
}
