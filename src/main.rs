//! The `maxcert` command: arguments and printing. The work is done in the other crates.

mod commands;
mod files;
mod limits;
mod report;

use std::process::ExitCode;

use clap::Parser;
use maxcert_checker::command::exit_code;

fn main() -> ExitCode {
    exit_code(commands::Program::parse().run())
}
