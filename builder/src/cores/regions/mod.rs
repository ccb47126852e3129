//! Finds many small cores of a large formula in linear time.
//!
//! A call of the oracle costs as much as the whole formula, however small its core is. So when
//! cores keep coming, a search makes a *region pass*: it takes a few soft clauses at a time as
//! *seeds*, and asks a small oracle that has only the clauses around them. A core of such a *region*
//! is a core of the formula. Each further pass reaches twice as far, and waits twice as long.

mod graph;
mod oracle;
mod region;

use maxcert_common::Lit;

use super::tuning;
pub use oracle::{RegionalOracle, SuspendedOracle};

/// The region passes over one stratum. A `Seed` is a soft clause, as the search knows it.
pub struct RegionPasses<Seed> {
    is_on: bool,
    /// The seeds of the first pass. Later ones have the whole stratum.
    first_seeds: Option<Vec<Seed>>,
    /// How many more assumptions the calls on the whole formula make before the next pass.
    wait: usize,
    /// The literals that a region has for each seed, in the next pass.
    next_reach: usize,
    /// The seeds that the pass under way has not got to.
    seeds: std::vec::IntoIter<Seed>,
}

impl<Seed: Copy> RegionPasses<Seed> {
    pub fn new(first_seeds: Vec<Seed>, is_on: bool) -> Self {
        let (wait, next_reach) = (first_seeds.len() * tuning::FIRST_REACH, tuning::FIRST_REACH);
        let wait = wait / tuning::LITERALS_PER_ASSUMPTION;
        Self { is_on, first_seeds: Some(first_seeds), wait, next_reach, seeds: Default::default() }
    }

    /// Counts a call that found a core of `stratum` in the whole formula. True if that starts a pass.
    pub fn note_core(&mut self, stratum: &[Seed]) -> bool {
        self.wait = self.wait.saturating_sub(stratum.len());
        let is_due = self.is_on && self.wait == 0 && stratum.len() > tuning::MANY_ASSUMPTIONS;
        if is_due {
            self.seeds = self.first_seeds.take().unwrap_or_else(|| stratum.to_vec()).into_iter();
            self.next_reach *= 2;
            self.wait = stratum.len() * self.next_reach / tuning::LITERALS_PER_ASSUMPTION;
        }
        is_due
    }

    /// Confines `oracle` to the next region, if a pass is under way, and returns both literals of
    /// each variable there. `assumption` gives a seed's literal, unless its weight is gone.
    pub fn enter_next(
        &mut self,
        oracle: &mut RegionalOracle,
        assumption: impl Fn(Seed) -> Option<Lit>,
    ) -> Option<Vec<Lit>> {
        while self.seeds.len() > 0 {
            let seeds = self.seeds.by_ref().take(tuning::REGION_SEEDS);
            let seeds: Vec<_> = seeds.filter_map(&assumption).collect();
            if !seeds.is_empty() {
                return Some(oracle.enter(&seeds, self.next_reach / 2));
            }
        }
        None
    }
}
