//! Tracks which clauses of a trace a proof has, so that only needed lemmas are written, and each
//! is deleted once nothing can cite it.

use std::num::NonZeroU64;

use anyhow::Result;
use maxcert_common::Control;

use crate::{ClauseId, Derivation, Trace};

/// A sweep walks the whole trace, so it waits for at least this many new lemmas.
const LEMMAS_PER_SWEEP: usize = 4000;
/// It waits for one more for every so many clauses that the last one read, or only passed over.
const READS_PER_LEMMA: usize = 2;
const CLAUSES_PER_LEMMA: usize = 32;

/// The numbers under which a proof knows the clauses of a [`Trace`].
pub struct Transcript {
    trace: Trace,
    numbers: Vec<Option<NonZeroU64>>,
    lemmas: Vec<ClauseId>,
    next_sweep: usize,
    marks: Vec<bool>,
    derivation: Derivation,
}

impl Transcript {
    /// Starts with nothing written.
    pub fn new(trace: &Trace) -> Self {
        Self {
            trace: trace.clone(),
            numbers: Vec::new(),
            lemmas: Vec::new(),
            next_sweep: LEMMAS_PER_SWEEP,
            marks: Vec::new(),
            derivation: Derivation::default(),
        }
    }

    /// The clause's number in the proof, if it is there.
    #[inline]
    pub fn number(&self, id: ClauseId) -> Option<u64> {
        self.numbers.get(id.index()).copied().flatten().map(NonZeroU64::get)
    }

    /// Notes that the proof has the clause for good, under a positive number.
    pub fn keep(&mut self, id: ClauseId, number: u64) {
        if self.numbers.len() <= id.index() {
            self.numbers.resize(id.index() + 1, None);
        }
        self.numbers[id.index()] = NonZeroU64::new(number);
    }

    /// Notes that the proof has a lemma until [`Transcript::sweep`] gives it up.
    pub fn written(&mut self, id: ClauseId, number: u64) {
        self.keep(id, number);
        self.lemmas.push(id);
    }

    /// Gives up all that [`Transcript::written`] noted, and returns their numbers.
    pub fn forget(&mut self) -> Vec<u64> {
        self.next_sweep = LEMMAS_PER_SWEEP;
        let numbers = self.lemmas.drain(..).filter_map(|id| self.numbers[id.index()].take());
        numbers.map(NonZeroU64::get).collect()
    }

    /// The clauses that `root` rests on and the proof lacks, itself included, premises first.
    /// `None` if `control` stopped the walk.
    pub fn missing(&mut self, root: ClauseId, control: &Control) -> Result<Option<Vec<ClauseId>>> {
        if self.number(root).is_some() {
            return Ok(Some(Vec::new()));
        }
        self.marks.resize(self.trace.len(), false);
        let mut missing = vec![root];
        let mut next = 0;
        while next < missing.len() && !control.is_stopped() {
            self.trace.read(missing[next], &mut self.derivation)?;
            next += 1;
            for &premise in &self.derivation.premises {
                if self.number(premise).is_none() && !self.marks[premise.index()] {
                    self.marks[premise.index()] = true;
                    missing.push(premise);
                }
            }
        }
        missing.iter().for_each(|id| self.marks[id.index()] = false);
        Ok((next == missing.len()).then(|| {
            missing.sort_unstable();
            missing
        }))
    }

    /// The numbers of lemmas to delete from the proof. Call it often; it works only now and then.
    ///
    /// A lemma stays while the oracle has it, or has an unwritten lemma that rests on it. One that
    /// is needed after all is simply [`Transcript::missing`] again.
    pub fn sweep(&mut self, control: &Control) -> Result<Vec<u64>> {
        if self.lemmas.len() < self.next_sweep {
            return Ok(Vec::new());
        }
        let mut needed = self.trace.alive();
        let mut reads = 0;
        for id in (0..needed.len() as u32).rev().map(ClauseId) {
            if needed[id.index()] && self.number(id).is_none() {
                if control.is_stopped() {
                    return Ok(Vec::new());
                }
                self.trace.read(id, &mut self.derivation)?;
                self.derivation.premises.iter().for_each(|premise| needed[premise.index()] = true);
                reads += 1;
            }
        }
        let unneeded = self.lemmas.extract_if(.., |id| !needed[id.index()]);
        let numbers = unneeded.filter_map(|id| self.numbers[id.index()].take());
        let numbers = numbers.map(NonZeroU64::get).collect();
        let cost = reads / READS_PER_LEMMA + needed.len() / CLAUSES_PER_LEMMA;
        self.next_sweep = self.lemmas.len() + LEMMAS_PER_SWEEP.max(cost);
        Ok(numbers)
    }
}
