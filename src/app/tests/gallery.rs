//! Finding and opening what comes with the program.

use super::*;
use crate::app::library::Library;
use crate::case::comparisons::COMPARISONS;

#[test]
fn every_flow_comparison_and_lesson_has_one_card() {
    let library = Library::built_in();
    let cards: Vec<_> = library.search("").into_iter().flat_map(|(_, cards)| cards).collect();
    assert_eq!(cards.len(), library.presets.len() + COMPARISONS.len() + library.lessons.len() + 1);
    assert!(cards.iter().all(|card| !card.title.is_empty() && !card.line.is_empty()));
}

#[test]
fn the_gallery_is_one_click_from_anywhere_and_opens_what_is_searched_for() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=1000");
    window.click("Gallery of");
    assert!(window.shows("Vortex ring") && !window.frame().playing);
    window.press(Key::Escape);
    assert!(!window.shows("Vortex ring") && window.frame().playing);

    window.click("Operator lab");
    window.press(Key::P);
    window.click("Gallery");
    window.type_into("Search", "MERGER  2d");
    assert!(window.shows("Vortex merger") && !window.shows("Vortex ring"));
    window.press(Key::Enter);
    assert!(window.frame().cases[0].name == "Vortex merger" && window.frame().playing && window.shows("Figure"));
}

#[test]
fn after_a_search_that_finds_nothing_typing_still_goes_to_the_search() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=0");
    window.click("Gallery of");
    window.type_into("Search", "mergerx");
    window.press(Key::Enter);
    assert!(window.shows("Nothing has"));
    window.press(Key::T);
    window.press(Key::Backspace);
    assert!(window.app().preferences.dark && window.shows("Vortex merger"));
}
