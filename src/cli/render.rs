//! `spdg render` draws a picture or a film, with no display.

use super::settings::Overrides;
use super::terminal::{Bar, note, on_threads};
use crate::case::comparisons::{self, RUN_NAMES};
use crate::case::definition::AXIS_NAMES;
use crate::case::expression::evaluate_number;
use crate::case::view::{OVERLAYS, Viewpoint};
use crate::case::{Case, InputError};
use crate::export::source::Source;
use crate::flow::{FlowError, Watch};
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use crate::render::Framing;
use crate::render::colour_map::ColourMap;
use crate::render::export::{Animation, parse_size, write_png};
use crate::render::film::{Format, Length, Numbering, parse_frames};
use crate::render::mp4::{NEEDS_FFMPEG, find_ffmpeg};
use crate::render::offscreen::Offscreen;
use crate::sample::picture::parse_levels;
use crate::sample::{Quantity, Sampler};
use anyhow::Result;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "What no flag says of the picture is taken from the case's [view].")]
pub struct Arguments {
    /// A preset's or a comparison's name, a case file or a checkpoint
    case: PathBuf,
    /// A .png of the end time, or a film up to it: a .gif, an .mp4, or numbered PNGs, as in frames/ or f%04d.png
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Add a run that differs in these settings, as in form=advective or "degree=2 cells=40"; at most twice
    #[arg(long, value_name = "KEY=VALUE")]
    compare: Vec<String>,
    /// A slice, or isosurfaces in the box
    #[arg(long, value_parser = ["slice", "volume"])]
    view: Option<String>,
    /// vorticity, velocity, stream, magnetic or current, alone or with -x, -y, -z or -magnitude; dye, pressure,
    /// potential-vorticity, q-criterion; div-, plain-div- or error- before a field's name
    #[arg(long, value_name = "NAME", value_parser = Quantity::parse)]
    field: Option<Quantity>,
    /// The values at the two ends of the colour bar; exponents, on a logarithmic one [default: automatic]
    #[arg(long, value_name = "MIN,MAX", value_parser = parse_range, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
    /// viridis, inferno, magma, plasma, cividis, turbo, grey, yellow-blue, ice-fire, sky-brick, blue-red,
    /// red-blue or purple-orange, with -r after it for the reverse
    #[arg(long, alias = "color-map", alias = "colormap", alias = "cmap", value_name = "NAME", value_parser = ColourMap::parse)]
    colour_map: Option<ColourMap>,
    /// In pixels [default: 1200x1100, or 640x590 for a GIF; wider for a comparison]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// The axis across which a 3D flow is sliced [default: where the field is strongest]
    #[arg(long, value_parser = AXIS_NAMES)]
    axis: Option<String>,
    /// Where the slice cuts that axis, from 0 to 1
    #[arg(long, allow_hyphen_values = true)]
    position: Option<f64>,
    /// The isosurface levels, as in 0.8,1.2,2 [default: automatic]
    #[arg(long, allow_hyphen_values = true)]
    levels: Option<String>,
    /// What is drawn over the field, with commas between; none, if the flag stands alone
    #[arg(long, value_name = "NAMES", value_parser = OVERLAYS.to_vec(), value_delimiter = ',', num_args = 0..=1)]
    overlays: Option<Vec<String>>,
    /// The frames of a film [default: 60 for a GIF, and otherwise 200]
    #[arg(long, value_parser = parse_frames)]
    frames: Option<u32>,
    /// The frames a second of a GIF or an MP4 [default: 16.7 for a GIF, 10 for one of several runs, 25 for an MP4]
    #[arg(long, alias = "frame-rate", value_name = "RATE", allow_hyphen_values = true)]
    fps: Option<String>,
    /// The colours of the picture
    #[arg(long, default_value = "dark", value_parser = ["dark", "light"])]
    theme: String,
    /// Leave out the streamlines and field lines
    #[arg(long)]
    no_traces: bool,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(Clone, Copy)]
struct Film {
    format: Format,
    length: Length,
}

fn parse_range(text: &str) -> Result<[f64; 2], String> {
    let ends: Vec<f64> = text.split(',').map(|end| evaluate_number("the range", end, &[])).collect::<Result<_, _>>()?;
    match ends[..] {
        [low, high] if low < high && (high - low).is_finite() => Ok([low, high]),
        _ => Err("the range must be two finite numbers that rise, as in -5,5".into()),
    }
}

