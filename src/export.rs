//! The translation of a certificate for VeriPB.

use std::io::{BufWriter, Write};

use maxcert_pb::{Export, ExportOptions, Reading};

use crate::{Error, Formula, Input, Limits, Result, Verdict, stoppable::Obeying};

/// What [`export`] has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// What the certificate proves, and so the proof.
    pub verdict: Verdict,
    /// The ending that VeriPB needs on the name of the formula's copy: `wcnf`, or `opb` for an enumeration.
    pub extension: &'static str,
}

/// Checks a certificate, and writes it as a VeriPB proof. `copy` gets the formula as that proof speaks of it.
///
/// The proof of an enumeration takes its optimum as given. `maxcert export` also writes a proof of that.
pub fn export<'a>(
    formula: &Formula,
    certificate: impl Into<Input<'a>>,
    proof: impl Write + Send,
    copy: impl Write + Send,
    limits: &Limits,
) -> Result<Exported> {
    let certificate: Input = certificate.into();
    limits.run(|control| {
        let (name, mut options) = (certificate.name(), ExportOptions::default());
        (options.reading, options.memory_limit) = (Reading::Portable, limits.memory);
        let export = Export::read_with(&formula.clauses, certificate.open(control)?, &options);
        let export = export.map_err(|error| Error::of_check(error, name))?;
        let (mut proof, mut copy) =
            (BufWriter::new(Obeying(proof, control.clone())), BufWriter::new(copy));
        let extension = if export.is_enumeration() {
            export.write_opb(&mut copy).map(|()| "opb")?
        } else {
            options.reading.write(&formula.clauses, &mut copy).map(|()| "wcnf")?
        };
        export.write_proof(&mut proof)?;
        proof.flush().and_then(|()| copy.flush())?;
        Ok(Exported { verdict: export.verdict(), extension })
    })
}
