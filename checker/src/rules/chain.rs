//! A chain of resolution steps, given as unit propagation from the negated conclusion D.
//!
//! The conflict shows that an assignment that falsifies D falsifies a premise. For a solution that
//! premise is soft, and it has given up the weight that D gains.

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
    assignment.clear();
    let mut conflict = false;
    for &lit in lits {
        conflict |= assignment.is_false(!lit);
        assignment.falsify(lit);
    }
    for &number in premises {
        let premise = store.lits(number)?;
        if conflict {
            continue;
        }
        let mut unit = None;
        for &lit in premise.iter().filter(|&&lit| !assignment.is_false(lit)) {
            if let Some(other) = unit.replace(lit).filter(|&other| other != lit) {
                return Err(Fault::NotUnit { number, open: [other, lit] });
            }
        }
        match unit {
            Some(lit) => assignment.falsify(!lit),
            None => conflict = true,
        }
    }
    if !conflict {
        return Err(Fault::NoConflict);
    }
    store.charge(premises, weight)?;
    store.conclude(weight, lits, Role::Result)
}

/// The literals that are false. Only small ones get a table, so that a huge variable costs little.
#[derive(Clone, Default)]
pub struct Assignment {
    small: Vec<bool>,
    large: HashSet<Lit>,
    trail: Vec<Lit>,
}

impl Assignment {
    const TABLE_SIZE: usize = 1 << 26;

    #[inline]
    fn is_false(&self, lit: Lit) -> bool {
        match self.small.get(lit.index()) {
            Some(&is_false) => is_false,
            None => self.large.contains(&lit),
        }
    }

    #[inline]
    fn falsify(&mut self, lit: Lit) {
        if lit.index() < Self::TABLE_SIZE {
            if lit.index() >= self.small.len() {
                self.small.resize(lit.index() + 1, false);
            }
            self.small[lit.index()] = true;
        } else {
            self.large.insert(lit);
        }
        self.trail.push(lit);
    }

    fn clear(&mut self) {
        for lit in self.trail.drain(..) {
            match self.small.get_mut(lit.index()) {
                Some(is_false) => *is_false = false,
                None => _ = self.large.remove(&lit),
            }
        }
    }
}