impl Arguments {
    fn sources(&self) -> Result<Vec<Source>, InputError> {
        let mut sources = match comparisons::find(&self.case.to_string_lossy()) {
            Ok(comparison) => {
                let source = |mut case: Case| self.overrides.apply(&mut case).map(|()| case.into());
                comparison.cases().into_iter().map(source).collect::<Result<_, _>>()?
            }
            Err(_) => vec![self.overrides.open(&self.case)?],
        };
        for settings in &self.compare {
            let mut source = sources[0].clone();
            let fail = |message: String| InputError::new(format!("--compare {settings}: {message}"));
            for (key, value) in
                assignments(settings).ok_or_else(|| fail("write KEY=VALUE, as in form=advective".into()))?
            {
                source.case.set_setting(key, &value).map_err(fail)?;
            }
            sources.push(source);
        }
        Ok(sources)
    }

    fn framing(&self, source: &Source) -> Result<Framing, InputError> {
        if let Some(position) = self.position.filter(|position| !(0.0..=1.0).contains(position)) {
            return Err(InputError::new(format!("--position must be from 0 to 1, not {position}")));
        }
        let levels = self.levels.as_deref().map(parse_levels).transpose();
        let chosen = |names: &Vec<String>| {
            OVERLAYS.iter().copied().filter(|name| names.iter().any(|given| given == name)).collect()
        };
        let mut framing = Framing::of(&source.case).map_err(|error| error.in_file(&self.case))?;
        framing.apply(&Viewpoint {
            field: self.field.map(|quantity| quantity.name().as_str().into()),
            volume: self.view.as_ref().map(|view| view == "volume"),
            overlays: self.overlays.as_ref().map(chosen),
            axis: AXIS_NAMES.iter().position(|name| Some(*name) == self.axis.as_deref()),
            position: self.position,
            levels: levels.map_err(|message| InputError::new(format!("--levels: {message}")))?,
            range: self.range,
            colour_map: self.colour_map.map(|map| map.name().as_str().into()),
            ..Viewpoint::default()
        })?;
        framing.request.traces &= !self.no_traces;
        framing.request.field_lines &= !self.no_traces;
        framing.look.dark = self.theme == "dark";
        Ok(framing)
    }

    /// None for a single picture.
    fn film_format(&self) -> Result<Option<Format>, InputError> {
        let fail = |message: &str| Err(InputError::new(format!("--out {}: {message}", self.out.display())));
        let names_a_folder = self.out.to_string_lossy().ends_with(std::path::is_separator);
        let is_in_the_way = |path: &std::path::Path| path.exists() && !path.is_dir();
        let is_blocked =
            if names_a_folder { is_in_the_way(self.out.components().as_path()) } else { self.out.is_dir() };
        if is_blocked || self.out.ancestors().skip(1).any(is_in_the_way) {
            return fail("a file cannot be written there");
        }
        match self.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            _ if names_a_folder => Ok(Some(Format::Pngs)),
            Some("png") => Ok(Numbering::of_pattern(&self.out).map(|_| Format::Pngs)),
            Some("gif") => Ok(Some(Format::Gif)),
            Some("mp4") if find_ffmpeg().is_none() => fail(NEEDS_FFMPEG),
            Some("mp4") => Ok(Some(Format::Mp4)),
            _ => fail("the name must end in .mp4, .png or .gif, or in / for a folder of numbered PNGs"),
        }
    }

    fn film(&self, format: Format, runs: usize) -> Result<Film, InputError> {
        let rate = self.fps.as_deref().map_or(Ok(format.default_rate(runs)), |text| format.parse_rate(text));
        let length = Length {
            frames: self.frames.unwrap_or(format.default_frames()),
            frames_per_second: rate.map_err(|message| InputError::new(format!("--fps: {message}")))?,
        };
        Ok(Film { format, length })
    }

    fn size(&self, runs: usize, is_gif: bool) -> [u32; 2] {
        self.size.unwrap_or(match (runs as u32, is_gif) {
            (1, false) => [1200, 1100],
            (1, true) => [640, 590],
            (runs, false) => [840 * runs, 860],
            (runs, true) => [440 * runs, 450],
        })
    }
}

