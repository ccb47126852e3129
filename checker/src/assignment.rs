//! The literals that are true during a chain. Only small ones get a table, so that a huge variable
//! costs little memory.

use foldhash::HashSet;
use maxcert_common::Lit;

#[derive(Clone, Default)]
pub struct Assignment {
    small: Vec<bool>,
    large: HashSet<Lit>,
    trail: Vec<Lit>,
}

impl Assignment {
    const MAX_SMALL_LITS: usize = 1 << 26;

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.small.get(lit.index()).map_or_else(|| self.is_large_and_true(lit), |&is_true| is_true)
    }

    #[cold]
    fn is_large_and_true(&self, lit: Lit) -> bool {
        self.large.contains(&lit)
    }

    #[inline]
    pub fn make_true(&mut self, lit: Lit) {
        match self.small.get_mut(lit.index()) {
            Some(is_true) => *is_true = true,
            None => _ = self.large.insert(lit),
        }
        self.trail.push(lit);
    }

    /// Makes nothing true, and the table as large as the variables so far need.
    pub fn reset(&mut self, largest_var: u32) {
        for lit in self.trail.drain(..) {
            match self.small.get_mut(lit.index()) {
                Some(is_true) => *is_true = false,
                None => _ = self.large.remove(&lit),
            }
        }
        // Only now that nothing is true may a literal change between small and large.
        self.small.resize(
            (largest_var as usize).saturating_add(1).saturating_mul(2).min(Self::MAX_SMALL_LITS),
            false,
        );
    }
}
