//! An active scalar that `physics/salt.rs` alone declares is found everywhere.

use super::*;
use crate::app::model::columns::total_energy;
use crate::export::checkpoint::Checkpoint;

#[test]
fn a_new_active_scalar_is_typed_stepped_budgeted_written_plotted_exported_and_restarted() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::of("still-fluid", "degree=4 cells=6 viscosity=0 drag=0 end_time=0.5 max_step=0.05");
    window.click("File");
    window.click("Edit the flow");
    window.0.get_by_role_and_label(Role::CheckBox, "Salt").click_accesskit();
    window.settle();
    window.type_into("Salt value", "sin(x)");
    window.click("Run this flow");
    window.until("the end time", is_settled);

    // Columns of fluid fall freely: v = −t sin x, with the energy t²/4.
    let row = window.frame().rows[0];
    assert!((row.diagnostics.energy / 0.0625 - 1.0).abs() < 1e-4, "{row:?}");
    let [_, falling] = window.frame().pictures[0].velocity.as_ref().unwrap().at([0.25, 0.5]);
    assert!((falling + 0.5).abs() < 1e-3, "{falling}");
    assert!(
        total_energy(&row).abs() < 1e-3 * row.diagnostics.energy && window.app().session.warnings().is_empty(),
        "{row:?}"
    );

    assert!(window.shows("∇×(u×ω) − ∇×(σ e)") && window.shows("∂σ/∂t = − ∇·(u σ)"));
    assert_eq!(window.curves(Chart::Energy), ["total", "kinetic", "of the salt"]);
    assert!(Chart::available(&row).contains(&Chart::parse("salt").unwrap()));
    assert_eq!(window.frame().pictures[0].title, "Salt");

    let read = |name: &str| String::from_utf8_lossy(&std::fs::read(folder.path().join(name)).unwrap()).into_owned();
    for (entry, name) in
        [("Export the history", "h.csv"), ("Export for ParaView", "f.vtu"), ("Save the case", "c.toml")]
    {
        window.use_file(entry, &folder.path().join(name));
        assert!(read(name).contains("salt"), "{name}");
    }
    window.use_file("Export NumPy arrays", &folder.path().join("arrays"));
    assert!(folder.path().join("arrays/salt.npy").exists());

    let path = folder.path().join("state.spdg");
    window.use_file("Save a checkpoint", &path);
    let mut restarted = Window::open(Opening::Flow(Box::new(Checkpoint::read(&path).unwrap().into())));
    for window in [&mut window, &mut restarted] {
        window.press(Key::ArrowRight);
    }
    assert!(window.frame().time() > 0.5);
    assert_eq!(restarted.frame().rows, window.frame().rows);
}
