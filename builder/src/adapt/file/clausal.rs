//! DRUP and DRAT: the lemmas in the order they were learned, and deletions, with no premises.

use maxcert_common::{Control, Lit};

use super::{SyntaxError, binary, for_each_line};

pub struct Step<'f> {
    /// Its line, or in a binary file its position among the records.
    pub line: u64,
    pub is_deletion: bool,
    pub lits: &'f [Lit],
}

#[derive(Default)]
pub struct ClausalFile {
    lits: Vec<Lit>,
    /// Each step's line, whether it is a deletion, and where its literals end.
    steps: Vec<(u64, bool, usize)>,
}

impl ClausalFile {
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.steps.iter().scan(0, |start, &(line, is_deletion, end)| {
            Some(Step { line, is_deletion, lits: &self.lits[std::mem::replace(start, end)..end] })
        })
    }

    pub(super) fn from_text(bytes: &[u8], control: &Control) -> Result<Self, SyntaxError> {
        let (mut file, mut open) = (Self::default(), None);
        for_each_line(bytes, control, |line, mut words| {
            // Some solvers write their proof among their other output, or under a header.
            if matches!(words.peek(), Some(b's' | b'o' | b'%')) {
                return Ok(());
            }
            let (first_line, is_deletion) = *open.get_or_insert_with(|| (line, words.accept("d")));
            while words.peek().is_some() {
                let Some(lit) = words.lit_or_zero()? else {
                    file.steps.push((first_line, is_deletion, file.lits.len()));
                    open = None;
                    return words.expect_end();
                };
                file.lits.push(lit);
            }
            Ok(())
        })?;
        open.map_or(Ok(file), |(line, _)| {
            Err(SyntaxError::at(line, "the last clause has no closing 0"))
        })
    }

    pub(super) fn from_binary(bytes: &[u8], control: &Control) -> Result<Self, SyntaxError> {
        let mut file = Self::default();
        binary::for_each_record("DRAT", bytes, control, |record, is_deletion, rest| {
            file.lits.extend(binary::lits(&binary::list(rest)?)?);
            file.steps.push((record, is_deletion, file.lits.len()));
            Ok(())
        })?;
        Ok(file)
    }
}
