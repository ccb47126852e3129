//! Bundles: different soft clauses on the same variables, with the same weight.
//!
//! At most one of them is false, so one selector stands for all. That halves the cores of parity
//! constraints, as in max-cut.

use foldhash::{HashMap, HashSet};
use maxcert_common::{Cost, Lit};
use maxcert_engine::InputClause;
use smallvec::SmallVec;

use super::pending::SoftId;

pub type Bundle<'a> = SmallVec<[(InputClause<'a>, SoftId); 1]>;

#[derive(Default)]
pub struct Bundles<'a> {
    pub bundles: Vec<Bundle<'a>>,
    /// The latest bundle for each weight and set of variables.
    latest: HashMap<(Cost, SmallVec<[u32; 4]>), usize>,
    members: HashSet<(usize, SmallVec<[Lit; 4]>)>,
}

impl<'a> Bundles<'a> {
    pub fn add(&mut self, clause: InputClause<'a>, soft: SoftId) {
        let mut set = SmallVec::from_slice(clause.lits);
        set.sort_unstable();
        let vars = set.iter().map(|lit: &Lit| lit.var()).collect();
        let latest = self.latest.entry((clause.weight, vars)).or_insert(self.bundles.len());
        // Two equal clauses are false together, so the second starts a new bundle.
        if !self.members.insert((*latest, set.clone())) {
            *latest = self.bundles.len();
            self.members.insert((*latest, set));
        }
        if *latest == self.bundles.len() {
            self.bundles.push(Bundle::new());
        }
        self.bundles[*latest].push((clause, soft));
    }
}
