use super::{Link, of_case, of_lesson, packed};
use crate::app::lesson::{self, Lesson};
use crate::app::opening::Opening;
use crate::case::{Case, presets};
use crate::testing::{initial, preset, quick, with};
use proptest::prelude::*;
use std::path::Path;

fn runs(link: &str) -> Vec<Case> {
    let Opening::Flow(source) = Link::read(link).unwrap().opening else { panic!("{link} opens no flow") };
    source.case.runs()
}

fn lesson(link: &str) -> Lesson {
    let Opening::Lesson(lesson) = Link::read(link).unwrap().opening else { panic!("{link} opens no lesson") };
    lesson
}

fn refusal(link: &str) -> String {
    Link::read(link).err().expect("a refusal").message
}

fn packed_link(text: &str) -> String {
    format!("case={}", packed::pack(text))
}

#[test]
fn a_name_opens_what_the_command_line_opens_with_settings_for_every_run() {
    let changed = preset("orszag-tang", "degree=2 end_time=3");
    assert!(runs("orszag-tang&degree=2&end_time=3") == std::slice::from_ref(&changed));
    assert_eq!(of_case(&changed).unwrap(), "orszag-tang&degree=2&end_time=3");
    assert!(runs("") == [preset(presets::DEFAULT, "")] && runs("abc&end_time=pi%2F2") == runs("abc&end_time=pi/2"));
    assert!(Link::read("abc&embed").unwrap().is_embedded && !Link::read("abc").unwrap().is_embedded);
    assert!(matches!(Link::read("curl-vs-advective").unwrap().opening, Opening::Comparison(_)));
    assert_eq!(runs("curl-vs-advective&degree=1").iter().map(|case| case.settings.degree).collect::<Vec<_>>(), [1, 1]);
    assert!(lesson("roll-up&degree=1").cases_mut().all(|case| case.settings.degree == 1));
    assert_eq!(of_lesson(&lesson("why-it-matters")).unwrap(), "why-it-matters");
}

#[test]
fn no_name_stands_for_two_things() {
    let comparisons = crate::case::comparisons::COMPARISONS.iter().map(|comparison| comparison.name);
    let mut names: Vec<&str> = presets::names().chain(lesson::names()).chain(comparisons).chain(["embed"]).collect();
    names.sort();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn only_an_address_is_taken_for_a_link() {
    for (argument, link) in [
        ("https://example.org/spdg/#abc&degree=2", Some("abc&degree=2")),
        ("https://example.org/spdg/", Some("")),
        ("spdg.html#abc", Some("abc")),
        ("#abc", Some("abc")),
        ("run#2.toml", None),
        ("abc", None),
    ] {
        assert_eq!(Link::within(argument), link);
    }
}

#[test]
fn the_links_of_format_1_still_open() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let links = std::fs::read_to_string(fixtures.join("links-v1.txt")).unwrap();
    let [named, case, own_lesson, changed] = links.lines().collect::<Vec<_>>()[..] else { panic!("four links") };
    let stored = Case::read(&fixtures.join("case-v1.toml")).unwrap();
    assert!(runs(named) == [preset("orszag-tang", "degree=2 end_time=3")] && Link::read(named).unwrap().is_embedded);
    assert!(runs(case) == std::slice::from_ref(&stored));
    assert!(runs(changed) == [with(stored, "degree=1")]);
    assert_eq!((&*lesson(own_lesson).title, lesson(own_lesson).steps.len()), ("Decay", 1));
}

#[test]
fn a_bad_link_is_refused_with_its_cause() {
    let good = packed_link("[initial]\nvorticity = \"sin(x)\"");
    let step = "title = \"a\"\n[[step]]\ntitle = \"b\"\ntext = \"c\"\nCase = \"flow.toml\"";
    for (link, cause) in [
        ("orszag-tnag".into(), "did you mean \"orszag-tang\"?"),
        ("abc&degree=99".into(), "degree"),
        ("abc&taylor-green".into(), "more than one flow"),
        (good[..good.len() - 4].into(), "cut off or garbled"),
        (good.replace("=1.", "=2."), "format 2 is newer"),
        (packed_link(&"#".repeat(2 << 20)), "more than the limit of 1 MiB"),
        (packed_link("[initial]\nvorticity = \"sin(\""), "line 2"),
        (packed_link("[initial]\nvorticity = { FILE = \"w.npy\" }"), "cannot carry the files"),
        (packed_link("[[solid]]\ninside.file = \"wing.png\""), "cannot carry the files"),
        (packed_link(step), "cannot carry the files"),
    ] {
        assert!(refusal(&link).contains(cause), "{}", refusal(&link));
    }
    assert_eq!(runs(&packed_link("[constants]\nfile = 2\n[initial]\nvorticity = \"sin(file*x)\"")).len(), 1);
}

proptest! {
    #![proptest_config(quick(60))]

    #[test]
    fn any_typed_flow_comes_back_from_a_link_that_needs_no_escapes(
        name in "\\PC{0,30}",
        viscosity in 1e-12..1e3f64,
        degrees in prop::collection::vec(0..6usize, 1..=3),
    ) {
        let mut case = initial("vorticity = \"sin(x)*cos(2*y)\"", &format!("viscosity={viscosity}"));
        case.name = name.trim().into();
        let cases: Vec<Case> = degrees.iter().map(|degree| with(case.clone(), &format!("degree={degree}"))).collect();
        let link = of_case(&cases[0].clone().beside(&cases[1..])).unwrap();
        prop_assert!(link.chars().all(|c| c.is_ascii_alphanumeric() || "=.&-_".contains(c)), "{link}");
        prop_assert!(runs(&link) == cases);
    }

    #[test]
    fn a_link_that_is_cut_or_has_a_wrong_letter_never_opens_another_flow(place: prop::sample::Index, letter in "[ -~]") {
        let case = initial("vorticity = \"sin(x)*cos(2*y)\"", "viscosity=0.125");
        let link = of_case(&case).unwrap();
        let place = place.index(link.len() - 1) + 1;
        prop_assert!(Link::read(&link[..place]).is_err());
        if let Ok(changed) = Link::read(&format!("{}{letter}{}", &link[..place], &link[place + 1..])) {
            prop_assert!(matches!(changed.opening, Opening::Flow(source) if source.case == case));
        }
    }

    #[test]
    fn no_text_makes_a_link_panic(text in "(abc|case=1\\.|degree|cells|embed|[&=%#.,]|%[0-9a-f]{2}|[0-9]{1,30}|\\PC){0,12}") {
        Link::read(&text).ok();
        Link::read(&packed_link(&text)).ok();
    }
}
