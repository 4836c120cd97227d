//! The `tswap-enc` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
