//! The settings of a case. Flags, case files and lessons all go through [`Case::set_setting`].

use super::definition::Case;
use super::document::normalise;
use super::expression::evaluate_number;
use super::input::{choose, exact_number, name_of, parse_switch, unknown};
use crate::dg::MAX_DEGREE;
use crate::physics::{Dissipation, Parameters, Solver, Variant};
use std::ops::RangeInclusive;

pub const KEYS: &[&str] = &[
    "degree",
    "cells",
    "viscosity",
    "mesh_reynolds",
    "cfl",
    "end_time",
    "time_order",
    "variant",
    "stabilisation",
    "solver",
    "threads",
    "dissipation",
    "unprepared",
    "full_3d",
    "max_step",
    "playback_speed",
];

pub const MAX_CELLS: usize = 2048;
pub const MAX_THREADS: usize = 256;
pub const VISCOSITY: RangeInclusive<f64> = 0.0..=1e6;
pub const MESH_REYNOLDS: RangeInclusive<f64> = 1e-3..=f64::INFINITY;
pub const CFL: RangeInclusive<f64> = 1e-4..=100.0;
pub const END_TIME: RangeInclusive<f64> = 0.0..=1e9;
pub const STABILISATION: RangeInclusive<f64> = 0.0..=100.0;
const MAX_STEP: RangeInclusive<f64> = 1e-9..=1e9;
const PLAYBACK_SPEED: RangeInclusive<f64> = 1e-9..=f64::INFINITY;

pub const VARIANTS: &[(&str, Variant)] = &[("default", Variant::Default), ("published", Variant::Published)];
pub const SOLVERS: &[(&str, Solver)] = &[("auto", Solver::Auto), ("gmres", Solver::Gmres)];
pub const DISSIPATIONS: &[(&str, Dissipation)] =
    &[("compatible", Dissipation::Compatible), ("incompatible", Dissipation::Incompatible)];

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub degree: usize,
    pub cells: [usize; 3],
    pub parameters: Parameters,
    pub end_time: f64,
    pub solver: Solver,
    /// `None` takes every core.
    pub threads: Option<usize>,
    pub unprepared: bool,
    pub full_3d: bool,
    /// Simulated time per second in the window; infinite for as fast as possible.
    pub playback_speed: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            degree: 4,
            cells: [16; 3],
            parameters: Parameters::default(),
            end_time: 10.0,
            solver: Solver::Auto,
            threads: None,
            unprepared: false,
            full_3d: false,
            playback_speed: 1.0,
        }
    }
}

impl Settings {
    /// The value of one of [`KEYS`] as a flag takes it; `None` where it is left to the variant or machine.
    pub fn text(&self, key: &str) -> Option<String> {
        let parameters = &self.parameters;
        Some(match key {
            "degree" => self.degree.to_string(),
            "cells" => self.cells.map(|count| count.to_string()).join(","),
            "viscosity" => exact_number(parameters.viscosity),
            "mesh_reynolds" => exact_number(parameters.mesh_reynolds),
            "cfl" => exact_number(parameters.cfl),
            "end_time" => exact_number(self.end_time),
            "time_order" => parameters.time_order?.to_string(),
            "variant" => name_of(&parameters.variant, VARIANTS).into(),
            "stabilisation" => exact_number(parameters.stabilisation?),
            "solver" => name_of(&self.solver, SOLVERS).into(),
            "threads" => self.threads?.to_string(),
            "dissipation" => name_of(&parameters.dissipation, DISSIPATIONS).into(),
            "unprepared" => self.unprepared.to_string(),
            "full_3d" => self.full_3d.to_string(),
            "max_step" => exact_number(parameters.max_step),
            "playback_speed" => exact_number(self.playback_speed),
            _ => return None,
        })
    }

