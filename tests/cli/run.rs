use crate::Desk;
use std::f64::consts::TAU;

#[test]
fn a_run_writes_its_history_summary_and_fields() {
    let desk = Desk::new();
    desk.ok("run taylor-green --degree 5 --cells 8 --end-time 1 --sample 10 --nodes --out a");
    let header =
        "step,time,dt,energy,enstrophy,div_vorticity,div_velocity,div_stream,plain_div_vorticity,plain_div_velocity";
    assert!(desk.read("a/history.csv").starts_with(header.as_bytes()));
    let summary = desk.summary("a");
    let decay = (-0.02f64).exp();
    assert_eq!(desk.column("a", "step").len() as u64, summary["steps"].as_u64().unwrap() + 1);
    assert_eq!((&summary["time"], &summary["settings"]["degree"]), (&1.0.into(), &5.into()));
    assert!(summary["stepping_seconds"].as_f64().unwrap() > 0.0);
    assert!(summary["errors"]["velocity_max"].as_f64().unwrap() < 1e-5);
    assert!((desk.column("a", "energy").last().unwrap() - 0.25 * decay * decay).abs() < 1e-8);

    let velocity = desk.array("a/velocity.npy");
    assert_eq!(velocity.dim(), (3, 1, 10, 10));
    for ((component, _, j, i), value) in velocity.indexed_iter() {
        let [x, y] = [i, j].map(|index| TAU * (index as f64 + 0.5) / 10.0);
        assert!((value - decay * [x.sin() * y.cos(), -x.cos() * y.sin(), 0.0][component]).abs() < 1e-5);
    }
    assert_eq!(desk.array("a/stream_nodes.npy").dim(), (3, 1, 48, 48));

    desk.ok("run abc --degree 1 --cells 3,4,5 --end-time 0.5 --record-every 0 --sample 4 --nodes --out b");
    assert_eq!(desk.column("b", "time"), [0.0, 0.5]);
    assert_eq!(desk.array("b/vorticity.npy").dim(), (3, 4, 4, 4));
    assert_eq!(desk.array("b/velocity_nodes.npy").dim(), (3, 10, 8, 6));
}

#[test]
fn bad_input_exits_2_names_the_cause_and_writes_nothing() {
    let desk = Desk::new();
    desk.write("typo.toml", "[initial]\nvorticity = [0, 0, \"sin(x)\"]\n[settings]\nviscosty = 1\n");
    desk.write("short.spdg", "SPDGCKPT");
    for (arguments, cause) in [
        ("abc --degree 8", "from 0 to 7"),
        ("abc --viscosity -1", "from 0 to"),
        ("abc --viscosity 0,01", "comma"),
        ("abc --cfl nan", "--cfl"),
        ("abc --cells 0", "from 1 to 2048"),
        ("abc --cells 2048", "GiB"),
        ("abc --sample 16000", "GiB"),
        ("abc --sample 0", "from 1 to 16384"),
        ("abc --sample 8,8", "needs three"),
        ("abc --sample 8 --points corner", "\"corners\""),
        ("abc --snapshot-every 0", "positive"),
        ("abc --snapshot-every 1e-9", "limit"),
        ("abc --checkpoint-every -1", "--checkpoint-every"),
        ("abc --variant publishd", "\"published\""),
        ("sheer-layer", "\"shear-layer\""),
        ("typo.toml", "typo.toml, line 4"),
        ("absent.toml", "absent.toml: cannot be read"),
        ("short.spdg", "truncated"),
    ] {
        let (out, error) = desk.expect(2, &format!("run {arguments} --out a"));
        assert!(out.is_empty() && error.contains(cause), "{arguments}: {error}");
        assert!(!desk.path("a").exists(), "{arguments}");
    }
}

