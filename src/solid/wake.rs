//! The drag and lift coefficients of a solid in a stream, and the Strouhal number of its wake.

use super::body::Size;
use super::grips::{Grips, Load};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The loads are noted this often while the stream passes one length, and so many notes are kept.
const NOTES_A_LENGTH: f64 = 40.0;
const MOST_NOTES: usize = 2048;
/// Means are over the last periods, of which there must be at least the first number and are at most the second.
const PERIODS: [usize; 2] = [2, 4];
/// A lift coefficient that swings by less than this is steady.
const STEADY: f64 = 1e-3;

/// The loads on one solid over ½ U² times its area.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wake {
    pub name: String,
    /// The length L that the numbers use, and what it is.
    pub length: f64,
    pub meaning: String,
    /// In the plane this is L, since the loads are per unit depth.
    pub area: f64,
    /// U, the mean speed of the inflow.
    pub speed: f64,
    /// The axis of the drag, which counts downstream, and that of the lift.
    pub axes: [usize; 2],
    /// Means over the last periods or, if the lift does not swing, the present values.
    pub drag: f64,
    pub lift: f64,
    /// The greatest values over those periods.
    pub greatest_drag: f64,
    pub greatest_lift: f64,
    /// Half the range of the lift.
    pub lift_amplitude: f64,
    /// f L / U, once the lift has swung a few times.
    pub strouhal: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Note {
    time: f64,
    /// Forces, not yet coefficients.
    drag: f64,
    lift: f64,
}

/// The recent loads on one solid.
struct Log {
    solid: usize,
    name: String,
    size: Size,
    axes: [usize; 2],
    notes: VecDeque<Note>,
}

/// Those on all solids that face a stream. They are only watched, so they are no part of the state.
#[derive(Default)]
pub struct Logs {
    logs: Vec<Log>,
    loads: Vec<Load>,
}

impl Logs {
    /// A solid that the `earlier` logs know too starts from its last note there, so that it has coefficients while it is
    /// being dragged.
    pub fn new(grips: &Grips, earlier: &Self) -> Self {
        let geometry = &grips.geometry;
        let log = |solid: usize| {
            let body = &geometry.bodies[solid];
            let along = geometry.course?.axis;
            let across = (0..3).find(|&axis| axis != along && body.surface.region.varying[axis])?;
            let size = body.size_across(along, &geometry.mesh)?;
            let name = body.solid.name.clone();
            let mut notes = VecDeque::with_capacity(MOST_NOTES);
            notes.extend(earlier.logs.iter().find(|log| log.name == name).and_then(|log| log.notes.back()));
            Some(Log { solid, name, size, axes: [along, across], notes })
        };
        let count = geometry.bodies.len();
        Self { logs: (0..count).filter_map(log).collect(), loads: vec![Load::default(); count] }
    }

    /// Notes the loads at `time`, if that is due. The step from there must have begun.
    pub fn note(&mut self, grips: &Grips, time: f64) {
        let speed = grips.inflow().mean_speed;
        let is_due = |log: &Log| {
            log.notes.back().is_none_or(|last| (time - last.time) * speed * NOTES_A_LENGTH >= log.size.length)
        };
        if !self.logs.iter().any(is_due) {
            return;
        }
        grips.find_loads(&mut self.loads);
        for log in self.logs.iter_mut().filter(|log| is_due(log)) {
            if log.notes.len() == MOST_NOTES {
                log.notes.pop_front();
            }
            log.notes.push_back(log.note_of(grips, &self.loads, time));
        }
    }

    pub fn forget_from(&mut self, time: f64) {
        self.logs.iter_mut().for_each(|log| log.notes.retain(|note| note.time < time));
    }

    /// A solid that has no notes yet, as after a restart or an undo, has the coefficients of its present load.
    pub fn wakes(&self, grips: &Grips) -> Vec<Wake> {
        let speed = grips.inflow().mean_speed;
        let mut loads = self.loads.clone();
        if self.logs.iter().any(|log| log.notes.is_empty()) {
            grips.find_loads(&mut loads);
        }
        let wake = |log: &Log| match log.notes.is_empty() {
            true => log.wake(&[log.note_of(grips, &loads, 0.0)], speed),
            false => log.wake(&Vec::from(log.notes.clone()), speed),
        };
        self.logs.iter().filter(|_| speed > 0.0).filter_map(wake).collect()
    }
}

impl Log {
    fn note_of(&self, grips: &Grips, loads: &[Load], time: f64) -> Note {
        let direction = grips.geometry.course.map_or(1.0, |course| course.direction);
        let [force, _] = loads[self.solid];
        let [drag, lift] = self.axes.map(|axis| force[axis]);
        Note { time, drag: direction * drag, lift }
    }

    fn wake(&self, notes: &[Note], speed: f64) -> Option<Wake> {
        let unit = 0.5 * speed * speed * self.size.area;
        // The earlier half holds the start, whose loads are those of an impulse.
        let recent = &notes[notes.len() / 2..];
        let rises = rises(recent, STEADY * unit);
        let rises = &rises[rises.len().saturating_sub(PERIODS[1] + 1)..];
        let (averaged, strouhal) = match rises {
            [first, .., last] if rises.len() > PERIODS[0] => {
                let [from, to] = [first, last].map(|time| recent.partition_point(|note| note.time < *time));
                (&recent[from..to], Some((rises.len() - 1) as f64 / (last - first) * self.size.length / speed))
            }
            _ => (std::slice::from_ref(notes.last()?), None),
        };
        let mean = |load: fn(&Note) -> f64| averaged.iter().map(load).sum::<f64>() / averaged.len() as f64 / unit;
        let greatest = |load: fn(&Note) -> f64| averaged.iter().map(load).fold(f64::NEG_INFINITY, f64::max) / unit;
        Some(Wake {
            name: self.name.clone(),
            length: self.size.length,
            meaning: self.size.meaning.into(),
            area: self.size.area,
            speed,
            axes: self.axes,
            drag: mean(|note| note.drag),
            lift: mean(|note| note.lift),
            greatest_drag: greatest(|note| note.drag),
            greatest_lift: greatest(|note| note.lift),
            lift_amplitude: 0.5 * (greatest(|note| note.lift) + greatest(|note| -note.lift)),
            strouhal,
        })
    }
}

/// The times at which the lift rises through its mean, after it was well below. None count if the swing has died
/// down to `least`, or to a small share of what it was.
fn rises(notes: &[Note], least: f64) -> Vec<f64> {
    let mean = notes.iter().map(|note| note.lift).sum::<f64>() / notes.len() as f64;
    let swing = |notes: &[Note]| notes.iter().map(|note| (note.lift - mean).abs()).fold(0.0, f64::max);
    let margin = least.max(0.25 * swing(notes));
    let mut was_below = false;
    let mut times = Vec::new();
    for [before, after] in notes.array_windows() {
        was_below |= before.lift < mean - margin;
        if was_below && after.lift >= mean {
            times.push(before.time + (after.time - before.time) * (mean - before.lift) / (after.lift - before.lift));
            was_below = false;
        }
    }
    match (&times[..], notes.last()) {
        ([.., before, last], Some(now)) if now.time - last < 2.0 * (last - before) => times,
        _ => Vec::new(),
    }
}
