//! What is left after a kill, a signal, or a file that cannot be written.

use crate::Desk;
use std::process::{Child, Stdio};

const ENDLESS: &str = "run shear-layer --cells 4 --end-time 1e5";

/// A program that is killed when the test ends, however it does.
struct Running(Child);

impl Running {
    fn new(mut command: std::process::Command) -> Self {
        Self(command.stderr(Stdio::null()).spawn().unwrap())
    }

    fn wait_for(&mut self, what: &str, condition: impl Fn() -> bool) {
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

fn steps_saved(desk: &Desk) -> u64 {
    if desk.path("a/summary.json").exists() { desk.summary("a")["steps"].as_u64().unwrap() } else { 0 }
}

fn parts(desk: &Desk, folder: &str) -> usize {
    let names = std::fs::read_dir(desk.path(folder)).unwrap().map(|entry| entry.unwrap().path());
    names.filter(|path| path.extension().is_some_and(|extension| extension == "part")).count()
}

#[test]
fn after_a_kill_a_restart_from_the_latest_state_ends_as_the_whole_run_does() {
    let (desk, flags) = (Desk::new(), "--snapshot-every 0.7 --nodes --checkpoint");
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
    let (desk, mut shell) = (Desk::new(), std::process::Command::new("sh"));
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