    /// The keys whose values differ from those of `other`.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'static str> + 'a {
        KEYS.iter().copied().filter(|key| self.text(key) != other.text(key))
    }

    /// What a user should know before running with these settings.
    pub fn warnings(&self, planar_flow: bool) -> Vec<String> {
        let parameters = &self.parameters;
        let incompatible = parameters.dissipation == Dissipation::Incompatible;
        let warnings = [
            (parameters.time_order(self.degree) == 1, "time order 1 is unstable without enough viscosity"),
            (
                incompatible && (parameters.stabilisation() == 0.0 || self.degree == 0),
                "incompatible dissipation replaces the stabilisation, which is zero here, so it has no effect",
            ),
            (
                planar_flow && (incompatible || self.unprepared),
                "in a planar flow div ω vanishes identically, so the broken structure cannot show",
            ),
        ];
        warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
    }
}

impl Case {
    /// Sets the setting `key` from `text`, or says what is allowed and changes nothing.
    pub(crate) fn set_setting(&mut self, key: &str, text: &str) -> Result<(), String> {
        let key = normalise(key);
        let word = text.trim().to_lowercase();
        let real = |range: RangeInclusive<f64>| self.number_in(&key, text, range, false);
        let whole =
            |low: usize, high: usize| self.number_in(&key, text, low as f64..=high as f64, true).map(|n| n as usize);
        let (given, endless) = (word != "auto", ["off", "infinity", "∞", "max"].contains(&word.as_str()));
        let mut settings = self.settings.clone();
        let parameters = &mut settings.parameters;
        match key.as_str() {
            "degree" => settings.degree = whole(0, MAX_DEGREE)?,
            "cells" => settings.cells = self.parse_cells(text)?,
            "viscosity" => parameters.viscosity = real(VISCOSITY)?,
            "mesh_reynolds" => parameters.mesh_reynolds = if endless { f64::INFINITY } else { real(MESH_REYNOLDS)? },
            "cfl" => parameters.cfl = real(CFL)?,
            "end_time" => settings.end_time = real(END_TIME)?,
            "time_order" => parameters.time_order = given.then(|| whole(1, 3)).transpose()?,
            "variant" => parameters.variant = choose(&key, text, VARIANTS)?,
            "stabilisation" => parameters.stabilisation = given.then(|| real(STABILISATION)).transpose()?,
            "solver" => settings.solver = choose(&key, text, SOLVERS)?,
            "threads" => settings.threads = given.then(|| whole(1, MAX_THREADS)).transpose()?,
            "dissipation" => parameters.dissipation = choose(&key, text, DISSIPATIONS)?,
            "unprepared" => settings.unprepared = parse_switch(&key, text)?,
            "full_3d" => settings.full_3d = parse_switch(&key, text)?,
            "max_step" => parameters.max_step = real(MAX_STEP)?,
            "playback_speed" => settings.playback_speed = if endless { f64::INFINITY } else { real(PLAYBACK_SPEED)? },
            _ => return Err(unknown("setting", &key, KEYS.iter().copied())),
        }
        self.settings = settings;
        Ok(())
    }

    fn number_in(&self, key: &str, text: &str, range: RangeInclusive<f64>, whole: bool) -> Result<f64, String> {
        let kind = if whole { "a whole number" } else { "a number" };
        let allowed = format!("{kind} from {} to {}", exact_number(*range.start()), exact_number(*range.end()));
        let value =
            evaluate_number(key, text, &self.constants).map_err(|message| format!("{message} (allowed: {allowed})"))?;
        if range.contains(&value) && (!whole || value.fract() == 0.0) {
            // Adding zero turns −0 into 0.
            Ok(value + 0.0)
        } else {
            Err(format!("{key} must be {allowed}, not {}", text.trim()))
        }
    }

    fn parse_cells(&self, text: &str) -> Result<[usize; 3], String> {
        let count = |text| self.number_in("cells", text, 1.0..=MAX_CELLS as f64, true).map(|count| count as usize);
        match text.split(',').map(count).collect::<Result<Vec<_>, _>>()?[..] {
            [count] => Ok(self.cells_for(count)),
            [x, y, z] => Ok([x, y, z]),
            _ => {
                Err(format!("cells takes one whole number from 1 to {MAX_CELLS}, or three for x, y and z, not {text}"))
            }
        }
    }

    /// The cell counts with `count` on every axis that the flow depends on.
    pub(crate) fn cells_for(&self, count: usize) -> [usize; 3] {
        let varying = self.varying_axes();
        [0, 1, 2].map(|axis| if varying[axis] { count } else { self.settings.cells[axis] })
    }
}
