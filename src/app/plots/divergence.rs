//! The divergence plot: first the one curve that tests the claim, and what each of the others proves.

use super::sheet::{Sheet, Shown};
use crate::app::widgets::brief;
use crate::export::history::Row;
use crate::live::Frame;

/// A divergence counts as round-off below this many machine epsilons of its field over the distance between nodes.
const ROUND_OFF: f64 = 1e5 * f64::EPSILON;

pub struct Divergence {
    pub column: &'static str,
    pub name: &'static str,
    title: &'static str,
    proves: &'static str,
    /// The column that holds half the field's mean square.
    size: &'static str,
    /// Whether it can differ from zero in a planar flow.
    in_a_plane: bool,
}

const PLAIN: &str = "An ordinary difference formula, which a discrete curl meets only up to the error of the mesh. \
    The method makes no claim about it.";

/// In the order of how much they prove.
#[rustfmt::skip]
const DIVERGENCES: [Divergence; 7] = [
    Divergence { column: "div_magnetic", name: "div B", title: "Divergence of B", size: "magnetic_energy", in_a_plane: true,
        proves: "B is stepped in time, so this tests the whole method." },
    Divergence { column: "div_vorticity", name: "div ω", title: "Divergence of vorticity", size: "enstrophy", in_a_plane: false,
        proves: "ω is stepped in time, so in 3D this tests the whole method." },
    Divergence { column: "div_velocity", name: "div u", title: "Divergence of velocity", size: "energy", in_a_plane: true,
        proves: "u is computed as a curl, so this tests the operators, not the time stepping. A planar div ω is always zero, and proves nothing." },
    Divergence { column: "div_stream", name: "div Ψ", title: "Divergence of Ψ", size: "energy", in_a_plane: false,
        proves: "Ψ is computed as a curl, so this tests the operators, not the time stepping." },
    Divergence { column: "plain_div_magnetic", name: "plain div B", title: "Plain divergence of B", size: "magnetic_energy", in_a_plane: true, proves: PLAIN },
    Divergence { column: "plain_div_vorticity", name: "plain div ω", title: "Plain divergence of ω", size: "enstrophy", in_a_plane: false, proves: PLAIN },
    Divergence { column: "plain_div_velocity", name: "plain div u", title: "Plain divergence of u", size: "energy", in_a_plane: true, proves: PLAIN },
];

impl Divergence {
    /// Those that can differ from zero in these runs.
    fn of(frame: &Frame) -> impl Iterator<Item = &'static Self> {
        let is_planar = frame.pictures.iter().all(|picture| picture.mesh.planar);
        let is_measured = |one: &&Self| frame.rows.iter().any(|row| row.get(one.column).is_some());
        DIVERGENCES.iter().filter(move |one| one.in_a_plane || !is_planar).filter(is_measured)
    }

    /// The one that proves most.
    pub fn claim(frame: &Frame) -> &'static Self {
        Self::of(frame).next().unwrap_or(&DIVERGENCES[0])
    }

    /// The largest that the field's root mean square has been, over the distance between nodes. A run that may be
    /// running away has no say.
    fn scale(&self, sheet: &Sheet) -> Option<f64> {
        let of_run = |run: usize| {
            let (mesh, rows) = (&sheet.frame.pictures[run].mesh, sheet.session.histories.get(run)?.rows());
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
        if sheet.offer(divergence.name, divergence.proves, first).is_some() {
            shown.push(divergence);
        }
    }
    for (place, divergence) in shown.iter().enumerate() {
        let limit = ROUND_OFF * divergence.scale(sheet).unwrap_or(0.0);
        let name = if shown.len() > 1 || sheet.runs() == 1 { divergence.name } else { "" };
        let reading = |value: f64| match value {
            0.0 => "exactly 0".into(),
            _ if value <= limit => format!("at round-off, {}", brief(value)),
            _ if divergence.proves == PLAIN => brief(value),
            _ => format!("not zero, {}", brief(value)),
        };
        sheet.over_time((name, place), |row| row.get(divergence.column), reading);
    }
    if let [only] = shown[..] {
        (sheet.graph.title, sheet.graph.note) = (only.title.into(), Some(only.proves));
    }
    let scale = shown.first().and_then(|first| first.scale(sheet)).unwrap_or(1.0);
    sheet.graph.zone = Some((ROUND_OFF * scale, "round-off"));
    (sheet.graph.include, sheet.graph.logarithmic[1]) = (vec![0.1 * f64::EPSILON * scale, 0.1 * scale], true);
    sheet.along_time(true);
}
