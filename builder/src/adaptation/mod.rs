//! From a resolution refutation to a max-refutation: section 3 of the paper.
//!
//! | file | idea | in the paper |
//! | --- | --- | --- |
//! | `units_last` | a reused unit is resolved once, at the end | Lemma 1, Theorem 1 |
//! | `clauses_last` | the same for any clause, where its uses meet | the conclusion's open question |
//! | `cut` | read-once derivations are carried out once, and become leaves | Theorem 4 |
//! | `unfolding` | the rest is copied into a regular tree | Lemmas 3 and 4, Theorems 3 and 5 |
//! | `junctions` | a reused leaf is split where its branches meet | Lemma 2, Theorem 2 |

mod clauses_last;
mod cut;
mod junctions;
mod postpone;
mod unfolding;
mod units_last;

use anyhow::Result;
use maxcert_common::Control;

use crate::{
    Adaptation, Method,
    classic::{Held, Scribe},
    refutation::Refutation,
};
use cut::Cut;
use unfolding::Tree;

/// Brings the soft leaf with a given number into play, at the round's weight, unless it is stopped.
pub type Fetch<'f> = dyn FnMut(&mut Scribe, usize) -> Result<Option<Held>> + 'f;

/// A refutation that is ready to be unfolded, and whose size is known.
pub struct Plan {
    pub refutation: Refutation,
    cut: Cut,
    notes: Vec<Adaptation>,
}

/// The size of a max-refutation, but for its splits.
pub struct Trial {
    pub steps: usize,
    pub compensations: usize,
}

impl Plan {
    pub fn new(mut refutation: Refutation, method: Method, control: &Control) -> Self {
        let mut notes = Vec::new();
        if refutation.nodes().any(|node| refutation.is_reused(node)) {
            refutation = units_last::apply(refutation, &mut notes);
            if method == Method::Steered {
                refutation = clauses_last::apply(refutation, &mut notes, control);
            }
        }
        Self { cut: Cut::new(&refutation), refutation, notes }
    }

    /// The resolution steps once shared derivations are copied; `u128::MAX` if they are more.
    pub fn unfolded_steps(&self) -> u128 {
        unfolding::size(&self.refutation, &self.cut)
    }

    /// Unfolds without writing, for at most `most_visits` nodes. The tree is made regular as it
    /// grows, so it may be far smaller than [`Plan::unfolded_steps`] says.
    pub fn trial(&self, most_visits: usize, control: &Control) -> Option<Trial> {
        let tree = Tree::unfold(&self.refutation, &self.cut, most_visits, control)?;
        let mut trial = Trial { steps: tree.steps(), compensations: tree.compensations };
        for node in self.cut.steps_above(&self.refutation) {
            trial.steps += 1;
            trial.compensations += self.refutation.compensations(node);
        }
        Some(trial)
    }

    /// Writes the max-refutation. Returns its last clause and what was done, unless it was stopped.
    pub fn carry_out(
        self,
        scribe: &mut Scribe,
        fetch: &mut Fetch,
    ) -> Result<Option<(Held, Vec<Adaptation>)>> {
        let Self { refutation, cut, mut notes } = self;
        let Some(tree) = Tree::unfold(&refutation, &cut, usize::MAX, scribe.control()) else {
            return Ok(None);
        };
        tree.describe(&refutation, &cut, &mut notes);
        let Some(leaves) = cut.derive(&refutation, tree.leaves(), scribe, fetch, &mut notes)?
        else {
            return Ok(None);
        };
        Ok(junctions::split_and_resolve(&tree, leaves, scribe, &mut notes)?
            .map(|last| (last, notes)))
    }
}

/// Notes are for people, who will not read more than this.
fn note(notes: &mut Vec<Adaptation>, adaptation: impl FnOnce() -> Adaptation) {
    if notes.len() < 1000 {
        notes.push(adaptation());
    }
}
