//! What is left after a kill, a signal, or a file that cannot be written.

use crate::Desk;
use std::process::{Child, Stdio};

const ENDLESS: &str = "run shear-layer --cells 4 --end-time 1e5";

/// A program that is killed when the test ends, however it does.
pub struct Running(Child);

impl Running {
    pub fn new(mut command: std::process::Command) -> Self {
        Self(command.stderr(Stdio::null()).spawn().unwrap())
    }

    pub fn wait_for(&mut self, what: &str, condition: impl Fn() -> bool) {
        for _ in (0..6000).take_while(|_| !condition()) {
            assert!(self.0.try_wait().unwrap().is_none(), "it ended before {what}");
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }

    #[cfg(unix)]
    fn signal(&self, name: &str) {
        std::process::Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]).status().unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub fn steps_saved(desk: &Desk) -> u64 {
    if desk.path("a/summary.json").exists() { desk.summary("a")["steps"].as_u64().unwrap() } else { 0 }
}

fn parts(desk: &Desk, folder: &str) -> usize {
    let names = std::fs::read_dir(desk.path(folder)).unwrap().map(|entry| entry.unwrap().path());
    names.filter(|path| path.extension().is_some_and(|extension| extension == "part")).count()
}

#[test]
fn after_a_kill_a_restart_from_the_latest_state_ends_as_the_whole_run_does() {
    let desk = Desk::new();
    let flags = "--snapshot-every 0.7 --nodes --checkpoint";
    let mut run = Running::new(desk.command(&format!("{ENDLESS} {flags} --checkpoint-every 0.02 --out a")));
    run.wait_for("a save", || steps_saved(&desk) > 20);
    drop(run);
    assert_eq!(desk.summary("a")["status"], "running");
    ["a", "a/snapshots"].iter().for_each(|folder| desk.write(&format!("{folder}/.spdg-killed.part"), "half"));

    let end = desk.column("a", "time").last().unwrap() + 2.0;
    desk.ok(&format!("run a/latest.spdg --end-time {end} {flags} --out a"));
    desk.ok(&format!("run shear-layer --cells 4 --end-time {end} {flags} --out b"));
    for name in ["final.spdg", "history.csv", "snapshots/times.csv", "snapshots/velocity_nodes_0002.npy"] {
        assert!(desk.read(&format!("a/{name}")) == desk.read(&format!("b/{name}")), "{name}");
    }
    assert!(!desk.path("a/latest.spdg").exists());
    assert_eq!(parts(&desk, "a") + parts(&desk, "a/snapshots"), 0);
}

/// Starts `command` into the folder "a", and kills it after a save beyond the step `after`.
fn kill_after(desk: &Desk, command: &str, after: u64) {
    let mut run = Running::new(desk.command(&format!("{command} --checkpoint-every 0.02 --out a")));
    run.wait_for("a save", || steps_saved(desk) > after);
}

fn assert_same_files(desk: &Desk, names: &[&str]) {
    for name in names {
        assert!(desk.read(&format!("a/{name}")) == desk.read(&format!("b/{name}")), "{name}");
    }
}

#[test]
fn a_command_with_resume_can_be_repeated_until_it_is_done_and_after() {
    let desk = Desk::new();
    let flags = "--record-every 3 --snapshot-every 0.7 --spectrum";
    for _ in 0..3 {
        kill_after(&desk, &format!("{ENDLESS} {flags} --resume"), steps_saved(&desk) + 10);
    }
    let end = desk.column("a", "time").last().unwrap() + 2.0;
    let run = format!("run shear-layer --cells 4 --end-time {end} {flags}");
    desk.ok(&format!("{run} --checkpoint --out b"));
    for _ in 0..2 {
        let (_, said) = desk.expect(0, &format!("{run} --resume --out a"));
        assert!(said.contains("continuing") && !said.contains("gap"), "{said}");
        assert_same_files(&desk, &["final.spdg", "history.csv", "snapshots/times.csv", "spectrum.csv"]);
    }
    assert!(!desk.path("a/earlier-1").exists() && !desk.path("a/.spdg.lock").exists());
}

#[test]
fn resume_continues_a_flow_from_an_array_and_no_other_run() {
    let desk = Desk::new();
    desk.ok("run taylor-green --cells 4 --end-time 0 --sample 16 --out start");
    let case = |dye: &str| format!("[initial]\nvelocity = {{ file = 'start/velocity.npy' }}\ndye = '{dye}'");
    desk.write("case.toml", case("sin(x)"));
    desk.ok("run case.toml --cells 3 --end-time 0.1 --resume --out a");
    let (_, said) = desk.expect(0, "run case.toml --cells 3 --end-time 0.2 --threads 1 --resume --out a");
    assert!(said.contains("from t = 0.1"), "{said}");

    let history = desk.read("a/history.csv");
    let refusal = |flags: &str| desk.expect(2, &format!("run case.toml --cells 3 {flags} --resume --out a")).1;
    assert!(refusal("--nu 0.5").contains("differs in viscosity"));
    assert!(refusal("--end-time 0.15").contains("already at t = 0.2"));
    desk.write("case.toml", case("cos(x)"));
    assert!(refusal("").contains("another flow"));
    assert!(desk.read("a/history.csv") == history);
}

#[test]
fn a_repeated_command_keeps_an_unfinished_run_and_replaces_a_finished_one() {
    let desk = Desk::new();
    kill_after(&desk, &format!("{ENDLESS} --snapshot-every 0.7 --spectrum"), 20);
    let names = ["latest.spdg", "history.csv", "snapshots/times.csv", "snapshots/spectrum_0000.csv"];
    let killed = names.map(|name| desk.read(&format!("a/{name}")));
    let (_, said) = desk.expect(0, "run shear-layer --cells 4 --end-time 0.1 --checkpoint --out a");
    assert!(said.contains("--resume") && said.contains("earlier-1"), "{said}");
    assert!(names.map(|name| desk.read(&format!("a/earlier-1/{name}"))) == killed);

    desk.ok("run shear-layer --cells 4 --end-time 0.2 --out a");
    assert!(desk.summary("a")["time"] == 0.2 && !desk.path("a/earlier-2").exists());
}

#[test]
fn a_repeated_restart_keeps_the_state_that_it_had_reached() {
    let desk = Desk::new();
    desk.ok("run shear-layer --cells 4 --end-time 0.1 --checkpoint --out a");
    kill_after(&desk, "run a/final.spdg --end-time 1e5", 20);
    let reached = desk.read("a/latest.spdg");
    desk.ok("run a/final.spdg --end-time 0.2 --out a");
    assert!(desk.read("a/earlier-1/latest.spdg") == reached);
    assert_eq!(desk.column("a", "time")[0], 0.0);
}

#[test]
fn a_second_run_into_a_folder_is_refused_until_the_first_is_dead() {
    let desk = Desk::new();
    let mut first = Running::new(desk.command(&format!("{ENDLESS} --out a")));
    first.wait_for("it began", || desk.path("a/summary.json").exists());
    let second = "run taylor-green --cells 2 --end-time 0.1 --out a";
    assert!(desk.expect(2, second).1.contains("another run"));
    drop(first);
    assert!(desk.path("a/.spdg.lock").exists());
    desk.ok(second);
}

#[test]
fn a_restart_names_the_rows_and_snapshots_that_it_does_not_find() {
    let desk = Desk::new();
    let flags = "--max-step 0.0625 --snapshot-every 0.25 --spectrum --checkpoint --out a";
    desk.ok(&format!("run taylor-green --cells 2 --end-time 1 {flags}"));
    desk.write("a/history.csv", desk.text("a/history.csv").split_inclusive('\n').take(6).collect::<String>());
    std::fs::remove_file(desk.path("a/snapshots/spectrum_0002.csv")).unwrap();
    for end in [1.25, 1.5] {
        let (_, said) = desk.expect(0, &format!("run a/final.spdg --end-time {end} {flags}"));
        assert!(said.contains("steps 5 to 15") && said.contains("after t = 0.25 and before t = 0.75"), "{said}");
        assert_eq!(desk.summary("a")["gaps"].as_array().unwrap().len(), 2);
    }
    assert_eq!(desk.table("a/snapshots/times.csv", "index"), [0.0, 1.0, 3.0, 4.0, 5.0, 6.0]);
}

/// A folder that cannot be found fails every write to it, as a full disk does.
#[cfg(unix)]
#[test]
fn the_latest_state_waits_for_snapshots_that_are_lost_and_resume_goes_back_for_them() {
    let desk = Desk::new();
    let flags = "--snapshot-every 0.7 --spectrum";
    let mut run = Running::new(desk.command(&format!("{ENDLESS} {flags} --checkpoint-every 0.02 --out a")));
    run.wait_for("a save", || steps_saved(&desk) > 20);
    std::fs::rename(desk.path("a/snapshots"), desk.path("away")).unwrap();
    run.wait_for("a loss", || desk.summary("a")["notices"].to_string().contains("spectrum_"));
    std::fs::rename(desk.path("away"), desk.path("a/snapshots")).unwrap();
    let latest = desk.read("a/latest.spdg");
    let saved = steps_saved(&desk);
    run.wait_for("more saves", || steps_saved(&desk) > saved + 20);
    assert!(desk.read("a/latest.spdg") == latest && desk.path("a/ahead.spdg").exists());
    run.signal("TERM");
    run.0.wait().unwrap();
    for index in desk.table("a/snapshots/times.csv", "index") {
        assert!(desk.path(&format!("a/snapshots/spectrum_{index:04}.csv")).exists());
    }

    let end = desk.column("a", "time").last().unwrap() + 1.0;
    for folder in ["a", "b"] {
        desk.ok(&format!("run shear-layer --cells 4 --end-time {end} {flags} --resume --out {folder}"));
    }
    assert_same_files(&desk, &["final.spdg", "history.csv", "snapshots/times.csv"]);
}

/// What a run says on standard error, with `ulimit` set as `limit`.
#[cfg(unix)]
fn limited(desk: &Desk, limit: &str, status: i32, arguments: &str) -> String {
    let mut shell = std::process::Command::new("sh");
    let script = format!("ulimit {limit}; exec \"$0\" run {arguments} --threads 40 --out a");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_spdg")]).current_dir(desk.path(""));
    crate::texts(status, shell.output().unwrap()).1
}

#[cfg(unix)]
#[test]
fn files_beyond_the_limit_on_their_size_are_refused_and_a_history_stops_the_run_in_time() {
    let desk = Desk::new();
    for flags in ["--sample 100", "--nodes", "--vtk", "--checkpoint", "--snapshot-every 1"] {
        let said = limited(&desk, "-f 40", 2, &format!("taylor-green --degree 4 --cells 16 {flags}"));
        assert!(said.contains("ulimit -f") && !desk.path("a").exists(), "{flags}: {said}");
    }
    let case = "taylor-green --degree 1 --cells 3 --max-step 0.01 --end-time 3";
    let said = limited(&desk, "-f 40", 1, case);
    assert!(said.contains("ulimit -f") && said.contains("--resume"), "{said}");
    assert_eq!(desk.summary("a")["steps"], *desk.column("a", "step").last().unwrap() as u64);
    for folder in ["a", "b"] {
        desk.ok(&format!("run {case} --resume --out {folder}"));
    }
    assert_same_files(&desk, &["final.spdg", "history.csv"]);
}

#[cfg(target_os = "linux")]
#[test]
fn what_exceeds_the_limits_on_the_memory_of_the_process_is_refused() {
    let desk = Desk::new();
    for limit in ["-v 2000000", "-d 2000000"] {
        for case in ["abc --degree 4 --cells 48", "abc --cells 2 --sample 600"] {
            let said = limited(&desk, limit, 2, case);
            assert!(said.contains("GiB") && !desk.path("a").exists(), "{limit} {case}: {said}");
        }
    }
    limited(&desk, "-v 500000", 0, "abc --cells 10 --end-time 0 --sample 8");
}

#[test]
fn a_history_that_was_written_beside_its_place_is_continued() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("a/history.csv")).unwrap();
    desk.expect(1, "run taylor-green --cells 2 --end-time 1 --out a");
    std::fs::remove_dir(desk.path("a/history.csv")).unwrap();
    desk.ok("run a/latest.spdg --out a");
    assert!(desk.read("a/history.csv") == desk.read("a/history-1.csv"));
}

