//! A command's outputs. None replaces an input or another output, and they appear together.

use std::{
    io::{self, BufReader, Write},
    path::{self, Path, PathBuf},
};

use anyhow::{Result, bail, ensure};
use maxcert_checker::command::{open_input, warn};
use maxcert_common::{Formula, Output, display_name};
use maxcert_pb::Reading;
use same_file::Handle;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether it is a pipe or a device, beside which no other file has a place.
pub fn is_stream(path: &Path) -> bool {
    is_standard_stream(path) || path.metadata().is_ok_and(|existing| !existing.is_file())
}

/// Whether `input` is the file at `path`, if only as standard input that comes from it.
fn is_read_as(input: &Path, path: &Path) -> bool {
    if !is_standard_stream(input) {
        return is_same_file(path, input);
    }
    let is_same = |stdin| Handle::from_path(path).is_ok_and(|file| file == stdin);
    !is_stream(path) && Handle::stdin().is_ok_and(is_same)
}

/// Also through links, and for files that do not exist yet.
fn is_same_file(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    match (one.metadata(), other.metadata()) {
        (Ok(first), Ok(second)) => {
            first.is_file()
                && second.is_file()
                && same_file::is_same_file(one, other).unwrap_or(false)
        }
        _ => place(one).is_some() && place(one) == place(other),
    }
}

/// The paths that a command reads and writes.
pub struct Files {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
    finished: Vec<Output>,
}

impl Files {
    /// The first input is the formula.
    pub fn reading(inputs: &[&Path]) -> Result<Self> {
        let piped = inputs.iter().filter(|path| is_standard_stream(path)).count();
        ensure!(piped <= 1, "only one input can come from standard input");
        let inputs = inputs.iter().map(PathBuf::from).collect();
        Ok(Self { inputs, outputs: Vec::new(), finished: Vec::new() })
    }

    /// Starts an output. Do it before the work, so that a bad path is reported at once.
    pub fn create(&mut self, path: &Path) -> Result<Output> {
        let name = path.display();
        let clashes = |other: &PathBuf| !is_standard_stream(other) && is_same_file(path, other);
        if is_standard_stream(path) {
            ensure!(!self.writes_standard_output(), "only one output can go to standard output");
        } else if self.inputs.iter().any(|input| is_read_as(input, path)) {
            bail!("{name} is an input and would be overwritten; choose another name");
        } else if self.outputs.iter().any(clashes) {
            bail!("{name} would be written twice; choose another name");
        }
        self.outputs.push(path.into());
        Ok(Output::create(path)?)
    }

    /// Takes an output that has all its contents, and keeps it for [`Files::commit`].
    pub fn finish(&mut self, mut output: Output) -> Result<()> {
        output.flush()?;
        self.finished.push(output);
        Ok(())
    }

    /// Gives the finished outputs their names. A run that fails before this replaces no file.
    pub fn commit(&mut self) -> Result<()> {
        Ok(Output::commit_all(self.finished.drain(..))?)
    }

    /// Drops the finished outputs, so that none gets its name.
    pub fn discard(&mut self) {
        self.finished.clear();
    }

    pub fn writes_standard_output(&self) -> bool {
        self.outputs.iter().any(|path| is_standard_stream(path))
    }

    /// Starts `PROOF.pbp`, and writes `PROOF.wcnf` beside it unless the input already serves.
    pub fn create_proof(&mut self, path: &Path, formula: &Formula) -> Result<ProofFile> {
        let output = self.create(path)?;
        // With no copy of the formula, the proof must fit the user's own.
        if is_stream(path) {
            return Ok(ProofFile { output, reading: Reading::AsWritten });
        }
        let mut beside = beside_proof(path, "wcnf");
        if is_read_as(&self.inputs[0], &beside) {
            if maxcert_pb::veripb_reads(formula, BufReader::new(open_input(&beside)?))? {
                if !Reading::Portable.keeps(formula) {
                    let name = display_name(&beside);
                    warn(&format!(
                        "CakePB reads {name} unlike VeriPB; give the proof another name to get a copy for both"
                    ));
                }
                return Ok(ProofFile { output, reading: Reading::AsWritten });
            }
            beside = beside_proof(path, "veripb.wcnf");
            _ = writeln!(io::stderr(), "c formula for VeriPB: {}", display_name(&beside));
        }
        let mut copy = self.create(&beside)?;
        Reading::Portable.write(formula, &mut copy)?;
        self.finish(copy)?;
        Ok(ProofFile { output, reading: Reading::Portable })
    }
}

/// A VeriPB proof's output, and which formula file it is to speak of.
pub struct ProofFile {
    pub output: Output,
    pub reading: Reading,
}

/// `PROOF.extension` for `PROOF.pbp`, which may have a compressor's ending too.
pub fn beside_proof(proof: &Path, extension: &str) -> PathBuf {
    let stem = proof.with_extension("");
    if stem.extension().is_some_and(|inner| inner == "pbp") { &stem } else { proof }
        .with_extension(extension)
}
