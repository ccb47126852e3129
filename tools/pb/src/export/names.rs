//! Hands out the proof's own variables, and takes them back.
//!
//! VeriPB clears a table of all variables for each `rup`, so its time grows with their number. A
//! name is therefore used again once no constraint has it: no fact, and no part of the sum.

use foldhash::HashMap;
use maxcert_common::Lit;

use crate::{Problem, Proof, Sum};

#[derive(Clone, Default)]
struct Name {
    /// The certificate's variable, if it stands for one.
    outer: Option<u32>,
    holders: u64,
    /// The first summand that has it.
    summed_since: Option<u64>,
}

pub struct Names<'a> {
    problem: &'a Problem<'a>,
    /// The variables after the problem's.
    names: Vec<Name>,
    by_outer: HashMap<u32, u32>,
    free: Vec<Lit>,
    pub sum: Sum,
    /// Whether the certificate's variables keep their names, as nothing tracks which an inequality has.
    are_kept: bool,
}

impl<'a> Names<'a> {
    pub fn new(problem: &'a Problem<'a>, are_kept: bool) -> Self {
        let (names, by_outer, free, sum) = Default::default();
        Self { problem, names, by_outer, free, sum, are_kept }
    }

    /// Whether `lit` is the proof's own, and not the problem's.
    pub fn owns(&self, lit: Lit) -> bool {
        lit.var() > self.problem.variables()
    }

    fn name(&mut self, lit: Lit) -> Option<&mut Name> {
        self.names.get_mut(lit.var().checked_sub(self.problem.variables() + 1)? as usize)
    }

    /// A variable that no constraint has.
    pub fn fresh(&mut self, proof: &mut Proof) -> Lit {
        self.free.pop().or_else(|| self.sum.take_cancelled()).unwrap_or_else(|| {
            self.names.push(Name::default());
            proof.fresh()
        })
    }

    /// The proof's literal for the certificate's.
    pub fn literal(&mut self, outer: Lit, proof: &mut Proof) -> Lit {
        if let Some(inner) = self.problem.numbering().inner(outer) {
            return inner;
        }
        let var = self.by_outer.get(&outer.var()).copied().unwrap_or_else(|| {
            let fresh = self.fresh(proof);
            self.name(fresh).into_iter().for_each(|name| name.outer = Some(outer.var()));
            self.by_outer.insert(outer.var(), fresh.var());
            if self.are_kept {
                self.hold(fresh);
            }
            fresh.var()
        });
        Lit::new(var, outer.is_positive())
    }

    pub fn hold(&mut self, lit: Lit) {
        if let Some(name) = self.name(lit) {
            name.holders += 1;
        }
    }

    /// Notes that the next summand has `lit`.
    pub fn note_summed(&mut self, lit: Lit) {
        let next = self.sum.summands();
        if let Some(name) = self.name(lit) {
            name.summed_since.get_or_insert(next);
        }
    }

    /// A variable of the certificate that loses its last holder means nothing any more. If a later
    /// step names it, any unconstrained variable serves.
    pub fn release(&mut self, lit: Lit) {
        let Some(name) = self.name(lit) else { return };
        name.holders -= 1;
        if name.holders == 0 {
            let (Name { outer, summed_since, .. }, lit) =
                (std::mem::take(name), Lit::new(lit.var(), true));
            if let Some(outer) = outer {
                self.by_outer.remove(&outer);
            }
            match summed_since {
                Some(since) => self.sum.cancel(lit, since),
                None => self.free.push(lit),
            }
        }
    }
}
