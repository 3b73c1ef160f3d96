//! The window's hold on the solver, which it replaces rather than wait for work that nobody wants any more.

use super::Wake;
use super::errand::Errand;
#[cfg(target_family = "wasm")]
use super::page::Solver;
use super::protocol::{Command, Event, Frame};
#[cfg(not(target_family = "wasm"))]
use super::thread::Solver;
use crate::platform::Instant;
use std::mem::discriminant;
use std::time::Duration;

/// How long a solver may stay with its old work once that has been given up.
pub const PATIENCE: Duration = Duration::from_millis(700);

/// A command that gives up what the solver is doing, and which it has yet to look at.
struct Unheard {
    number: u64,
    since: Instant,
    /// What a new solver is told in its place: a start, and what was sent after it.
    commands: Vec<Command>,
}

pub struct Live {
    solver: Solver,
    wake: Wake,
    /// How many commands went to this solver, and to those before it.
    sent: u64,
    sent_earlier: u64,
    /// The last view and the last word on looping, which a new solver needs too.
    standing: Vec<Command>,
    unheard: Option<Unheard>,
    /// The number of the last command for an export, until it has been carried out. Its solver is not replaced.
    is_on_errand_until: Option<u64>,
}

impl Live {
    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let solver = Solver::spawn(wake.clone())?;
        Ok(Self {
            solver,
            wake,
            sent: 0,
            sent_earlier: 0,
            standing: Vec::new(),
            unheard: None,
            is_on_errand_until: None,
        })
    }

    pub fn send(&mut self, command: Command) {
        let number = self.sent + 1;
        match &command {
            Command::View(_) | Command::Loop(_) => {
                self.standing.retain(|older| discriminant(older) != discriminant(&command));
                self.standing.push(command.clone());
            }
            Command::Start { .. } => self.expect_to_be_heard(command.clone()),
            Command::Errand(Errand::Write { .. } | Errand::FetchTimeline) => self.is_on_errand_until = Some(number),
            Command::Errand(_) | Command::Abandon => {}
            _ => self.unheard.iter_mut().for_each(|unheard| unheard.commands.push(command.clone())),
        }
        self.sent = number;
        self.solver.send(command);
    }

    /// Gives up a set-up, and returns to the runs from before it. If those go with a solver that does not listen,
    /// the next is given the `start` in their place.
    pub fn abandon(&mut self, start: Option<Command>) {
        self.unheard = Some(Unheard { number: self.sent + 1, since: Instant::now(), commands: Vec::from_iter(start) });
        self.send(Command::Abandon);
    }

    fn expect_to_be_heard(&mut self, start: Command) {
        let still_waiting = self.unheard.take().filter(|unheard| self.solver.has_missed(unheard.number));
        let since = still_waiting.map_or_else(Instant::now, |unheard| unheard.since);
        self.unheard = Some(Unheard { number: self.sent + 1, since, commands: vec![start] });
    }

    /// Whether [`Self::replace_if_stuck`] may have something to do later on.
    pub fn is_waiting(&self) -> bool {
        self.unheard.is_some()
    }

    /// Returns whether the solver was replaced, which loses its runs.
    pub fn replace_if_stuck(&mut self) -> std::io::Result<bool> {
        self.unheard.take_if(|unheard| !self.solver.has_missed(unheard.number));
        let is_stuck = |unheard: &mut Unheard| {
            self.solver.is_dead() || (unheard.since.elapsed() > PATIENCE && self.is_on_errand_until.is_none())
        };
        let Some(unheard) = self.unheard.take_if(is_stuck) else { return Ok(false) };
        self.solver = Solver::spawn(self.wake.clone())?;
        self.is_on_errand_until = None;
        self.sent_earlier += std::mem::take(&mut self.sent);
        for command in self.standing.iter().cloned().chain(unheard.commands) {
            self.sent += 1;
            self.solver.send(command);
        }
        Ok(true)
    }

    /// The newest frame, if one has come since the last.
    pub fn take_frame(&mut self) -> Option<Frame> {
        let frame = self.solver.take_frame()?;
        self.is_on_errand_until.take_if(|number| *number <= frame.handled);
        Some(Frame { handled: self.sent_earlier + frame.handled, ..frame })
    }

    pub fn next_event(&self) -> Option<Event> {
        self.solver.next_event()
    }

    /// Whether `frame` reflects every command so far.
    pub fn is_current(&self, frame: &Frame) -> bool {
        frame.handled == self.sent_earlier + self.sent
    }
}
