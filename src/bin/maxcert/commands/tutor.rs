//! `maxcert tutor`

use std::{
    io::{self, BufRead, IsTerminal, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use maxcert_checker::command::open_input;
use maxcert_common::display_name;
use maxcert_teach::{Reply, Tutor};
use rustyline::{DefaultEditor, error::ReadlineError};

use super::explain::read_clauses;
use crate::{
    files::{Files, is_standard_stream},
    report::STDOUT_FAILED,
};

const PROMPT: &str = "> ";

/// Prove an optimum by hand, with hints; commands come from a prompt or a pipe
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maxcert tutor data/read-once.wcnf
  printf 'msres 1 2\\nsolve\\nsave mine.cert\\n' | maxcert tutor data/read-once.wcnf")]
pub struct TutorArgs {
    /// The formula, as WCNF or in the blackboard form
    formula: PathBuf,
    /// A classic certificate to go on from
    #[arg(value_name = "CERT")]
    certificate: Option<PathBuf>,
}

fn print(text: &str) -> Result<()> {
    io::stdout().write_all(text.as_bytes()).context(STDOUT_FAILED)
}

fn read_typed(editor: &mut DefaultEditor) -> Result<Option<String>> {
    match editor.readline(PROMPT) {
        Ok(line) => {
            editor.add_history_entry(&line)?;
            Ok(Some(line))
        }
        // As in a shell, Ctrl-C drops the line and not the work.
        Err(ReadlineError::Interrupted) => {
            print("Type `quit` to leave.\n").map(|()| Some(String::new()))
        }
        Err(ReadlineError::Eof) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Echoes the line, so that the output reads like a dialogue.
fn read_piped() -> Result<Option<String>> {
    let mut bytes = Vec::new();
    if io::stdin().lock().read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    let line = String::from_utf8_lossy(&bytes).trim().to_owned();
    print(&format!("{PROMPT}{}\n", line.replace(char::is_control, " ")))?;
    Ok(Some(line))
}

fn load(tutor: &mut Tutor, path: &Path) -> Result<String> {
    ensure!(
        !is_standard_stream(path),
        "the commands come from standard input, so the certificate must be a file"
    );
    tutor.load(open_input(path)?).with_context(|| display_name(path))
}

impl TutorArgs {
    pub fn run(self) -> Result<u8> {
        ensure!(
            !is_standard_stream(&self.formula),
            "the commands come from standard input, so the formula must be a file"
        );
        let formula = read_clauses(&self.formula)?;
        let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).transpose()?;
        if editor.is_some() {
            // Between prompts, as while a hint is sought, Ctrl-C would end the lesson unsaved.
            signal_hook::flag::register(signal_hook::consts::SIGINT, std::sync::Arc::default())?;
        }
        let mut tutor = Tutor::annotated(formula.as_ref(), formula.annotations());
        print(&tutor.greeting())?;
        if let Some(path) = &self.certificate {
            print(&load(&mut tutor, path)?)?;
        }
        while let Some(line) = (editor.as_mut().map_or_else(read_piped, read_typed))
            .context("cannot read a command")?
        {
            let (said, failure) = match tutor.respond(&line) {
                Reply::Done(text) | Reply::Refused(text) => (Ok(text), ""),
                Reply::Save { path, certificate, verdict, has_added_clauses, .. } => {
                    let mut said = format!("Saved. `maxcert check` says: {verdict}\n");
                    if has_added_clauses || formula.is_converted() {
                        said += "It needs the formula that `wcnf FILE` writes.\n";
                    }
                    (self.save(Path::new(&path), &certificate).map(|()| said), "Not saved")
                }
                Reply::SaveFormula { path, wcnf, .. } => {
                    (self.save(Path::new(&path), &wcnf).map(|()| "Saved.\n".into()), "Not saved")
                }
                Reply::Load { path, .. } => (load(&mut tutor, Path::new(&path)), "Not loaded"),
                _ => break,
            };
            match said {
                // A student can try another name, but a script must not go on.
                Err(error) if editor.is_some() => print(&format!("{failure}: {error:#}\n"))?,
                said => print(&said?)?,
            }
        }
        Ok(0)
    }

    fn save(&self, path: &Path, text: &str) -> Result<()> {
        let mut output = Files::reading(&[&self.formula])?.create(path)?;
        output.write_all(text.as_bytes())?;
        Ok(output.commit()?)
    }
}
