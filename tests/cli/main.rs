//! The `spdg` program, as a script sees it.

mod buoyancy;
mod commands;
mod fixtures;
mod flows;
mod inputs;
mod outputs;
#[cfg(feature = "gui")]
mod pictures;
mod restarts;
mod run;
mod solids;
mod spectral;
mod survival;
mod sweep;

use std::path::PathBuf;
use std::process::{Command, Output};

/// An empty folder, with no display, in which to run `spdg`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spdg"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Standard output and standard error of a command that must end with `status`.
    fn expect(&self, status: i32, arguments: &str) -> (String, String) {
        texts(status, self.command(arguments).output().unwrap())
    }

    fn ok(&self, arguments: &str) -> String {
        self.expect(0, arguments).0
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn summary(&self, folder: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// A column of the history in `folder`.
    fn column(&self, folder: &str, name: &str) -> Vec<f64> {
        self.table(&format!("{folder}/history.csv"), name)
    }

    fn table(&self, file: &str, column: &str) -> Vec<f64> {
        let mut table = csv::Reader::from_path(self.path(file)).unwrap();
        let index = table.headers().unwrap().iter().position(|header| header == column).unwrap();
        table.records().map(|row| row.unwrap()[index].parse().unwrap()).collect()
    }

    fn array(&self, name: &str) -> ndarray::Array4<f64> {
        ndarray_npy::read_npy(self.path(name)).unwrap()
    }
}

fn texts(status: i32, output: Output) -> (String, String) {
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{error}");
    (out, error)
}
