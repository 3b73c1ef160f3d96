//! The commands that wait for the solver thread. They coalesce, so that no gesture can flood it.

use super::dab::Dab;
use super::protocol::Command;
use crate::flow::stir::{Gesture, Stir};
use serde::{Deserialize, Serialize};
use std::array::from_fn;
use std::mem::discriminant;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

pub const MAX_COMMANDS: usize = 64;
/// More pieces of one drag than this are merged.
const MAX_PIECES: usize = 8;

#[derive(Default)]
struct Queue {
    commands: Vec<Command>,
    /// Counts the commands that were merged or refused too.
    posted: u64,
    taken: u64,
    refused: usize,
    is_closed: bool,
}

/// All that was waiting.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub commands: Vec<Command>,
    /// How many commands were posted up to the end of this batch.
    pub posted: u64,
    /// How many found the mailbox full.
    pub refused: usize,
}

#[derive(Default)]
pub struct Mailbox {
    queue: Mutex<Queue>,
    arrival: Condvar,
    /// Raised while an urgent command waits. It changes only under the lock, so it can neither be lost nor
    /// interrupt the command that raised it.
    pub interrupt: Arc<AtomicBool>,
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, command: Command) {
        let mut queue = self.lock();
        self.interrupt.fetch_or(command.is_urgent(), Ordering::Relaxed);
        queue.posted += 1;
        queue.add(command);
        self.arrival.notify_one();
    }

    #[cfg(any(test, target_family = "wasm"))]
    pub fn posted(&self) -> u64 {
        self.lock().posted
    }

    /// How many commands the solver has looked at.
    pub fn taken(&self) -> u64 {
        self.lock().taken
    }

    pub fn take(&self) -> Batch {
        let mut queue = self.lock();
        self.interrupt.store(queue.is_closed, Ordering::Relaxed);
        queue.taken = queue.posted;
        Batch {
            commands: std::mem::take(&mut queue.commands),
            posted: queue.posted,
            refused: std::mem::take(&mut queue.refused),
        }
    }

    /// Adds what was taken from another mailbox, in which the page's commands have waited.
    #[cfg(target_family = "wasm")]
    pub fn forward(&self, batch: Batch) {
        let mut queue = self.lock();
        queue.posted = batch.posted;
        queue.refused += batch.refused;
        batch.commands.into_iter().for_each(|command| queue.add(command));
    }

    /// Returns the rest of an interrupted batch, which what has come since may supersede.
    pub fn put_back(&self, unfinished: impl Iterator<Item = Command>) {
        let mut queue = self.lock();
        let newer = std::mem::take(&mut queue.commands);
        unfinished.chain(newer).for_each(|command| queue.add(command));
    }

    /// Waits for a command, or until the `deadline`. False once the window has gone.
    #[cfg(not(target_family = "wasm"))]
    pub fn wait(&self, deadline: Option<crate::platform::Instant>) -> bool {
        let is_idle = |queue: &mut Queue| queue.taken == queue.posted && !queue.is_closed;
        let queue = match deadline.map(|deadline| deadline.saturating_duration_since(crate::platform::Instant::now())) {
            Some(time) => {
                self.arrival.wait_timeout_while(self.lock(), time, is_idle).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.arrival.wait_while(self.lock(), is_idle).unwrap_or_else(PoisonError::into_inner),
        };
        !queue.is_closed
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn close(&self) {
        let mut queue = self.lock();
        queue.is_closed = true;
        self.interrupt.store(true, Ordering::Relaxed);
        self.arrival.notify_one();
    }
}

impl Queue {
    /// A command is dropped only together with all that depend on it.
    fn add(&mut self, command: Command) {
        let commands = &mut self.commands;
        // The view does not act on the runs, so it goes first and the others stay neighbours.
        let has_view = matches!(commands.first(), Some(Command::View(_)));
        match (&command, commands.last()) {
            (Command::View(_), _) => return drop(commands.splice(..usize::from(has_view), [command])),
            (Command::Start { .. }, _) => {
                let needed = commands.iter().rposition(|older| matches!(older, Command::Errand(_)));
                let later = commands.split_off(needed.map_or(0, |last| last + 1));
                commands.extend(later.into_iter().filter(|older| matches!(older, Command::View(_) | Command::Loop(_))));
            }
            (Command::Abandon, _) => {
                let sets_up = |older: &Command| matches!(older, Command::Start { .. } | Command::Update(_));
                let later = commands.split_off(commands.iter().position(sets_up).unwrap_or(commands.len()));
                commands
                    .extend(later.into_iter().filter(|older| matches!(older, Command::Errand(_) | Command::Loop(_))));
            }
            (Command::Update(_), Some(Command::Update(_)))
            | (Command::Seek(_), Some(Command::Seek(_)))
            | (Command::Loop(_), Some(Command::Loop(_)))
            | (Command::Play(_), Some(Command::Play(_))) => drop(commands.pop()),
            _ => {}
        }
        commands.push(command);
        self.shorten_drag();
        if self.commands.len() >= MAX_COMMANDS {
            self.commands.pop();
            self.refused += 1;
        }
    }

    /// Merges the two closest neighbours of a drag that has too many pieces.
    fn shorten_drag(&mut self) {
        let kind = self.commands.last().map(discriminant);
        let alike = self.commands.iter().rev().take_while(|command| Some(discriminant(*command)) == kind);
        let mut centres: Vec<[f64; 3]> = alike.map_while(centre_of_piece).collect();
        if centres.len() <= MAX_PIECES {
            return;
        }
        centres.reverse();
        let gap = |index: usize| (0..3).map(|axis| (centres[index][axis] - centres[index + 1][axis]).powi(2)).sum();
        let closest = (0..centres.len() - 1).min_by(|&a, &b| f64::total_cmp(&gap(a), &gap(b))).unwrap_or(0);
        let earlier = self.commands.len() - centres.len() + closest;
        let later = self.commands.remove(earlier + 1);
        merge(&mut self.commands[earlier], &later);
    }
}

/// Where a piece of a drag acts.
fn centre_of_piece(command: &Command) -> Option<[f64; 3]> {
    match command {
        Command::Stir(Stir { centre, gesture: Gesture::Push(_), .. }) | Command::Paint(Dab { centre, .. }) => {
            Some(*centre)
        }
        _ => None,
    }
}

/// Makes a piece of a drag give what the `later` one gives too.
fn merge(piece: &mut Command, later: &Command) {
    match (piece, later) {
        (
            Command::Stir(Stir { centre, gesture: Gesture::Push(velocity), .. }),
            Command::Stir(Stir { centre: later_centre, gesture: Gesture::Push(later_velocity), .. }),
        ) => {
            *centre = from_fn(|axis| centre[axis].midpoint(later_centre[axis]));
            *velocity = from_fn(|axis| velocity[axis] + later_velocity[axis]);
        }
        (Command::Paint(dab), Command::Paint(later)) => {
            let start: [f64; 3] = from_fn(|axis| dab.centre[axis] - 0.5 * dab.sweep[axis]);
            let end: [f64; 3] = from_fn(|axis| later.centre[axis] + 0.5 * later.sweep[axis]);
            dab.centre = from_fn(|axis| start[axis].midpoint(end[axis]));
            dab.sweep = from_fn(|axis| end[axis] - start[axis]);
            dab.amount += later.amount;
        }
        _ => {}
    }
}
