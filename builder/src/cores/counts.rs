//! What several oracles have done together.

use maxcert_engine::Work;
use maxcert_oracle::Oracle;

/// The sums of the [`Oracle`] methods of these names.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub conflicts: u64,
    pub work: Work,
    pub effort: Work,
}

impl Counts {
    pub fn plus(self, oracle: &dyn Oracle) -> Self {
        Self {
            conflicts: self.conflicts + oracle.conflicts(),
            work: self.work + oracle.work(),
            effort: self.effort + oracle.effort(),
        }
    }
}