#[test]
fn files_that_cannot_be_replaced_are_written_beside_and_cost_no_other() {
    let desk = Desk::new();
    let blocked = ["history.csv", "vorticity.npy", "final.spdg"];
    blocked.iter().for_each(|name| std::fs::create_dir_all(desk.path("a").join(name)).unwrap());
    let run = "run taylor-green --cells 2 --end-time 1 --sample 4 --vtk --checkpoint --checkpoint-every 0";
    let (_, error) = desk.expect(1, &format!("{run} --out a"));
    desk.ok(&format!("{run} --out b"));
    for name in blocked {
        let stand_in = name.replace('.', "-1.");
        assert!(error.contains(&stand_in) && desk.summary("a")["notices"].to_string().contains(&stand_in), "{error}");
        assert!(desk.read(&format!("a/{stand_in}")) == desk.read(&format!("b/{name}")), "{name}");
    }
    assert!(desk.read("a/velocity.npy") == desk.read("b/velocity.npy") && desk.path("a/final.vtu").exists());
    assert!(!desk.path("a/history-2.csv").exists() && desk.summary("a")["status"] == "done");
}

/// As a spreadsheet opens a file: others may read it, and do nothing else.
#[cfg(windows)]
#[test]
fn a_history_that_is_open_elsewhere_costs_nothing() {
    use std::os::windows::fs::OpenOptionsExt;
    let desk = Desk::new();
    desk.ok("run taylor-green --cells 2 --end-time 0.5 --out a");
    let _held = std::fs::File::options().read(true).share_mode(1).open(desk.path("a/history.csv")).unwrap();
    let (_, error) = desk.expect(1, "run taylor-green --cells 2 --end-time 1 --out a");
    assert!(error.contains("open in another program"), "{error}");
    assert_eq!(desk.table("a/history-1.csv", "time").last(), Some(&1.0));
    assert_eq!(desk.summary("a")["time"], 1.0);
}

