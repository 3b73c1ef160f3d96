//! The divergence plot: first the one curve that tests the claim, and what each of the others proves.

use super::sheet::{Sheet, Shown};
use crate::app::widgets::brief;
use crate::export::history::Row;
use crate::export::plot::graph::Zone;
use crate::live::Frame;
use crate::physics::{COLUMNS, Column, Equation, FieldId, Plot, Shape};

/// A divergence counts as round-off below this many machine epsilons of its field over the distance between nodes.
const ROUND_OFF: f64 = 1e5 * f64::EPSILON;

/// What the plot shows, for someone who meets it first.
const NOTE: &str = "It should be zero. The shaded band is round-off: the limit of 16-digit arithmetic.";
const PLAIN: &str = "An ordinary difference formula, which a discrete curl meets only up to the error of the mesh. \
    The method makes no claim about it.";

/// A column of the history that is the divergence of a field.
#[derive(Clone, Copy)]
pub struct Divergence {
    pub column: &'static str,
    pub name: &'static str,
    field: FieldId,
    is_plain: bool,
    /// The column that holds half the field's mean square.
    size: &'static str,
}

impl Divergence {
    fn declared(column: &Column) -> Option<Self> {
        let Plot::Divergence(size) = column.plot else { return None };
        let (field, is_plain) = column.divergence()?;
        Some(Self { column: column.name, name: column.title, field, is_plain, size })
    }

    fn is_stepped(&self) -> bool {
        Equation::of(self.field).is_some()
    }

    /// In a planar flow an axial field stands across the plane, so that its divergence is zero whatever the method.
    fn is_axial(&self) -> bool {
        self.field.shape == Shape::Axial
    }

    /// Those that can differ from zero in these runs, in the order of how much they prove.
    fn of(frame: &Frame) -> Vec<Self> {
        let is_planar = frame.pictures.iter().all(|picture| !picture.mesh.three_components);
        let mut all: Vec<Self> = COLUMNS.iter().copied().filter_map(Self::declared).collect();
        all.retain(|one| !(is_planar && one.is_axial()) && frame.rows.iter().any(|row| row.get(one.column).is_some()));
        all.sort_by_key(|one| (one.is_plain, !one.is_stepped(), one.is_axial()));
        all
    }

    /// The one that proves most.
    pub fn claim(frame: &Frame) -> Option<Self> {
        Self::of(frame).first().copied()
    }

    fn title(&self) -> String {
        let kind = if self.is_plain { "Plain divergence" } else { "Divergence" };
        format!("{kind} of {}", self.field.title.to_lowercase())
    }

    fn proves(&self) -> String {
        let symbol = self.field.symbol;
        if self.is_plain {
            PLAIN.into()
        } else if self.is_stepped() {
            format!("{symbol} is stepped in time, so this tests the whole method.")
        } else {
            format!("{symbol} is computed as a curl, so this tests the operators, not the time stepping.")
        }
    }

    /// The largest that the field's root mean square has been, over the distance between nodes. A run that may be
    /// running away has no say.
    fn scale(&self, sheet: &Sheet) -> Option<f64> {
        let of_run = |run: usize| {
            let mesh = &sheet.frame.pictures[run].mesh;
            let rows = sheet.session.histories.get(run)?.rows();
            let gap = (0..3).map(|axis| mesh.spacing(axis)).fold(f64::INFINITY, f64::min) / (mesh.degree + 1) as f64;
            let largest = rows.iter().filter_map(|row: &Row| row.get(self.size)).fold(0.0, f64::max);
            Some((2.0 * largest).sqrt() / gap).filter(|scale| scale.is_normal())
        };
        (0..sheet.runs()).filter_map(of_run).reduce(f64::min)
    }
}

pub fn plot(sheet: &mut Sheet) {
    let mut shown = Vec::new();
    for divergence in Divergence::of(sheet.frame) {
        let first = if sheet.offers.is_empty() { Shown::Always } else { Shown::OnRequest };
        if sheet.offer(divergence.name, divergence.proves(), first).is_some() {
            shown.push(divergence);
        }
    }
    for (place, divergence) in shown.iter().enumerate() {
        let limit = ROUND_OFF * divergence.scale(sheet).unwrap_or(0.0);
        let name = if shown.len() > 1 || sheet.runs() == 1 { divergence.name } else { "" };
        let reading = |value: f64| match value {
            0.0 => "exactly 0".into(),
            _ if value <= limit => format!("at round-off, {}", brief(value)),
            _ if divergence.is_plain => brief(value),
            _ => format!("not zero, {}", brief(value)),
        };
        sheet.over_time(name, place, |row| row.get(divergence.column), reading);
    }
    if let [only] = shown[..] {
        sheet.graph.title = only.title();
        sheet.graph.note = Some(if only.is_plain { PLAIN } else { NOTE }.into());
    }
    let scale = shown.first().and_then(|first| first.scale(sheet)).unwrap_or(1.0);
    sheet.graph.zone = Some(Zone { top: ROUND_OFF * scale, name: "round-off" });
    sheet.graph.include = vec![0.1 * f64::EPSILON * scale, 0.1 * scale];
    sheet.graph.logarithmic[1] = true;
    sheet.along_time(true);
}
