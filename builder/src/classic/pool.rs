//! The soft clauses of the current formula.
//!
//! Equal clauses share an entry, and are folded only when a round needs their joint weight. The
//! steered method also leaves out a clause that the hard clauses imply, and lists one under fewer
//! literals if hard clauses resolve the others away with no compensation clause.

use anyhow::{Context as _, Result};
use foldhash::HashMap;
use maxcert_common::{Cost, Lit, Weight};
use maxcert_oracle::ClauseId;

use super::writer::{Clause, ProofWriter};
use crate::context::{Context, Propagator};

/// One clause of the certificate's formula.
struct ClauseCopy {
    weight: Cost,
    /// Literals that it has beyond its entry's, each with the hard clause that removes it.
    extras: Vec<(Lit, ClauseId)>,
}

#[derive(Default)]
pub struct Entry {
    /// In ascending order.
    pub lits: Vec<Lit>,
    /// The weight of all copies.
    pub weight: Cost,
    copies: Vec<ClauseCopy>,
    pub is_input: bool,
}

#[derive(Default)]
pub struct Pool {
    /// An entry whose weight is gone stays, empty, so that positions are stable.
    pub entries: Vec<Entry>,
    positions: HashMap<Vec<Lit>, usize>,
    /// The literals of all entries.
    pub literals: usize,
}

impl Pool {
    pub fn new(context: &Context) -> Self {
        let mut pool = Self::default();
        let clauses = context.problem.soft().take_while(|_| !context.control.is_stopped());
        clauses.for_each(|clause| pool.add(clause.lits.to_vec(), clause.weight));
        pool.entries.iter_mut().for_each(|entry| entry.is_input = true);
        pool
    }

    pub fn position(&self, lits: &[Lit]) -> Option<usize> {
        self.positions.get(lits).copied()
    }

    pub fn add(&mut self, lits: Vec<Lit>, weight: Cost) {
        self.insert(lits, ClauseCopy { weight, extras: Vec::new() });
    }

    fn insert(&mut self, mut lits: Vec<Lit>, copy: ClauseCopy) {
        lits.sort_unstable();
        let position = *self.positions.entry(lits).or_insert_with_key(|lits| {
            self.literals += lits.len();
            self.entries.push(Entry { lits: lits.clone(), ..Entry::default() });
            self.entries.len() - 1
        });
        self.entries[position].weight += copy.weight;
        self.entries[position].copies.push(copy);
    }

    /// Adds a clause in as short a form as the hard clauses allow, or not at all if they imply it.
    ///
    /// Its literals are made false one by one. One that propagation has made false already can be
    /// resolved away. A conflict, or one that has become true, shows that the clause is implied.
    /// That depends on the order, so it goes through them from both ends.
    pub fn add_shortened(
        &mut self,
        mut lits: Vec<Lit>,
        weight: Cost,
        propagator: &mut Propagator,
        context: &Context,
    ) {
        let mut extras = Vec::new();
        for _ in 0..2 {
            let root = propagator.trail().len();
            let mut is_implied = false;
            lits.reverse();
            lits.retain(|&lit| {
                is_implied |= propagator.is_true(lit);
                if !is_implied && propagator.is_false(lit) {
                    extras.push((lit, context.lemma(&propagator.explain(!lit, |_| false))));
                    return false;
                }
                if !is_implied {
                    propagator.assign(!lit, None);
                    is_implied = propagator.propagate().is_some();
                }
                true
            });
            propagator.work += (propagator.trail().len() - root) as u64;
            propagator.undo(root);
            if is_implied {
                return;
            }
        }
        self.insert(lits, ClauseCopy { weight, extras });
    }

    /// Takes a copy of exactly `weight` out of an entry. Copies lose their extra literals, and are
    /// folded until they weigh enough; what is too much is unfolded again. `None` if it was stopped.
    pub fn take(
        &mut self,
        writer: &mut ProofWriter,
        position: usize,
        weight: Cost,
    ) -> Result<Option<Clause>> {
        let entry = &mut self.entries[position];
        if let Some(exact) = entry.copies.iter().rposition(|copy| copy.weight == weight) {
            let last = entry.copies.len() - 1;
            entry.copies.swap(exact, last);
        }
        let mut gathered = 0;
        while gathered < weight {
            let copy = entry.copies.pop().context("a round took more weight than a clause has")?;
            let extras = copy.extras.iter().map(|&(lit, _)| lit);
            let lits: Vec<_> = entry.lits.iter().copied().chain(extras).collect();
            let mut clause = Clause::new(&lits, Weight::Soft(copy.weight));
            for &(lit, id) in &copy.extras {
                let Some(remover) = writer.hard(id)? else { return Ok(None) };
                clause = writer.msres(&clause, &remover, lit)?;
            }
            gathered = if gathered == 0 {
                copy.weight
            } else {
                writer.fold(&entry.lits, [gathered, copy.weight])?
            };
        }
        let taken = writer.unfold(&entry.lits, Weight::Soft(gathered), weight)?;
        entry.copies.extend(
            (gathered > weight)
                .then(|| ClauseCopy { weight: gathered - weight, extras: Vec::new() }),
        );
        entry.weight -= weight;
        if entry.weight == 0 {
            self.literals -= entry.lits.len();
            self.positions.remove(&std::mem::take(&mut entry.lits));
        }
        Ok(Some(taken))
    }
}
