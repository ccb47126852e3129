//! A chain of resolution steps, given as unit propagation from the negated conclusion D.
//!
//! The conflict shows that an assignment that falsifies D falsifies a premise. For a solution that
//! premise is soft, and it has given up the weight that D gains.

use std::hint::black_box;

use foldhash::HashSet;
use maxcert_common::{Lit, Weight, certificate::ClauseNumber};

use crate::{Fault, Role, Rule, store::Store};

pub fn chain(
    store: &mut Store,
    assignment: &mut Assignment,
    weight: Weight,
    lits: &[Lit],
    premises: &[ClauseNumber],
) -> Result<(), Fault> {
    store.begin(Rule::Chain, premises);
    assignment.reset(store.largest_var());
    let mut conflict = false;
    for &lit in lits {
        // A literal that is true already: the clause is a tautology.
        conflict |= assignment.is_true(lit);
        assignment.make_true(!lit);
    }
    // Touching all premises first lets the processor fetch them side by side.
    let (mut clauses, mut soft) = (Vec::with_capacity(premises.len()), Vec::new());
    for &number in premises {
        let premise = store.clause(number)?;
        clauses.push(premise.lits);
        if premise.weight != Weight::Hard {
            soft.push(number);
        }
    }
    clauses.iter().for_each(|premise| _ = black_box(premise.first().copied()));
    for (&number, premise) in premises.iter().zip(clauses) {
        if conflict {
            break;
        }
        // One pass with no branch on the values; nearly all of a check's time is spent here.
        let (mut open, mut last) = (0usize, 0);
        for (position, &lit) in premise.iter().enumerate() {
            let is_open = !assignment.is_true(!lit);
            open = open.wrapping_add(is_open.into());
            last = if is_open { position } else { last };
        }
        if open == 0 {
            conflict = true;
            continue;
        }
        let unit = premise[last];
        let is_second = |lit: &&Lit| **lit != unit && !assignment.is_true(!**lit);
        if open > 1
            && let Some(&other) = premise.iter().find(is_second)
        {
            return Err(Fault::NotUnit { number, open: [other, unit] });
        }
        assignment.make_true(unit);
    }
    if !conflict {
        return Err(Fault::NoConflict);
    }
    store.charge(&soft, weight)?;
    store.conclude(weight, lits, Role::Result)
}

/// The literals that are true. Only small ones get a table, so that a huge variable costs little.
#[derive(Clone, Default)]
pub struct Assignment {
    small: Vec<bool>,
    large: HashSet<Lit>,
    trail: Vec<Lit>,
}

impl Assignment {
    const TABLE_SIZE: usize = 1 << 26;

    #[inline]
    fn is_true(&self, lit: Lit) -> bool {
        self.small.get(lit.index()).map_or_else(|| self.is_large_and_true(lit), |&is_true| is_true)
    }

    #[cold]
    fn is_large_and_true(&self, lit: Lit) -> bool {
        self.large.contains(&lit)
    }

    #[inline]
    fn make_true(&mut self, lit: Lit) {
        match self.small.get_mut(lit.index()) {
            Some(is_true) => *is_true = true,
            None => _ = self.large.insert(lit),
        }
        self.trail.push(lit);
    }

    /// Makes nothing true, and the table as large as the variables so far need.
    fn reset(&mut self, largest_var: u32) {
        for lit in self.trail.drain(..) {
            match self.small.get_mut(lit.index()) {
                Some(is_true) => *is_true = false,
                None => _ = self.large.remove(&lit),
            }
        }
        self.small.resize((2 * largest_var as usize + 2).min(Self::TABLE_SIZE), false);
    }
}
