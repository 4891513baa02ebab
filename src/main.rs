//! The `prepack` command.

fn main() -> std::process::ExitCode {
    prepack::Program::new().run()
}
