//! The soft clauses of the current formula.
//!
//! Equal clauses share an entry, and are folded only when a round needs their joint weight. The
//! steered method also leaves out a clause that the hard clauses imply, and files one under fewer
//! literals if the hard clauses remove the others at no compensation.

use anyhow::{Context, Result};
use foldhash::HashMap;
use maxcert_common::{Cost, Lit, Weight};
use maxcert_oracle::{ClauseId, Trace};

use super::{Held, Scribe};
use crate::{instance::Instance, propagator::Propagator};

/// One clause of the certificate's formula.
struct Copy {
    weight: Cost,
    /// Literals that it has beyond its entry's, each with the hard clause that removes it.
    extras: Vec<(Lit, ClauseId)>,
}

pub struct Entry {
    /// In ascending order.
    pub lits: Vec<Lit>,
    /// The weight of all copies.
    pub weight: Cost,
    copies: Vec<Copy>,
    pub is_input: bool,
}

#[derive(Default)]
pub struct Pool {
    /// An entry whose weight is gone stays, empty, so that positions are stable.
    pub entries: Vec<Entry>,
    positions: HashMap<Vec<Lit>, usize>,
    /// The literals of all entries.
    pub volume: usize,
}

impl Pool {
    pub fn new(instance: &Instance) -> Self {
        let mut pool = Self::default();
        let clauses = instance.soft().take_while(|_| !instance.control.is_stopped());
        clauses
            .filter(|clause| !clause.lits.is_empty())
            .for_each(|clause| pool.add(clause.lits.to_vec(), clause.tag));
        pool.entries.iter_mut().for_each(|entry| entry.is_input = true);
        pool
    }

    pub fn position(&self, lits: &[Lit]) -> Option<usize> {
        self.positions.get(lits).copied()
    }

    pub fn add(&mut self, lits: Vec<Lit>, weight: Cost) {
        self.file(lits, Copy { weight, extras: Vec::new() });
    }

    fn file(&mut self, mut lits: Vec<Lit>, copy: Copy) {
        lits.sort_unstable();
        let position = *self.positions.entry(lits).or_insert_with_key(|lits| {
            self.volume += lits.len();
            self.entries.push(Entry {
                lits: lits.clone(),
                weight: 0,
                copies: Vec::new(),
                is_input: false,
            });
            self.entries.len() - 1
        });
        self.entries[position].weight += copy.weight;
        self.entries[position].copies.push(copy);
    }

    /// Adds a clause in as short a form as propagation on the hard clauses finds.
    pub fn add_shortened(
        &mut self,
        mut lits: Vec<Lit>,
        weight: Cost,
        propagator: &mut Propagator,
        trace: &Trace,
    ) {
        let mut extras = Vec::new();
        for _ in 0..2 {
            let root = propagator.trail().len();
            let mut is_implied = false;
            lits.reverse();
            lits.retain(|&lit| {
                is_implied |= propagator.is_true(lit);
                if !is_implied && propagator.is_false(lit) {
                    extras.push((lit, propagator.explain(!lit, |_| false).enter(trace)));
                    return false;
                }
                if !is_implied {
                    propagator.assume(!lit);
                    is_implied = propagator.propagate().is_some();
                }
                true
            });
            propagator.undo(root);
            if is_implied {
                return;
            }
        }
        self.file(lits, Copy { weight, extras });
    }

    /// Takes a copy of exactly `weight` out of an entry.
    pub fn take(
        &mut self,
        scribe: &mut Scribe,
        position: usize,
        weight: Cost,
    ) -> Result<Option<Held>> {
        let entry = &mut self.entries[position];
        if let Some(exact) = entry.copies.iter().rposition(|copy| copy.weight == weight) {
            let last = entry.copies.len() - 1;
            entry.copies.swap(exact, last);
        }
        let mut gathered = 0;
        while gathered < weight {
            let copy = entry.copies.pop().context("a round took more weight than a clause has")?;
            let extras = copy.extras.iter().map(|&(lit, _)| lit);
            let mut clause = Held::new(
                &entry.lits.iter().copied().chain(extras).collect::<Vec<_>>(),
                Weight::Soft(copy.weight),
            );
            for &(lit, id) in &copy.extras {
                let Some(remover) = scribe.hard(id)? else { return Ok(None) };
                clause = scribe.msres(&clause, &remover, lit)?;
            }
            gathered = if gathered == 0 {
                copy.weight
            } else {
                scribe.fold(&entry.lits, [gathered, copy.weight])?
            };
        }
        let taken = scribe.unfold(&entry.lits, Weight::Soft(gathered), weight)?;
        entry.copies.extend(
            (gathered > weight).then(|| Copy { weight: gathered - weight, extras: Vec::new() }),
        );
        entry.weight -= weight;
        if entry.weight == 0 {
            self.volume -= entry.lits.len();
            self.positions.remove(&std::mem::take(&mut entry.lits));
        }
        Ok(Some(taken))
    }
}