#[cfg(unix)]
#[test]
fn a_hang_up_that_was_ignored_stays_ignored() {
    let desk = Desk::new();
    let mut shell = std::process::Command::new("sh");
    let script = format!("trap '' HUP; exec \"$0\" {ENDLESS} --checkpoint-every 0.02 --out a");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_spdg")]).current_dir(desk.path(""));
    let mut run = Running::new(shell);
    for _ in 0..4 {
        let saved = steps_saved(&desk);
        run.wait_for("the next save", || steps_saved(&desk) > saved);
        run.signal("HUP");
    }
    assert_eq!(desk.summary("a")["status"], "running");
    run.signal("TERM");
    assert_eq!(run.0.wait().unwrap().code(), Some(1));
    assert!(desk.summary("a")["status"] == "interrupted" && parts(&desk, "a") == 0);
}

#[cfg(all(unix, feature = "gui"))]
#[test]
fn a_film_that_is_stopped_leaves_no_part() {
    let desk = Desk::new();
    let mut run = Running::new(desk.command("render shear-layer --cells 4 --size 200x200 --frames 500 --out a.gif"));
    run.wait_for("it began to write", || parts(&desk, "") > 0);
    run.signal("TERM");
    assert_eq!(run.0.wait().unwrap().code(), Some(1));
    assert!(parts(&desk, "") == 0 && !desk.path("a.gif").exists());
}
