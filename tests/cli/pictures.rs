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

const SHORT_FILM: &str = "render shear-layer --cells 4 --end-time 2 --frames 6 --size 201x180";

#[test]
fn a_gif_keeps_a_frame_rate_that_is_no_whole_number_of_hundredths() {
    let desk = Desk::new();
    let delays = |flags: &str| -> Vec<u16> {
        desk.ok(&format!("{SHORT_FILM} {flags} --out a.gif"));
        let decoder = gif::DecodeOptions::new().read_info(Cursor::new(desk.read("a.gif"))).unwrap();
        decoder.into_iter().map(|frame| frame.unwrap().delay).collect()
    };
    assert_eq!(delays(""), [6; 6]);
    assert_eq!(delays("--fps 30"), [3, 4, 3, 3, 4, 3]);
}

#[test]
fn numbered_pngs_go_into_a_folder_or_follow_a_pattern() {
    let desk = Desk::new();
    desk.ok(&format!("{SHORT_FILM} --out a/"));
    assert_eq!(std::fs::read_dir(desk.path("a")).unwrap().count(), 6);
    assert!(desk.read("a/frame_0000.png") != desk.read("a/frame_0005.png"));
    desk.write("f06.png", "an earlier film's");
    let (_, notes) = desk.expect(0, &format!("{SHORT_FILM} --out f%02d.png"));
    assert!(desk.read("f05.png") == desk.read("a/frame_0005.png") && notes.contains("f06.png"), "{notes}");
}

#[test]
fn an_mp4_has_its_frames_and_its_rate_or_says_that_ffmpeg_is_missing() {
    let desk = Desk::new();
    let film = format!("{SHORT_FILM} --fps 12 --out a.mp4");
    let (_, error) = crate::texts(2, desk.command(&film).env("PATH", desk.path("")).output().unwrap());
    assert!(error.contains("ffmpeg") && !desk.path("a.mp4").exists(), "{error}");

    let mut probe = std::process::Command::new("ffprobe");
    probe.args(["-v", "error", "-of", "csv=p=0", "-show_entries", "stream=width,height,r_frame_rate,nb_frames"]);
    if probe.arg(desk.path("a.mp4")).output().is_ok() {
        desk.ok(&film);
        assert_eq!(crate::texts(0, probe.output().unwrap()).0.trim(), "200,180,12/1,6");
        assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
    }
}

#[test]
fn render_refuses_what_it_cannot_draw() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("--out a.jpg", ".png or .gif"),
        ("--out a.png --size 99999x10", "8192"),
        ("--out a.png --field vortcity", "\"vorticity\""),
        ("--out a.gif --fps 60", "to 50"),
        ("--out a.png --range 2,1", "rise"),
        ("--out a.png --colour-map virids", "\"viridis\""),
        ("--out a.png --compare cfl", "KEY=VALUE"),
        ("--out a.png --compare cfl=1 --compare cfl=2 --compare cfl=3", "3 runs"),
        ("--out a.png --field error-velocity", "exact"),
    ] {
        let (_, error) = desk.expect(2, &format!("render shear-layer {arguments}"));
        assert!(error.contains(cause) && !desk.path("a.png").exists(), "{error}");
    }
}

/// Software Vulkan keeps a compiled copy for every draw of a shader that branches on its uniforms.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_frames_drawn() {
    let desk = Desk::new();
    let peak_kib = |frames: &str| {
        let arguments = ["render", "taylor-green", "--cells", "2", "--size", "64x64", "--frames", frames, "--out"];
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_spdg"));
        let mut child = command.args(arguments).arg(desk.path("a.gif")).spawn().unwrap();
        let mut peak = 0;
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

fn pixels(desk: &Desk, arguments: &str) -> Vec<[u8; 3]> {
    desk.ok(&format!("render {arguments} --size 400x200 --out a.png"));
    let mut reader = png::Decoder::new(Cursor::new(desk.read("a.png"))).read_info().unwrap();
    let mut pixels = vec![[0; 3]; 400 * 200];
    reader.next_frame(pixels.as_flattened_mut()).unwrap();
    pixels
}

#[test]
fn a_range_and_a_colour_map_come_from_flags_or_from_the_view() {
    let desk = Desk::new();
    let case = "[initial]\nvelocity = [3, 0]\n[settings]\ncells = 2\nend_time = 0\n";
    let view = "[view]\nfield = 'speed'\nrange = [0, 5]\ncolour_map = 'grey'\noverlays = []\n";
    std::fs::write(desk.path("plain.toml"), case.replace("[3, 0]", "['3*sin(y)', 0]")).unwrap();
    std::fs::write(desk.path("viewed.toml"), case.replace("[3, 0]", "['3*sin(y)', 0]") + view).unwrap();
    let flagged = pixels(&desk, "plain.toml --field speed --range 0,5 --colour-map gray --no-traces");
    assert!(flagged == pixels(&desk, "viewed.toml"));
    // Down the middle of the field, the brightest grey is that of 3 out of 5.
    let [red, green, blue] = (40..160).map(|row| flagged[400 * row + 190]).max().unwrap();
    assert!(red == green && green == blue && red.abs_diff(153) <= 3, "{red}");
}

#[test]
fn a_comparison_is_drawn_to_its_end_though_one_run_blows_up() {
    let desk = Desk::new();
    let flow = "shear-layer --cells 6 --end-time 12 --viscosity 0";
    let compared = format!("{flow} --compare time_order=1,stabilisation=0");
    let is_alarm = |pixel: &&[u8; 3]| **pixel == [0xff, 0x85, 0x77];
    assert_eq!(pixels(&desk, flow).iter().filter(is_alarm).count(), 0);
    assert!(pixels(&desk, &compared).iter().filter(is_alarm).count() > 100);
    let (_, notes) = desk.expect(0, &format!("render {compared} --frames 3 --size 400x200 --out a.gif"));
    assert!(notes.contains("run 2: the flow blew up") && desk.path("a.gif").exists(), "{notes}");
    desk.expect(3, &format!("render {flow} --time-order 1 --stabilisation 0 --size 99x99 --out b.png"));
}
