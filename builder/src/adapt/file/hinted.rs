//! TraceCheck (extended or compact) and LRAT, which name the premises of each lemma.

use anyhow::{Context as _, anyhow};
use foldhash::HashMap;
use maxcert_common::{Control, Lit, Words};

use super::{SyntaxError, binary, for_each_line};

/// A clause of the file.
#[derive(Default)]
pub struct Entry {
    /// Its line, or in a binary file its position among the records.
    pub line: u64,
    /// `None` where compact TraceCheck has `*`.
    pub lits: Option<Vec<Lit>>,
    pub premises: Vec<u64>,
    /// It has a negative hint, so it need not be implied.
    pub is_rat: bool,
}

#[derive(Default)]
pub struct TraceFile {
    pub entries: HashMap<u64, Entry>,
    /// The ids in the order of the file.
    pub order: Vec<u64>,
}

/// An entry whose last 0 has not come yet. TraceCheck may wrap it anywhere.
struct Open {
    id: u64,
    entry: Entry,
    has_all_lits: bool,
}

impl TraceFile {
    pub fn insert(&mut self, id: u64, entry: Entry) -> Result<(), String> {
        if id == 0 {
            return Err("clause ids count from 1".into());
        }
        self.order.push(id);
        let earlier = self.entries.insert(id, entry);
        earlier.map_or(Ok(()), |earlier| {
            Err(format!("the id {id} was given on line {} too", earlier.line))
        })
    }

    pub(super) fn from_text(bytes: &[u8], control: &Control) -> Result<Self, SyntaxError> {
        let (mut file, mut open) = (Self::default(), None::<Open>);
        for_each_line(bytes, control, |line, mut words| {
            let mut current = match open.take() {
                Some(current) => current,
                None if file.order.is_empty() && words.accept("p") => return header(words),
                None => {
                    let id = words.number("a clause id")?;
                    if words.accept("d") {
                        return Ok(());
                    }
                    Open { id, entry: Entry { line, ..Entry::default() }, has_all_lits: false }
                }
            };
            if current.read_on(&mut words)? {
                return words.expect_end().and_then(|()| file.insert(current.id, current.entry));
            }
            open = Some(current);
            Ok(())
        })?;
        open.map_or(Ok(file), |open| {
            Err(SyntaxError::at(open.entry.line, "the last clause has no closing 0"))
        })
    }

    pub(super) fn from_binary(bytes: &[u8], control: &Control) -> Result<Self, SyntaxError> {
        let mut file = Self::default();
        binary::for_each_record("LRAT", bytes, control, |line, is_deletion, rest| {
            let first = binary::list(rest)?;
            if is_deletion {
                return Ok(());
            }
            let (&(id, _), lits) = first.split_first().context("the clause has no id")?;
            let (lits, hints) = (Some(binary::lits(lits)?), binary::list(rest)?);
            let is_rat = hints.iter().any(|&(_, is_negative)| is_negative);
            let premises = hints.into_iter().map(|(premise, _)| premise).collect();
            file.insert(id, Entry { line, lits, premises, is_rat }).map_err(|cause| anyhow!(cause))
        })?;
        Ok(file)
    }
}

/// What follows the `p` of `p ascii trace`.
fn header(mut words: Words) -> Result<(), String> {
    match words.word() {
        b"cnf" | b"wcnf" => {
            Err("this is a formula, and the refutation comes second on the command line".into())
        }
        b"binary" => Err("binary TraceCheck cannot be read; have the solver write text".into()),
        _ => Ok(()),
    }
}

impl Open {
    /// Reads to the end of the line, or of the entry. True for the second.
    fn read_on(&mut self, words: &mut Words) -> Result<bool, String> {
        while let Some(first) = words.peek() {
            if !self.has_all_lits {
                if self.entry.lits.is_none() && words.accept("*") {
                    self.has_all_lits = true;
                    continue;
                }
                let lit = words.lit_or_zero()?;
                self.entry.lits.get_or_insert_default().extend(lit);
                self.has_all_lits = lit.is_none();
            } else if first == b'-' {
                words.word();
                self.entry.is_rat = true;
            } else {
                match words.number("a premise or the closing 0")? {
                    0 => return Ok(true),
                    premise => self.entry.premises.push(premise),
                }
            }
        }
        Ok(false)
    }
}