#[test]
fn a_blow_up_exits_3_and_leaves_a_state_that_can_go_on() {
    let desk = Desk::new();
    let (_, error) = desk.expect(3, "run shear-layer --cells 8 --cfl 30 --end-time 100 --out a");
    assert!(error.contains("CFL"), "{error}");
    assert_eq!(desk.summary("a")["status"], "blew up");
    assert!(desk.column("a", "energy").iter().all(|energy| energy.is_finite()));
    let end = desk.column("a", "time").last().unwrap() + 0.01;
    desk.ok(&format!("run a/final.spdg --cfl 0.5 --end-time {end} --out b"));
    assert_eq!(desk.column("b", "time")[0], *desk.column("a", "time").last().unwrap());
}

#[test]
fn a_restart_into_its_own_folder_loses_nothing() {
    let desk = Desk::new();
    desk.ok("run shear-layer --cells 8 --end-time 1 --checkpoint --out a");
    let start = desk.read("a/final.spdg");
    desk.expect(3, "run a/final.spdg --cfl 30 --end-time 100 --out a");
    assert!(desk.read("a/earlier.spdg") == start);

    desk.ok("run a/earlier.spdg --end-time 2 --checkpoint --out a");
    desk.ok("run a/final.spdg --end-time 3 --out a");
    desk.ok("run a/final.spdg --out b");
    assert_eq!(desk.summary("b")["time"], 3.0);
    let history = desk.read("a/history.csv");
    desk.ok("run a/earlier.spdg --out a");
    assert!(desk.read("a/earlier.csv") == history && desk.column("a", "time").last() == Some(&2.0));
}

#[test]
fn a_restart_keeps_to_the_steps_that_are_recorded() {
    let desk = Desk::new();
    let steps = |first: u32, then: u32| {
        let flags = "--max-step 0.125 --checkpoint --out a";
        desk.ok(&format!("run taylor-green --degree 1 --cells 2 --end-time 0.5 --record-every {first} {flags}"));
        desk.ok(&format!("run a/final.spdg --end-time 1 --record-every {then} {flags}"));
        desk.column("a", "step")
    };
    assert_eq!(steps(3, 3), [0.0, 3.0, 6.0, 8.0]);
    assert_eq!(steps(1, 3), [0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0]);
    assert_eq!(steps(0, 0), [0.0, 4.0, 8.0]);
}

#[cfg(unix)]
#[test]
fn after_an_interrupt_a_restart_ends_as_the_uninterrupted_run_does() {
    let desk = Desk::new();
    let case = "run shear-layer --cells 8 --end-time";
    let child = desk.command(&format!("{case} 1e9 --out a")).stderr(std::process::Stdio::piped()).spawn().unwrap();
    // The folder is made once the handler is in place.
    for _ in (0..6000).take_while(|_| !desk.path("a").exists()) {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    std::thread::sleep(std::time::Duration::from_millis(50));
    // Tests that run as a background job pass on an ignored SIGINT. SIGTERM has the same handler.
    std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert!(crate::texts(1, child.wait_with_output().unwrap()).1.contains("final.spdg"));
    assert_eq!(desk.summary("a")["status"], "interrupted");

    let end = desk.column("a", "time").last().unwrap() + 1.0;
    desk.ok(&format!("run a/final.spdg --end-time {end} --checkpoint --out a"));
    desk.ok(&format!("{case} {end} --checkpoint --out b"));
    assert!(desk.read("a/final.spdg") == desk.read("b/final.spdg"));
    assert!(desk.read("a/history.csv") == desk.read("b/history.csv"));
}

#[test]
fn a_name_stays_text_in_every_format() {
    let desk = Desk::new();
    let name = "=1+1, <b> & \"ω\" --> ]]>";
    desk.write("case.toml", format!("name = '{name}'\n[initial]\nvorticity = [0, 0, \"sin(x)\"]"));
    desk.ok("run case.toml --cells 2 --end-time 0.1 --vtk --checkpoint --out a");
    desk.ok("run a/final.spdg --out b");
    assert_eq!(desk.summary("b")["name"], name);
    assert!(!String::from_utf8(desk.read("a/final.vtu")).unwrap().contains("<b>"));
}
