//! The plots of the present moment: the spectrum and the cut.

use super::sheet::{Sheet, Shown};
use crate::case::definition::AXIS_NAMES;
use crate::export::plot::colours::Ink;
use crate::export::plot::graph::{Pen, Series};

/// Shells that symmetry leaves empty hold only round-off, which would flatten the rest.
const EMPTY_SHELL: f64 = 1e-22;

/// A line of this `slope` in log-log that passes just over `shells`, from their peak to their end.
fn reference_slope(shells: &[[f64; 2]], slope: f64) -> Option<Vec<[f64; 2]>> {
    let peak = shells.iter().max_by(|a, b| a[1].total_cmp(&b[1]))?[0];
    let beyond = shells.iter().filter(|shell| shell[0] >= peak);
    let level = 3.0 * beyond.map(|[k, energy]| energy * (k / peak).powf(-slope)).fold(0.0, f64::max);
    Some([peak, shells.last()?[0]].map(|k| [k, level * (k / peak).powf(slope)]).into())
}

pub fn spectrum(sheet: &mut Sheet) {
    if !sheet.frame.cases[0].boundaries.sides.is_empty() {
        sheet.graph.note = Some("A spectrum needs a periodic box, and this one has sides.".into());
        return;
    }
    let pictures = &sheet.frame.pictures;
    let is_magnetic = sheet.has("magnetic_energy");
    let filled = |shells: &[[f64; 2]]| -> Vec<[f64; 2]> {
        let floor = EMPTY_SHELL * shells.iter().map(|shell| shell[1]).fold(0.0, f64::max);
        shells.iter().copied().filter(|shell| shell[0] > 0.0 && shell[1] > floor).collect()
    };
    for (run, picture) in pictures.iter().enumerate() {
        let series = sheet.series(run, if is_magnetic { "kinetic" } else { "" }, 0, filled(&picture.spectrum));
        sheet.graph.series.push(series);
        if is_magnetic {
            sheet.graph.series.push(sheet.series(run, "magnetic", 1, filled(&picture.magnetic_spectrum)));
        }
    }
    let is_planar = !pictures[0].mesh.three_components;
    let slopes = [
        (
            "slope −5/3",
            -5.0 / 3.0,
            "Kolmogorov's law, for energy that is handed from eddy to eddy: to smaller ones in 3D, to larger ones in a plane.",
            true,
        ),
        ("slope −3", -3.0, "Kraichnan's law for the small eddies of turbulence in a plane.", is_planar && !is_magnetic),
        ("slope −3/2", -1.5, "Iroshnikov and Kraichnan's law for turbulence in a magnetic field.", false),
    ];
    for (name, slope, about, suits) in slopes {
        let is_on = sheet.offer(name, about, if suits { Shown::Always } else { Shown::OnRequest }).is_some();
        if let Some(line) = reference_slope(&sheet.graph.series[0].points, slope).filter(|_| is_on) {
            sheet.graph.include.push(line[0][1]);
            sheet.graph.series.push(Series::new(name, line, Ink::Muted, Pen::Guide));
        }
    }
    sheet.graph.along = "k";
    sheet.graph.logarithmic = [true; 2];
}

pub fn cut(sheet: &mut Sheet) {
    let cuts: Vec<_> = sheet.frame.pictures.iter().filter_map(|picture| picture.cut.as_ref()).collect();
    for (run, cut) in cuts.iter().enumerate() {
        for (side, points) in cut.computed.iter().enumerate() {
            let name = format!("u_{}", AXIS_NAMES[cut.axes[side]]);
            sheet.graph.series.push(sheet.series(run, &name, side, points.clone()));
        }
    }
    for cut in cuts.iter().take(1) {
        for (points, axis) in cut.exact.iter().flatten().zip(cut.axes) {
            let name = format!("exact u_{}", AXIS_NAMES[axis]);
            sheet.graph.series.push(Series::new(name, points.clone(), Ink::Text, Pen::Dashed));
        }
    }
    sheet.graph.along = "distance";
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_reference_slope_runs_parallel_over_a_power_law() {
        let shells: Vec<[f64; 2]> = (2..=16).map(|k| [f64::from(k), f64::from(k).powi(-3)]).collect();
        let line = super::reference_slope(&shells, -3.0).unwrap();
        assert_eq!([line[0][0], line[1][0]], [2.0, 16.0]);
        assert!(line.iter().all(|[k, energy]| (energy * k.powi(3) - 3.0).abs() < 1e-12));
    }
}
