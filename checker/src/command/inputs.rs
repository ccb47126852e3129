//! Opens a command's files, and names them in errors and warnings.

use std::{
    io::{self, Read, Write},
    path::Path,
};

use anyhow::{Context, Result};
use maxcert_common::{Formula, display_name, open, wcnf};

/// Reads the formula at `path`, with its warnings on standard error.
pub fn read_formula(path: &Path) -> Result<Formula> {
    let (formula, warnings) = read_with_warnings(path)?;
    warnings.iter().for_each(|warning| warn(warning));
    Ok(formula)
}

pub fn read_with_warnings(path: &Path) -> Result<(Formula, Vec<String>)> {
    let name = display_name(path);
    let read = wcnf::read(open_input(path)?);
    let (formula, warnings) = read.with_context(|| name.clone())?;
    Ok((formula, warnings.iter().map(|warning| format!("{name}: {warning}")).collect()))
}

/// Opens an input, and names it in the error.
pub fn open_input(path: &Path) -> Result<Box<dyn Read + Send>> {
    open(path).with_context(|| format!("cannot read {}", display_name(path)))
}

/// Prints a warning on standard error.
pub fn warn(warning: &str) {
    _ = writeln!(io::stderr(), "c warning: {warning}");
}
