//! `maxcert-check`: the checker as a program of its own.

use std::process::ExitCode;

use clap::Parser;
use maxcert_checker::command::{CheckArgs, exit_code};

/// Replay a MaxSAT certificate, and say what it proves
#[derive(Parser)]
#[command(name = "maxcert-check", version)]
struct Program {
    #[command(flatten)]
    args: CheckArgs,
}

fn main() -> ExitCode {
    exit_code(Program::parse().args.run())
}
