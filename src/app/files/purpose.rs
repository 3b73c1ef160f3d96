//! What a file can be opened or written for.

use crate::platform::IS_PAGE;
use crate::render::film::Format;
use eframe::egui::Key;
use std::path::PathBuf;

pub const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "dat"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Reference,
    SaveCase,
    Checkpoint,
    History,
    Probes,
    Arrays,
    Vtu,
    Spectrum,
    Snapshots,
    Png,
    Gif,
    Mp4,
    /// A film as numbered PNGs.
    Frames,
    PlotDrawing,
    PlotPicture,
    PlotTable,
}

impl Purpose {
    /// How the suggested name of a file to write ends; none for a file to read.
    pub fn ending(self) -> Option<&'static str> {
        Some(match self {
            Self::Open | Self::Reference => return None,
            Self::SaveCase => ".toml",
            Self::Checkpoint => ".spdg",
            Self::History => ".csv",
            Self::Probes => "-probes.csv",
            Self::Arrays => "-arrays",
            Self::Vtu => ".vtu",
            Self::Spectrum => "-spectrum.csv",
            Self::Snapshots => "-snapshots",
            Self::Png => ".png",
            Self::Gif => ".gif",
            Self::Mp4 => ".mp4",
            Self::Frames => "-frames",
            Self::PlotDrawing => "-plot.svg",
            Self::PlotPicture => "-plot.png",
            Self::PlotTable => "-plot.csv",
        })
    }

    /// Whether it writes only the chosen run of a comparison.
    pub fn is_of_one_run(self) -> bool {
        matches!(self, Self::Checkpoint | Self::History | Self::Arrays | Self::Vtu | Self::Spectrum | Self::Snapshots)
    }

    /// The kind of film that it writes, if any.
    pub fn film(self) -> Option<Format> {
        match self {
            Self::Gif => Some(Format::Gif),
            Self::Mp4 => Some(Format::Mp4),
            Self::Frames => Some(Format::Pngs),
            _ => None,
        }
    }

    pub fn is_folder(self) -> bool {
        matches!(self, Self::Arrays | Self::Snapshots | Self::Frames)
    }

    /// The kinds of file that the system's dialog shows, each with its extensions.
    #[cfg(not(target_family = "wasm"))]
    pub fn filters(self) -> Vec<(&'static str, &'static [&'static str])> {
        let usual: (&str, &[&str]) = match self {
            Self::Arrays | Self::Snapshots | Self::Frames => return Vec::new(),
            Self::Open => {
                ("Cases, checkpoints, lessons and fields", &["toml", "spdg", "npy", "npz", "mat", "csv", "png"])
            }
            Self::Reference => ("Tables", TABLE_EXTENSIONS),
            Self::SaveCase => ("Case files", &["toml"]),
            Self::Checkpoint => ("Checkpoints", &["spdg"]),
            Self::History | Self::Probes | Self::Spectrum | Self::PlotTable => ("CSV tables", &["csv"]),
            Self::Vtu => ("VTK grids", &["vtu"]),
            Self::PlotDrawing => ("SVG drawings", &["svg"]),
            Self::Png | Self::PlotPicture => ("PNG pictures", &["png"]),
            Self::Gif => ("GIF animations", &["gif"]),
            Self::Mp4 => ("MP4 films", &["mp4"]),
        };
        // macOS merges the filters into one, and knows no wildcard.
        let takes_any_file = self.ending().is_none() && !cfg!(target_os = "macos");
        [usual].into_iter().chain(takes_any_file.then_some(("All files", &["*"][..]))).collect()
    }

    /// Gives a file to write its extension if it has none, which not every system's dialog does.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        match self.ending().and_then(|ending| ending.split_once('.')) {
            Some((_, extension)) if path.extension().is_none() && !path.is_dir() => path.with_extension(extension),
            _ => path,
        }
    }

    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Open if IS_PAGE => ("Open…", "Open a case file, a checkpoint, a lesson or a field. Pick or drop a case together with the files that it names."),
            Self::Open => ("Open…", "Open a case file, a checkpoint, a lesson, a field as .npy, .npz, .mat or CSV, or a dye as PNG. Except on Wayland, you can also drop it on the window."),
            Self::SaveCase => ("Save the case…", "Write the box, the initial fields, the present settings of every run, the view and the probes as a case file."),
            Self::Reference => ("Load a reference curve…", "Lay columns of a CSV or whitespace-separated table over the plots."),
            Self::Png => ("Export a picture…", "Write the figure as a PNG of any size."),
            Self::Gif | Self::Frames if IS_PAGE => ("Export an animation…", "Replay the timeline into a GIF or numbered PNGs, at even steps of simulated time."),
            Self::Gif | Self::Mp4 | Self::Frames => ("Export an animation…", "Replay the timeline into a GIF, an MP4 or numbered PNGs, at even steps of simulated time."),
            Self::PlotDrawing => ("Save the plot as SVG…", "Write it as a drawing, which stays sharp at any size on a slide."),
            Self::PlotPicture => ("Save the plot as a picture…", "Write it as a PNG of any size."),
            Self::PlotTable => ("Save the plot as CSV…", "Write the points of the curves that it shows."),
            Self::History => ("Export the history…", "Write the plotted rows as CSV."),
            Self::Probes => ("Export the probes…", "Write all that the pinned points have read as CSV."),
            Self::Arrays => ("Export NumPy arrays…", "Write the fields and the pressure, at the nodes and on a uniform grid, into a folder."),
            Self::Vtu => ("Export for ParaView…", "Write the fields and the pressure as VTU, with the jumps between cells."),
            Self::Spectrum => ("Export the spectrum…", "Write the energy by shells of wavenumber as CSV."),
            Self::Snapshots => ("Export snapshots…", "Replay the timeline into numbered files, at even steps of simulated time."),
            Self::Checkpoint => ("Save a checkpoint…", "Write the present state, from which a run continues exactly."),
        }
    }

    /// With Ctrl or Cmd.
    pub fn key(self) -> Option<Key> {
        match self {
            Self::Open => Some(Key::O),
            Self::SaveCase => Some(Key::S),
            _ => None,
        }
    }
}
