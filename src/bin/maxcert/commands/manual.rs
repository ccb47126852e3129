//! `maxcert completions`, `maxcert man` and `maxcert licences`

use std::{io::Write, path::Path};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use maxcert_common::Output;

use super::Program;

fn print(text: &[u8]) -> Result<u8> {
    let mut output = Output::create(Path::new("-"))?;
    output.write_all(text)?;
    output.commit()?;
    Ok(0)
}

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  source <(maxcert completions bash)")]
pub struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

impl CompletionsArgs {
    pub fn run(self) -> Result<u8> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Program::command(), "maxcert", &mut script);
        print(&script)
    }
}

/// Print the manual page of maxcert, or of one command
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  maxcert man build | man -l -")]
pub struct ManArgs {
    /// The command
    command: Option<String>,
}

impl ManArgs {
    pub fn run(self) -> Result<u8> {
        let mut program = Program::command();
        program.build();
        let command = match &self.command {
            None => &program,
            Some(name) => program
                .find_subcommand(name)
                .ok_or_else(|| anyhow::anyhow!("there is no command '{name}'"))?,
        };
        let mut page = Vec::new();
        Man::new(command.clone()).render(&mut page)?;
        print(&page)
    }
}

/// Print the licence of maxcert, and the notices of what is linked in
#[derive(clap::Args)]
#[command(
    alias = "licenses",
    after_help = "\
Example:
  maxcert licences > NOTICES.txt"
)]
pub struct LicencesArgs {}

impl LicencesArgs {
    pub fn run(self) -> Result<u8> {
        print(
            concat!(
                include_str!("../../../../LICENSE"),
                "\n",
                include_str!("../../../../THIRD-PARTY-NOTICES.txt")
            )
            .as_bytes(),
        )
    }
}
