//! What a file can be opened or written for.

use eframe::egui::Key;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Reference,
    SaveCase,
    Checkpoint,
    History,
    Arrays,
    Vtu,
    Png,
    Gif,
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
            Self::Arrays => "-arrays",
            Self::Vtu => ".vtu",
            Self::Png => ".png",
            Self::Gif => ".gif",
            Self::PlotPicture => "-plot.png",
            Self::PlotTable => "-plot.csv",
        })
    }

    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Open => ("Open…", "Open a case file, a checkpoint or a lesson. You can also drop it on the window."),
            Self::SaveCase => ("Save the case…", "Write the box, the initial field and the present settings as a case file."),
            Self::Reference => ("Load a reference curve…", "Lay columns of a CSV or whitespace-separated table over the plots."),
            Self::Png => ("Export a picture…", "Write the figure as a PNG of any size."),
            Self::Gif => ("Export an animation…", "Replay the timeline into a GIF, at even steps of simulated time."),
            Self::PlotPicture => ("Save the plot as a picture…", "Write it as a PNG of any size."),
            Self::PlotTable => ("Save the plot as CSV…", "Write the points of the curves that it shows."),
            Self::History => ("Export the history…", "Write the plotted rows as CSV."),
            Self::Arrays => ("Export NumPy arrays…", "Write the fields, at the nodes and on a uniform grid, into a folder."),
            Self::Vtu => ("Export for ParaView…", "Write the fields as VTU, with the jumps between cells."),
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
