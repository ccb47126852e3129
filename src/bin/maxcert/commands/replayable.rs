//! `--check`: keeps a copy of what is written, which may go down a pipe, and replays it.

use std::{
    fs::File,
    io::{self, BufWriter, Seek, Write},
};

use anyhow::{Context, Result, ensure};
use maxcert_checker::{Replay, Verdict};
use maxcert_common::{Formula, Output};

use crate::files::Files;

/// The checker's default limit guards against a stranger's certificate, and not against one just built.
pub const OWN_MEMORY_LIMIT: Option<u64> = Some(u64::MAX);

/// A certificate's output, and a temporary copy if it is to be read again.
pub struct Replayable {
    output: Option<Output>,
    copy: Option<BufWriter<File>>,
}

impl Replayable {
    pub fn new(output: Option<Output>, keeps_copy: bool) -> Result<Self> {
        let copy = keeps_copy.then(tempfile::tempfile).transpose().map_err(copy_failed)?;
        Ok(Self { output, copy: copy.map(BufWriter::new) })
    }

    /// Hands the output to `files`, and returns the copy.
    pub fn finish(self, files: &mut Files) -> Result<Option<File>> {
        let copy = self.copy.map(BufWriter::into_inner).transpose();
        let copy = copy.map_err(|error| copy_failed(error.into_error()))?;
        self.output.map(|output| files.finish(output)).transpose()?;
        Ok(copy)
    }
}

fn copy_failed(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    io::Error::other(format!(
        "cannot keep a copy of the certificate in {}: {error}",
        folder.display()
    ))
}

impl Write for Replayable {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(output) = &mut self.output {
            output.write_all(bytes)?;
        }
        if let Some(copy) = &mut self.copy {
            copy.write_all(bytes).map_err(copy_failed)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.as_mut().map_or(Ok(()), Write::flush)
    }
}

pub fn expect(verdict: Verdict, expected: Verdict) -> Result<()> {
    ensure!(verdict == expected, "the certificate gets `{verdict}`, not `{expected}`");
    Ok(())
}

/// Replays the certificate if there is one, and prints the verdict as a comment. Returns the
/// command's exit code: `code`, or 1 for a rejection.
pub fn confirm(copy: Option<(&Formula, &File)>, expected: Verdict, code: u8) -> Result<u8> {
    let Some((formula, mut certificate)) = copy else { return Ok(code) };
    certificate.rewind()?;
    let replay = Replay::new(formula, certificate);
    match replay.and_then(|replay| replay.with_memory_limit(OWN_MEMORY_LIMIT).finish()) {
        Ok(verdict) => {
            expect(verdict, expected)?;
            _ = writeln!(io::stderr(), "c check: {verdict}");
            Ok(code)
        }
        Err(rejection @ maxcert_checker::Error::Rejected { .. }) => {
            _ = writeln!(io::stderr(), "c check: s REJECTED {rejection}");
            Ok(1)
        }
        Err(error) => Err(error).context("cannot read the certificate back"),
    }
}
