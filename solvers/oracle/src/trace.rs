//! The record of every clause and its premises. All but the newest part lives in a temporary file.

use std::{
    cell::RefCell,
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    rc::Rc,
};

use anyhow::{Result, anyhow};
use maxcert_common::Lit;

const MEMORY_BYTES: usize = 96 << 20;
const AXIOM: u32 = 1 << 31;

/// A clause's place in a [`Trace`]. Premises have smaller ids than their conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub(crate) u32);

impl ClauseId {
    /// How many clauses came before it.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A clause as a trace holds it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The clause.
    pub lits: Vec<Lit>,
    /// Clauses that propagate its negation to a conflict, in that order.
    pub premises: Vec<ClauseId>,
    /// The clause was given, not derived.
    pub is_axiom: bool,
}

/// Axioms and lemmas, in the order they came. Clones share one record.
#[derive(Clone)]
pub struct Trace(Rc<RefCell<Log>>);

#[derive(Default)]
struct Log {
    discards: bool,
    memory_bytes: usize,
    /// Where each record starts: a word for its length and kind, its literals, its premises.
    starts: Vec<u64>,
    /// Whether new lemmas may still cite the clause.
    alive: Vec<bool>,
    file: Option<File>,
    file_bytes: u64,
    newest: Vec<u8>,
    fetched: Vec<u8>,
    /// A solver's callback cannot fail, so a failure waits here for [`Trace::check`].
    failure: Option<String>,
}

impl Default for Trace {
    fn default() -> Self {
        Self::spilling_at(MEMORY_BYTES)
    }
}

impl Trace {
    /// A trace that keeps about `bytes` of derivations in memory.
    pub fn spilling_at(bytes: usize) -> Self {
        Self(Rc::new(RefCell::new(Log { memory_bytes: bytes, ..Log::default() })))
    }

    /// A trace that keeps nothing, for a search that writes no proof. Its ids mean nothing.
    pub fn discarding() -> Self {
        Self(Rc::new(RefCell::new(Log { discards: true, ..Log::default() })))
    }

    /// Whether derivations are kept.
    pub fn records(&self) -> bool {
        !self.0.borrow().discards
    }

    /// Enters a clause that the caller will justify.
    pub fn axiom(&self, lits: &[Lit]) -> ClauseId {
        self.0.borrow_mut().push(AXIOM, lits.iter().map(|lit| lit.to_dimacs()), [].into_iter())
    }

    /// Enters a clause whose negation `premises` propagate to a conflict, in that order.
    pub fn lemma(&self, lits: &[Lit], premises: &[ClauseId]) -> ClauseId {
        self.derive(lits.iter().map(|lit| lit.to_dimacs()), premises.iter().copied())
    }

    #[inline]
    pub(crate) fn derive(
        &self,
        lits: impl ExactSizeIterator<Item = i32>,
        premises: impl ExactSizeIterator<Item = ClauseId>,
    ) -> ClauseId {
        self.0.borrow_mut().push(0, lits, premises)
    }

    /// Fetches a clause into `derivation`.
    pub fn read(&self, id: ClauseId, derivation: &mut Derivation) -> Result<()> {
        self.check()?;
        self.0.borrow_mut().read(id, derivation).map_err(|error| anyhow!(spill_failure(&error)))
    }

    /// Fails if something could not be recorded.
    pub(crate) fn check(&self) -> Result<()> {
        self.0.borrow().failure.as_ref().map_or(Ok(()), |failure| Err(anyhow!("{failure}")))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.borrow().starts.len()
    }

    pub(crate) fn alive(&self) -> Vec<bool> {
        self.0.borrow().alive.clone()
    }

    pub(crate) fn set_alive(&self, id: ClauseId, alive: bool) {
        if let Some(slot) = self.0.borrow_mut().alive.get_mut(id.index()) {
            *slot = alive;
        }
    }
}

fn spill_failure(error: &io::Error) -> String {
    format!("cannot keep the oracle's trace in {}: {error}", std::env::temp_dir().display())
}

impl Log {
    #[inline]
    fn push(
        &mut self,
        kind: u32,
        lits: impl ExactSizeIterator<Item = i32>,
        premises: impl ExactSizeIterator<Item = ClauseId>,
    ) -> ClauseId {
        if self.starts.len() == u32::MAX as usize {
            self.failure = Some("the oracle derived more than 2^32 clauses".into());
        }
        if self.discards || self.failure.is_some() {
            return ClauseId(0);
        }
        if self.newest.len() >= self.memory_bytes {
            self.failure = self.spill().err().map(|error| spill_failure(&error));
        }
        self.starts.push(self.file_bytes + self.newest.len() as u64);
        self.alive.push(true);
        self.newest.extend((lits.len() as u32 | kind).to_ne_bytes());
        self.newest.extend(lits.flat_map(i32::to_ne_bytes));
        self.newest.extend(premises.flat_map(|id| id.0.to_ne_bytes()));
        ClauseId(self.starts.len() as u32 - 1)
    }

    #[cold]
    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::End(0))?;
        file.write_all(&self.newest)?;
        self.file_bytes += self.newest.len() as u64;
        self.newest.clear();
        Ok(())
    }

    fn read(&mut self, id: ClauseId, derivation: &mut Derivation) -> io::Result<()> {
        let start = self.starts[id.index()];
        let total = self.file_bytes + self.newest.len() as u64;
        let length = (self.starts.get(id.index() + 1).unwrap_or(&total) - start) as usize;
        let bytes = match &mut self.file {
            Some(file) if start < self.file_bytes => {
                self.fetched.resize(length, 0);
                file.seek(SeekFrom::Start(start))?;
                file.read_exact(&mut self.fetched)?;
                &self.fetched[..]
            }
            _ => &self.newest[(start - self.file_bytes) as usize..][..length],
        };
        let (words, _) = bytes.as_chunks::<4>();
        let header = u32::from_ne_bytes(words[0]);
        let (lits, premises) = words[1..].split_at((header & !AXIOM) as usize);
        derivation.is_axiom = header & AXIOM != 0;
        derivation.lits.clear();
        derivation
            .lits
            .extend(lits.iter().filter_map(|&lit| Lit::from_dimacs(i32::from_ne_bytes(lit))));
        derivation.premises.clear();
        derivation.premises.extend(premises.iter().map(|&id| ClauseId(u32::from_ne_bytes(id))));
        Ok(())
    }
}
