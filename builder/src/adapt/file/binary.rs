//! The records of binary LRAT and DRAT: `a` or `d`, and then lists of numbers that end in 0.

use anyhow::{Context, Result, bail, ensure};
use maxcert_common::{Control, Lit};

use super::SyntaxError;

/// A number's size, and whether it is negative.
pub type Signed = (u64, bool);

/// Gives `read` each record's position, whether it is a deletion, and the bytes from its first list on.
pub fn for_each_record(
    format: &str,
    bytes: &[u8],
    control: &Control,
    mut read: impl FnMut(u64, bool, &mut &[u8]) -> Result<()>,
) -> Result<(), SyntaxError> {
    let (mut rest, mut record) = (bytes, 0);
    while let Some(&kind) = rest.split_off_first().filter(|_| !control.is_stopped()) {
        record += 1;
        let mut read = || {
            ensure!(matches!(kind, b'a' | b'd'), "expected `a` or `d`");
            read(record, kind == b'd', &mut rest)
        };
        if let Err(error) = read() {
            let error = error.context(format!("binary {format} record {record}"));
            return Err(SyntaxError { reach: (bytes.len() - rest.len(), record), error });
        }
    }
    Ok(())
}

/// Numbers in base 128, each twice its size plus one if it is negative.
pub fn list(rest: &mut &[u8]) -> Result<Vec<Signed>> {
    let mut numbers = Vec::new();
    loop {
        let (mut number, mut shift, mut goes_on) = (0u64, 0, true);
        while goes_on {
            ensure!(shift <= 56, "a number is too large");
            let byte = rest.split_off_first().context("the file ends inside the record")?;
            number |= u64::from(byte & 0x7f) << shift;
            (shift, goes_on) = (shift + 7, byte & 0x80 != 0);
        }
        if number == 0 {
            return Ok(numbers);
        }
        numbers.push((number >> 1, number & 1 == 1));
    }
}

pub fn lits(numbers: &[Signed]) -> Result<Vec<Lit>> {
    let lit = |&(var, is_negative): &Signed| match u32::try_from(var) {
        Ok(var @ 1..=Lit::MAX_VAR) => Ok(Lit::new(var, !is_negative)),
        _ => bail!("{var} is no variable"),
    };
    numbers.iter().map(lit).collect()
}
