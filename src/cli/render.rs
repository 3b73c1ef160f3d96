//! `spdg render`

use super::settings::Overrides;
use super::terminal::{Bar, note, on_threads};
use crate::case::InputError;
use crate::export::source::Source;
use crate::flow::Watch;
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use crate::render::Look;
use crate::render::export::{Animation, DEFAULT_FRAMES, FRAMES, parse_size, write_png};
use crate::render::figure::shared_range;
use crate::render::offscreen::Offscreen;
use crate::sample::picture::parse_levels;
use crate::sample::{Plane, Quantity, Request};
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset's name, a case file or a checkpoint
    case: PathBuf,
    /// A .png of the end time, or a .gif up to it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// A slice, or isosurfaces in the box
    #[arg(long, default_value = "slice", value_parser = ["slice", "volume"])]
    view: String,
    /// vorticity, velocity or stream, alone or with -x, -y, -z or -magnitude; q-criterion; div-vorticity,
    /// div-velocity, div-stream, plain-div-vorticity, plain-div-velocity; error-vorticity, error-velocity
    #[arg(long, value_name = "NAME", default_value = "vorticity", value_parser = Quantity::parse)]
    field: Quantity,
    /// In pixels [default: 1200x1100, or 640x590 for a GIF]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// The axis across which a 3D flow is sliced
    #[arg(long, default_value = "z", value_parser = ["x", "y", "z"])]
    axis: String,
    /// Where the slice cuts that axis, from 0 to 1
    #[arg(long, default_value_t = Plane::default().position, allow_hyphen_values = true)]
    position: f64,
    /// The isosurface levels, as in 0.8,1.2,2 [default: automatic]
    #[arg(long, allow_hyphen_values = true)]
    levels: Option<String>,
    /// The frames of a GIF
    #[arg(long, default_value_t = DEFAULT_FRAMES, value_parser = clap::value_parser!(u32).range(FRAMES))]
    frames: u32,
    /// The colours of the picture
    #[arg(long, default_value = "dark", value_parser = ["dark", "light"])]
    theme: String,
    /// Leave out the stream-traces
    #[arg(long)]
    no_traces: bool,
    #[command(flatten)]
    overrides: Overrides,
}

impl Arguments {
    fn request(&self) -> Result<Request, InputError> {
        if !(0.0..=1.0).contains(&self.position) {
            return Err(InputError::new(format!("--position must be from 0 to 1, not {}", self.position)));
        }
        Ok(Request {
            quantity: self.field,
            plane: Plane { normal: "xyz".find(&self.axis).unwrap_or(2), position: self.position },
            volume: self.view == "volume",
            levels: parse_levels(self.levels.as_deref().unwrap_or(""))
                .map_err(|message| InputError::new(format!("--levels: {message}")))?,
            traces: !self.no_traces,
            ..Request::default()
        })
    }

    fn is_animation(&self) -> Result<bool, InputError> {
        let fail = |message: &str| Err(InputError::new(format!("--out {}: {message}", self.out.display())));
        if self.out.is_dir() || self.out.ancestors().skip(1).any(|path| path.exists() && !path.is_dir()) {
            return fail("a file cannot be written there");
        }
        match self.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("png") => Ok(false),
            Some("gif") => Ok(true),
            _ => fail("the name must end in .png or .gif"),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (source, request, is_animation) =
        (arguments.overrides.open(&arguments.case)?, arguments.request()?, arguments.is_animation()?);
    on_threads(source.case.settings.threads, || draw(arguments, &source, request, is_animation))
}

fn draw(arguments: &Arguments, source: &Source, request: Request, is_animation: bool) -> Result<()> {
    let (mut scene, notices) = Scene::start(std::slice::from_ref(source), &Watch::default())?;
    if let Err(reason) = scene.pictures(&request)?[0].slice {
        return Err(InputError::new(format!("--field: there is nothing to draw. {reason}")).into());
    }
    notices.iter().chain(&source.case.warnings()).for_each(|notice| note("notice", notice));
    if source.case.mesh().planar && request.plane.normal != 2 {
        note("notice", "a planar flow is always sliced across z; add --full-3d to use --axis");
    }
    let mut offscreen = Offscreen::new()?;
    arguments.out.parent().map_or(Ok(()), crate::export::atomic::create_folder)?;
    let (bar, look) = (Bar::new(), Look { dark: arguments.theme == "dark", ..Look::default() });
    let [start, end] = [scene.time(), source.case.settings.end_time.max(scene.time())];
    if is_animation {
        let timeline = Timeline::starting_at(scene.snapshot());
        drop(scene);
        let size = arguments.size.unwrap_or([640, 590]);
        let animation = Animation {
            timeline: &timeline,
            span: [start, end],
            frames: arguments.frames,
            request,
            look,
            automatic_range: true,
            size,
        };
        return animation.write_gif(&arguments.out, &mut offscreen, |done| bar.set(done, String::new)).map(drop);
    }
    while scene.time() < end {
        if let Some((_, blow_up)) = scene.step(end)?.pop() {
            return Err(crate::flow::FlowError::BlowUp(blow_up).into());
        }
        bar.set((scene.time() - start) / (end - start), || format!("t = {:.4}", scene.time()));
    }
    let pictures = scene.pictures(&request)?;
    let look = Look { range: shared_range(&pictures), ..look };
    write_png(&arguments.out, &mut offscreen, &pictures, &look, arguments.size.unwrap_or([1200, 1100]))
}
