//! The convergence study of the present flow.

use super::*;

#[test]
fn a_study_finds_the_order_of_the_flow_on_screen_and_can_be_cancelled() {
    let mut window = Window::of("taylor-green", "degree=2 cells=8 end_time=1");
    window.click("Compare");
    window.click("Convergence study");
    window.type_into("Degrees", "9");
    window.click("Run the study");
    assert!(window.shows("from 0 to 7"));

    window.type_into("Degrees", "2");
    window.click("Run the study");
    window.until("the study", |app| app.study.as_ref().unwrap().table.is_some());
    let table = window.app().study.as_ref().unwrap().table.clone().unwrap();
    let order = table.order(table.entries.last().unwrap()).unwrap();
    assert!(table.entries.len() == 4 && (order - 3.0).abs() < 0.3, "{:?}", table.summary());
    assert!(window.shows(&format!("{order:.2}")) && !window.shows("from 0 to 7"));

    window.type_into("Up to time", "1e6");
    window.click("Run the study");
    window.click("Cancel");
    let study = window.app().study.as_ref().unwrap();
    assert!(study.progress().is_none() && study.table == Some(table));
}
