fn main() -> std::process::ExitCode {
    spdg::command_line()
}
