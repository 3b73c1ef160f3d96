//! What the window knows of the runs on the solver thread.

use super::compare::describe;
use crate::case::Case;
use crate::export::checkpoint::Checkpoint;
use crate::export::source::Source;
use crate::flow::BlowUp;
use crate::live::history::History;
use crate::live::{Command, Event, Frame, Live, Wake};
use crate::sample::Request;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_MARKS: usize = 100;
/// Changes of one setting that follow each other this closely are one drag, and leave one mark.
const ONE_GESTURE: Duration = Duration::from_millis(1200);
/// These belong to a comparison as a whole.
const SHARED_KEYS: [&str; 2] = ["end_time", "playback_speed"];

/// A change to the running flow, shown on the plots.
pub struct Mark {
    pub time: f64,
    pub label: String,
    key: &'static str,
    made: Instant,
}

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
    pub histories: Vec<History>,
    pub marks: Vec<Mark>,
    pub notices: Vec<String>,
    pub message: Option<Message>,
    pub blow_up: Option<(usize, Box<BlowUp>)>,
    pub crash: Option<String>,
    /// The share done and the phase of a set-up, and when it began.
    pub preparing: Option<(f32, &'static str, Instant)>,
    /// What Reset returns to, for the runs that are going and for those last asked for.
    checkpoints: [Option<Arc<Checkpoint>>; 2],
    requested: Option<Request>,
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
            histories: Vec::new(),
            marks: Vec::new(),
            notices: Vec::new(),
            message: None,
            blow_up: None,
            crash: None,
            preparing: None,
            checkpoints: [None, None],
            requested: None,
        })
    }

    pub fn send(&mut self, command: Command) {
        match command {
            Command::Play(playing) | Command::Start { play: playing, .. } => self.playing = playing,
            Command::Step | Command::Seek(_) => self.playing = false,
            _ => {}
        }
        if matches!(command, Command::Play(true) | Command::Step | Command::Seek(_)) {
            self.blow_up = None;
        }
        self.live.send(command);
    }

    pub fn start(&mut self, sources: Vec<Source>, play: bool) {
        self.cases = sources.iter().map(|source| source.case.clone()).collect();
        (self.checkpoints[1], self.message) = (sources[0].checkpoint.clone(), None);
        self.send(Command::Start { sources, play });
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

    /// Changes one setting of the runs that it concerns.
    pub fn set(&mut self, key: &str, value: &str) {
        let mut cases = self.cases.clone();
        let target = self.target.filter(|&run| run < cases.len() && !SHARED_KEYS.contains(&key));
        let mut concerned = cases.iter_mut().enumerate().filter(|(run, _)| target.is_none_or(|target| target == *run));
        match concerned.try_for_each(|(_, case)| case.set_setting(key, value)) {
            Ok(()) => self.update(cases),
            Err(message) => self.message = Some(Message::Failed(message)),
        }
    }

    /// Goes back to before the blow-up's instability grew, and on with its remedy.
    pub fn recover(&mut self) {
        let Some((run, blow_up)) = self.blow_up.clone() else { return };
        let mut cases = self.cases.clone();
        let (Some(case), Some(history)) = (cases.get_mut(run), self.histories.get(run)) else { return };
        case.settings.parameters = blow_up.remedied;
        // An instability shows as energy that rises to the end; it began some way before that.
        let rows = history.rows();
        let rising =
            rows.windows(2).rev().take_while(|pair| pair[1].diagnostics.energy > pair[0].diagnostics.energy).count();
        let onset = rows.get(rows.len().saturating_sub(rising + 1)).map_or(0.0, |row| row.diagnostics.time);
        self.send(Command::Seek(onset - (blow_up.time - onset)));
        self.cases.clone_from(&cases);
        self.send(Command::Update(cases));
        self.send(Command::Play(true));
    }

    /// Applies changed settings to the running flow. Preparation acts only on the start, so it restarts.
    fn update(&mut self, cases: Vec<Case>) {
        if cases.iter().zip(&self.cases).any(|(new, old)| new.settings.unprepared != old.settings.unprepared) {
            self.restart(cases, self.playing);
        } else if cases != self.cases {
            self.cases = cases.clone();
            self.send(Command::Update(cases));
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
        !self.playing && (at_end || self.blow_up.is_some())
    }

    /// Whether the run has ended and nothing is on its way, so that its numbers are final.
    pub fn is_settled(&self) -> bool {
        self.is_current() && self.has_ended()
    }

    pub fn poll(&mut self) {
        // A frame follows its events, so taking it first means that none of them is missed.
        let frame = self.live.frames.try_recv().ok();
        while let Ok(event) = self.live.events.try_recv() {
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
        self.frame = Some(frame);
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Preparing(done, phase) => {
                self.preparing = Some((done, phase, self.preparing.map_or_else(Instant::now, |(.., since)| since)))
            }
            Event::Started(notices) => {
                (self.histories, self.marks, self.blow_up, self.crash) = Default::default();
                (self.notices, self.checkpoints[0]) = (notices, self.checkpoints[1].clone());
            }
            Event::Rows(rows) => {
                self.histories.resize_with(rows.len(), History::default);
                self.histories.iter_mut().zip(rows).for_each(|(history, row)| history.push(row));
            }
            Event::Changed { time, key, case } => self.mark(time, key, describe(key, &case)),
            Event::Rewritten(time) => {
                self.histories.iter_mut().for_each(|history| history.truncate_after(time));
                self.marks.retain(|mark| mark.time <= time);
            }
            Event::BlewUp { run, blow_up } => self.blow_up = Some((run, blow_up)),
            Event::Done(text) => self.message = Some(Message::Done(text)),
            Event::Failed(text) => self.message = Some(Message::Failed(text)),
            Event::Crashed(text) => self.crash = Some(text),
        }
    }

    fn mark(&mut self, time: f64, key: &'static str, label: String) {
        let made = Instant::now();
        match self
            .marks
            .last_mut()
            .filter(|last| last.key == key && (last.time == time || last.made.elapsed() < ONE_GESTURE))
        {
            Some(last) => (last.label, last.made) = (label, made),
            None => self.marks.push(Mark { time, label, key, made }),
        }
        self.marks.drain(..self.marks.len().saturating_sub(MAX_MARKS));
    }
}
