//! The loads on the solids: as coefficients in a stream, and otherwise as forces and torques.

use super::sheet::{Sheet, Shown};
use crate::app::widgets::signed;
use crate::case::domain::AXIS_NAMES;
use crate::solid::Wake;

/// The start and a change of the solids are impulses, whose loads would flatten the rest. So the axis leaves out this share
/// of the run after each.
const SETTLING: f64 = 0.1;

/// The coefficients of one solid, with the length and the speed that they use.
pub fn summary(wake: &Wake) -> String {
    let Wake { name, meaning, .. } = wake;
    let [drag, lift, swing, length, speed] =
        [wake.drag, wake.lift, wake.lift_amplitude, wake.length, wake.speed].map(|value| signed(value, 3));
    let numbers = match wake.strouhal {
        Some(strouhal) => {
            let mean_lift = signed((100.0 * wake.lift).round() / 100.0, 3);
            format!("mean drag coefficient {drag}, lift {mean_lift} ± {swing}, Strouhal number {}", signed(strouhal, 3))
        }
        None => format!("drag coefficient {drag}, lift {lift}"),
    };
    format!("{name}: {numbers}. With U = {speed}, the mean inflow, and L = {length}, the {meaning}.")
}

pub fn plot(sheet: &mut Sheet) {
    let frame = sheet.frame;
    let wakes = &frame.pictures[0].wakes;
    let boundaries = &frame.cases[0].boundaries;
    let downstream = boundaries.sides.stream().map_or(1.0, |stream| stream.direction());
    let named =
        |solid: &str, load: &str| if boundaries.solids.len() > 1 { format!("{solid} {load}") } else { load.into() };
    let mut offer = |name: String, about: &str, shown: Shown, column: String, factor: f64| {
        if sheet.has(&column)
            && let Some(place) = sheet.offer(&name, about, shown)
        {
            sheet.over_time(&name, place, |row| Some(factor * row.get(&column)?), |value| signed(value, 3));
        }
    };
    for (index, solid) in boundaries.solids.iter().enumerate() {
        let solid = &solid.name;
        let column = |load: &str, axis: usize| format!("{solid}_{load}_{}", AXIS_NAMES[axis]);
        let mut first = if index < 2 { Shown::Always } else { Shown::OnRequest };
        if let Some(wake) = wakes.iter().find(|wake| wake.name == *solid) {
            let per_force = (0.5 * wake.speed * wake.speed * wake.area).recip();
            let [along, across] = wake.axes.map(|axis| column("force", axis));
            offer(
                named(solid, "drag"),
                "The force downstream, over ½U² times the area.",
                first,
                along,
                downstream * per_force,
            );
            offer(named(solid, "lift"), "The force across the stream, likewise.", first, across, per_force);
            first = Shown::OnRequest;
        }
        for axis in frame.pictures[0].mesh.axes() {
            let name = named(solid, &format!("force along {}", AXIS_NAMES[axis]));
            offer(name, "At unit density and, in a plane, per unit depth.", first, column("force", axis), 1.0);
        }
        for (axis, name) in AXIS_NAMES.iter().enumerate() {
            let name = named(solid, &format!("torque about {name}"));
            offer(name, "About its centroid.", Shown::OnRequest, column("torque", axis), 1.0);
        }
    }
    match wakes.first() {
        Some(wake) => {
            sheet.graph.title = "Drag and lift".into();
            sheet.graph.note = Some(summary(wake));
        }
        None if boundaries.solids.is_empty() => sheet.graph.note = Some("Choose the Solid tool, and draw one.".into()),
        None => {}
    }
    sheet.along_time(false);
    sheet.graph.include = vec![0.0];
    let first = sheet.graph.span.map_or(0.0, |[first, _]| first);
    let settling = SETTLING * (frame.span[1] - first);
    let changes = sheet.session.marks.iter().filter(|mark| mark.key == "solids").map(|mark| [mark.time, mark.until]);
    sheet.graph.impulses = changes.chain([[first; 2]]).map(|[from, to]| [from, to + settling]).collect();
}
