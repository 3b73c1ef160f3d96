use crate::Desk;
use std::io::Cursor;

#[test]
fn render_draws_a_png_of_the_given_size() {
    let desk = Desk::new();
    for arguments in ["taylor-green", "abc --view volume --cells 4 --field velocity"] {
        desk.ok(&format!("render {arguments} --end-time 0.1 --size 413x301 --out a.png"));
        let mut reader = png::Decoder::new(Cursor::new(desk.read("a.png"))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (413, 301));
        let colours: std::collections::HashSet<_> = pixels.chunks(frame.color_type.samples()).collect();
        assert!(colours.len() > 500, "{arguments}");
    }
}

#[test]
fn a_gif_has_one_palette_and_a_smooth_colour_bar_that_stays() {
    let desk = Desk::new();
    desk.ok("render shear-layer --cells 8 --end-time 6 --frames 3 --size 456x420 --out a.gif");
    let decoder = gif::DecodeOptions::new().read_info(Cursor::new(desk.read("a.gif"))).unwrap();
    let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).collect();
    let column = |frame: &gif::Frame, x: usize| frame.buffer.iter().skip(x).step_by(456).copied().collect::<Vec<_>>();
    let shades = |x: &usize| column(&frames[0], *x).into_iter().collect::<std::collections::HashSet<_>>().len();
    let bar = (395..456).max_by_key(shades).unwrap();
    assert!(shades(&bar) > 150, "{}", shades(&bar));
    assert!(frames.iter().all(|frame| frame.palette.is_none() && column(frame, bar) == column(&frames[0], bar)));
}

#[test]
fn render_draws_a_gif_whose_frames_differ() {
    let desk = Desk::new();
    desk.ok("render shear-layer --cells 8 --end-time 6 --frames 4 --size 200x180 --out a.gif");
    let decoder = gif::DecodeOptions::new().read_info(Cursor::new(desk.read("a.gif"))).unwrap();
    let frames: Vec<_> = decoder.into_iter().map(|frame| frame.unwrap().buffer).collect();
    assert_eq!(frames.len(), 4);
    assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn render_refuses_what_it_cannot_draw() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("--out a.jpg", ".png or .gif"),
        ("--out a.png --size 99999x10", "8192"),
        ("--out a.png --field vortcity", "\"vorticity\""),
        ("--out a.png --field error-velocity", "exact"),
    ] {
        let (_, error) = desk.expect(2, &format!("render shear-layer {arguments}"));
        assert!(error.contains(cause) && !desk.path("a.png").exists(), "{error}");
    }
}

/// Software Vulkan once kept a compiled shader for every frame.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_frames_drawn() {
    let desk = Desk::new();
    let peak_kib = |frames: &str| {
        let arguments = ["render", "taylor-green", "--cells", "2", "--size", "64x64", "--frames", frames, "--out"];
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_spdg"));
        let (mut child, mut peak) = (command.args(arguments).arg(desk.path("a.gif")).spawn().unwrap(), 0);
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let used = status
                .lines()
                .find_map(|line| line.strip_prefix("RssAnon:")?.trim_end_matches("kB").trim().parse().ok());
            peak = used.unwrap_or(0).max(peak);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        assert!(child.wait().unwrap().success());
        peak
    };
    let (few, many): (u64, u64) = (peak_kib("10"), peak_kib("110"));
    assert!(few > 0 && many < few + 20_000, "{few} KiB for 10 frames, {many} KiB for 110");
}
