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
    classic::refutation::Refutation,
    classic::writer::{Clause, ProofWriter},
};
use cut::Cut;
use unfolding::Tree;

/// Given a soft leaf's position, writes the steps that make a copy of it with the round's weight, and
/// returns that. `None` if it was stopped.
pub type Fetch<'f> = dyn FnMut(&mut ProofWriter, usize) -> Result<Option<Clause>> + 'f;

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

    /// Unfolds without writing, for at most `max_visits` nodes. The tree is made regular as it
    /// grows, so it may be far smaller than [`Plan::unfolded_steps`] says.
    pub fn trial(&self, max_visits: usize, control: &Control) -> Option<Trial> {
        let tree = Tree::unfold(&self.refutation, &self.cut, max_visits, control)?;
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
        writer: &mut ProofWriter,
        fetch: &mut Fetch,
    ) -> Result<Option<(Clause, Vec<Adaptation>)>> {
        let Self { refutation, cut, mut notes } = self;
        let Some(tree) = Tree::unfold(&refutation, &cut, usize::MAX, writer.control()) else {
            return Ok(None);
        };
        tree.describe(&refutation, &cut, &mut notes);
        let Some(leaves) = cut.derive(&refutation, tree.leaves(), writer, fetch, &mut notes)?
        else {
            return Ok(None);
        };
        Ok(junctions::split_and_resolve(&tree, leaves, writer, &mut notes)?
            .map(|last| (last, notes)))
    }
}

/// Notes are for people, who will not read more than this.
const MAX_NOTES: usize = 1000;

fn note(notes: &mut Vec<Adaptation>, adaptation: impl FnOnce() -> Adaptation) {
    if notes.len() < MAX_NOTES {
        notes.push(adaptation());
    }
}
