//! Opens a command's outputs, so that none replaces an input or another output.

use std::{
    fs::File,
    io::{BufReader, Write},
    path::{self, Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use maxcert_common::{Formula, Output, wcnf};

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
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
}

impl Files {
    /// The first input is the formula.
    pub fn reading(inputs: &[&Path]) -> Result<Self> {
        let piped = inputs.iter().filter(|path| is_standard_stream(path)).count();
        ensure!(piped <= 1, "only one input can come from standard input");
        Ok(Self { inputs: inputs.iter().map(PathBuf::from).collect(), outputs: Vec::new() })
    }

    /// Starts an output. Do it before the work, so that a bad path is reported at once.
    pub fn create(&mut self, path: &Path) -> Result<Output> {
        let name = path.display();
        let clashes = |other: &PathBuf| !is_standard_stream(other) && is_same_file(path, other);
        if is_standard_stream(path) {
            ensure!(!self.writes_standard_output(), "only one output can go to standard output");
        } else if self.inputs.iter().any(clashes) {
            bail!("{name} is an input and would be overwritten; choose another name");
        } else if self.outputs.iter().any(clashes) {
            bail!("{name} would be written twice; choose another name");
        }
        self.outputs.push(path.into());
        Ok(Output::create(path)?)
    }

    pub fn writes_standard_output(&self) -> bool {
        self.outputs.iter().any(|path| is_standard_stream(path))
    }

    /// Starts `PROOF.pbp`, and writes `PROOF.wcnf` beside it unless the input already serves.
    pub fn create_proof(&mut self, path: &Path, formula: &Formula) -> Result<ProofFiles> {
        let proof = self.create(path)?;
        if is_standard_stream(path) || path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Ok(ProofFiles { proof, formula: None });
        }
        let beside = beside_proof(path, "wcnf");
        if is_same_file(&beside, &self.inputs[0]) {
            let input =
                File::open(&beside).with_context(|| format!("cannot read {}", beside.display()))?;
            ensure!(
                maxcert_pb::veripb_reads(formula, BufReader::new(input))?,
                "{} is the input, and VeriPB cannot read it as it stands; give the proof another name",
                beside.display(),
            );
            return Ok(ProofFiles { proof, formula: None });
        }
        let mut output = self.create(&beside)?;
        wcnf::write(formula, &mut output)?;
        Ok(ProofFiles { proof, formula: Some(output) })
    }
}

/// `PROOF.extension` for `PROOF.pbp`, which may have a compressor's ending too.
pub fn beside_proof(proof: &Path, extension: &str) -> PathBuf {
    let stem = proof.with_extension("");
    if stem.extension().is_some_and(|inner| inner == "pbp") { &stem } else { proof }
        .with_extension(extension)
}

/// A VeriPB proof and its formula, which appear together.
pub struct ProofFiles {
    pub proof: Output,
    formula: Option<Output>,
}

impl ProofFiles {
    pub fn commit(mut self) -> Result<()> {
        self.proof.flush()?;
        self.formula.map(Output::commit).transpose()?;
        Ok(self.proof.commit()?)
    }
}