/// The keys and values of "degree=2 cells=8,4" or "degree=2,cells=8,4".
fn assignments(text: &str) -> Option<Vec<(&str, String)>> {
    let mut assignments: Vec<(&str, String)> = Vec::new();
    for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
        match word.split_once('=') {
            Some((key, value)) => assignments.push((key, value.into())),
            None => assignments.last_mut()?.1.extend([",", word]),
        }
    }
    Some(assignments)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let sources = arguments.sources()?;
    let framing = arguments.framing(&sources[0])?;
    let film = arguments.film_format()?.map(|format| arguments.film(format, sources.len())).transpose()?;
    on_threads(sources[0].case.settings.threads, || {
        let scene = start(&sources, &framing)?;
        // The program ends without taking the driver down.
        let mut offscreen = ManuallyDrop::new(Offscreen::new()?);
        arguments.out.parent().map_or(Ok(()), crate::export::atomic::create_folder)?;
        report(&match film {
            Some(film) => animate(arguments, film, scene, framing, &mut offscreen)?,
            None => draw_end(arguments, scene, framing, &mut offscreen)?,
        })
    })
}

fn start(sources: &[Source], framing: &Framing) -> Result<Scene> {
    let (mut scene, notices) = Scene::start(sources, &Watch::default())?;
    let run = &mut scene.runs[0];
    let first = Sampler::new(&run.case).picture(&run.case, &mut run.simulation, &framing.request)?;
    if let Err(reason) = &first.slice {
        return Err(InputError::new(format!("--field: there is nothing to draw. {reason}")).into());
    }
    notices.iter().chain(&run.case.warnings()).for_each(|notice| note("notice", notice));
    if framing.request.plane.normal.is_some_and(|normal| normal != first.plane.normal) {
        let across = AXIS_NAMES[first.plane.normal];
        note("notice", &format!("this planar flow is always sliced across {across}; add --full-3d to use --axis"));
    }
    if !scene.end_time().is_finite() {
        return Err(InputError::new("this flow runs for ever: give --end-time").into());
    }
    Ok(scene)
}

fn animate(
    arguments: &Arguments,
    film: Film,
    scene: Scene,
    framing: Framing,
    offscreen: &mut Offscreen,
) -> Result<Scene> {
    let animation = Animation {
        timeline: &Timeline::starting_at(scene.snapshot()),
        span: [scene.time(), scene.end_time().max(scene.time())],
        length: film.length,
        automatic_range: framing.fixed_range.is_none(),
        look: framing.look_of(&[]),
        request: framing.request,
        size: arguments.size(scene.runs.len(), film.format == Format::Gif),
    };
    drop(scene);
    if film.format == Format::Pngs {
        Numbering::of(&arguments.out).leftovers(film.length.frames).iter().for_each(|notice| note("notice", notice));
    }
    let bar = Bar::new();
    animation.write(film.format, &arguments.out, offscreen, |done| bar.set(done, String::new))
}

fn draw_end(arguments: &Arguments, mut scene: Scene, framing: Framing, offscreen: &mut Offscreen) -> Result<Scene> {
    let bar = Bar::new();
    let start = scene.time();
    let end = scene.end_time();
    while scene.time() < end && !scene.has_blown_up() {
        scene.step(end)?;
        bar.set((scene.time() - start) / (end - start), || format!("t = {:.4}", scene.time()));
    }
    let pictures = scene.pictures(&framing.request)?;
    write_png(
        &arguments.out,
        offscreen,
        &pictures,
        &framing.look_of(&pictures),
        arguments.size(pictures.len(), false),
    )?;
    Ok(scene)
}

/// The picture shows a run that blew up on its last state. That is an error only if no run reached the end.
fn report(scene: &Scene) -> Result<()> {
    scene.notices().iter().for_each(|notice| note("notice", notice));
    let mut blow_ups =
        RUN_NAMES.iter().zip(&scene.runs).filter_map(|(name, run)| Some((name, run.blow_up.as_deref()?)));
    let fatal = scene.has_blown_up().then(|| blow_ups.next()).flatten();
    blow_ups.for_each(|(name, blow_up)| note("notice", &format!("run {name}: {blow_up}")));
    fatal.map_or(Ok(()), |(_, blow_up)| Err(FlowError::BlowUp(blow_up.clone().into()).into()))
}
