#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    spdg::command_line()
}

#[cfg(target_family = "wasm")]
fn main() {
    spdg::start_in_browser();
}
