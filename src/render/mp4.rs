//! Films as MP4, which the program ffmpeg encodes if it is installed.

use crate::export::atomic;
use crate::export::part::Part;
use anyhow::{Context, Result, bail};
use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// What to tell a user who has no ffmpeg.
pub const NEEDS_FFMPEG: &str = if crate::platform::IS_PAGE {
    "an MP4 needs the program ffmpeg, which a page cannot run; a GIF and numbered PNGs do not"
} else {
    "an MP4 needs the program ffmpeg, which is not installed or not on the PATH; a GIF and numbered PNGs do not"
};

/// Where the PATH has ffmpeg.
pub fn find_ffmpeg() -> Option<PathBuf> {
    let name = format!("ffmpeg{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| crate::platform::files::is_file(path))
}

/// A running ffmpeg, which is stopped if this is dropped.
pub struct Encoder {
    ffmpeg: Child,
    /// What it writes into. An MP4 is put in order at its end, which takes a file and not a pipe.
    film: Part,
    path: PathBuf,
}

impl Encoder {
    /// Both sides of `size` must be even.
    pub fn start(path: &Path, size: [u32; 2], frames_per_second: f64) -> Result<Self> {
        let mut command = Command::new(find_ffmpeg().context(NEEDS_FFMPEG)?);
        let film = Part::create(atomic::folder_of(path)).with_context(|| format!("cannot write {}", path.display()))?;
        command.args(["-loglevel", "error", "-f", "rawvideo", "-pixel_format", "rgb24"]);
        command.args(["-video_size", &format!("{}x{}", size[0], size[1])]);
        command.args(["-framerate", &frames_per_second.to_string(), "-i", "pipe:0"]);
        // The layout and the colours that slide programs and browsers take for granted.
        command.args(["-vf", "scale=out_color_matrix=bt709", "-pix_fmt", "yuv420p"]);
        command.args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"]);
        // ffmpeg takes H.264 if it was built with it, and else MPEG-4. Each heeds one of these two qualities.
        command.args(["-crf", "18", "-q:v", "2", "-movflags", "+faststart", "-f", "mp4", "-y"]);
        // Without the prefix, a colon in the path would name a protocol.
        let mut output = OsString::from("file:");
        output.push(&film.path);
        command.arg(output).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        #[cfg(windows)]
        {
            const CREATE_NO_WINDOW: u32 = 0x0800_0000;
            std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
        }
        Ok(Self { ffmpeg: command.spawn().context("cannot start ffmpeg")?, film, path: path.into() })
    }

    /// `pixels` are RGB from the top left.
    pub fn add_frame(&mut self, pixels: &[u8]) -> Result<()> {
        let sent = self.ffmpeg.stdin.as_mut().context("ffmpeg has ended")?.write_all(pixels);
        // If the pipe is broken, ffmpeg knows why.
        sent.or_else(|error| self.wait().and(Err(error).context("cannot send a frame to ffmpeg")))
    }

    pub fn finish(mut self) -> Result<()> {
        self.wait()?;
        atomic::write(&self.path, |writer| Ok(std::io::copy(&mut self.film.file, writer).map(drop)?))
    }

    fn wait(&mut self) -> Result<()> {
        drop(self.ffmpeg.stdin.take());
        let mut complaint = Vec::new();
        if let Some(mut errors) = self.ffmpeg.stderr.take() {
            errors.read_to_end(&mut complaint)?;
        }
        let status = self.ffmpeg.wait()?;
        if !status.success() {
            let complaint = String::from_utf8_lossy(&complaint);
            bail!("ffmpeg could not write {} ({status}): {}", self.path.display(), complaint.trim());
        }
        Ok(())
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        self.ffmpeg.kill().ok();
        self.ffmpeg.wait().ok();
    }
}
