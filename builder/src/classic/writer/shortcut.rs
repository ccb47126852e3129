//! Looks for a shorter derivation of a hard lemma before it is written.
//!
//! The oracle's derivation wanders through lemmas that it learned for other questions, and every
//! premise is a step of the certificate. A fresh oracle that has only the clauses used, and the
//! lemmas that are written already, usually finds a much shorter one.

use anyhow::Result;
use foldhash::HashSet;
use maxcert_oracle::{Answer, Budget, ClauseId, Derivation};

use super::ProofWriter;
use crate::classic::tuning;

/// What the certificate lacks of some hard clauses' derivations.
#[derive(Default)]
pub struct Unwritten {
    pub steps: usize,
    lemmas: usize,
    /// The clauses of the certificate that they start from.
    sources: Vec<ClauseId>,
}

impl ProofWriter<'_> {
    pub fn unwritten(&self, roots: impl IntoIterator<Item = ClauseId>) -> Result<Unwritten> {
        let (mut unwritten, mut derivation) = (Unwritten::default(), Derivation::default());
        let (mut stack, mut seen) = (Vec::from_iter(roots), HashSet::default());
        while let Some(id) = stack.pop().filter(|_| !self.control().is_stopped()) {
            if !seen.insert(id) {
                continue;
            }
            self.context.trace.read(id, &mut derivation)?;
            if self.has_selector(&derivation) {
                continue;
            }
            if derivation.is_axiom || self.lemmas.contains_key(&id) {
                unwritten.sources.push(id);
            } else {
                unwritten.lemmas += 1;
                unwritten.steps += derivation.premises.len().saturating_sub(1);
                stack.extend(&derivation.premises);
            }
        }
        unwritten.sources.sort_unstable();
        Ok(unwritten)
    }

    /// The same clause as `root`, with the shortest derivation found.
    pub(super) fn shortcut(&mut self, root: ClauseId) -> Result<ClauseId> {
        let (mut best, mut size) = (root, self.unwritten([root])?);
        let (mut lemma, mut source) = (Derivation::default(), Derivation::default());
        self.context.trace.read(root, &mut lemma)?;
        let negation: Vec<_> = lemma.lits.iter().map(|&lit| !lit).collect();
        let start_cost = self.context.variables() as usize / tuning::VARIABLES_PER_SHORTCUT_STEP;
        for _ in 0..tuning::MAX_SHORTCUT_ATTEMPTS {
            if size.steps < tuning::MIN_SHORTCUT_STEPS.max(start_cost) {
                break;
            }
            let mut oracle = self.context.empty_oracle(&self.context.trace);
            // Lemmas that are written cost no step, so the oracle also gets the latest of them.
            let free = &self.derived[self.derived.len().saturating_sub(size.steps)..];
            let free = free.iter().filter(|id| size.sources.binary_search(id).is_err());
            for &id in size.sources.iter().chain(free) {
                self.context.trace.read(id, &mut source)?;
                oracle.add_clause(&source.lits, id);
            }
            let conflicts = tuning::SHORTCUT_CONFLICTS_PER_LEMMA * size.lemmas
                + tuning::SHORTCUT_SPARE_CONFLICTS;
            let budget = Budget::conflicts(conflicts.try_into().unwrap_or(u32::MAX));
            let Answer::Unsatisfiable(core) = oracle.solve(&negation, budget)? else { break };
            let (before, after) = (size.steps, self.unwritten([core.clause])?);
            if after.steps < before {
                (best, size) = (self.context.trace.lemma(&lemma.lits, &[core.clause]), after);
            }
            if size.steps > before - before / tuning::SHORTCUT_SAVING {
                break;
            }
        }
        Ok(best)
    }
}
