//! A formula with what its comments declare.

use std::path::Path;

use anyhow::Result;
use maxcert_checker::command::read_formula_and_comments;
use maxcert_common::Formula;
use maxcert_convert::Annotations;

pub struct Input {
    pub formula: Formula,
    pub annotations: Annotations,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self> {
        let mut annotations = Annotations::default();
        let formula = read_formula_and_comments(path, &mut |line, text| {
            annotations.read_comment(line, text)
        })?;
        Ok(Self { formula, annotations })
    }
}
