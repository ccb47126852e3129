//! Derives a hard clause of the trace by resolution, once, however often it is used.

use anyhow::{Context, Result};
use foldhash::HashSet;
use maxcert_common::{Lit, Weight};
use maxcert_oracle::{ClauseId, Derivation};

use super::{Held, Scribe};
use crate::refutation::resolvent;

/// Longer resolvents on the way to a lemma rarely come again.
const LONGEST_REMEMBERED: usize = 16;

impl Scribe<'_, '_> {
    /// Writes what is missing of a clause that has no selector. `None` if it was stopped.
    pub fn hard(&mut self, root: ClauseId) -> Result<Option<Held>> {
        if let Some(known) = self.lemmas.get(&root) {
            return Ok(Some(known.clone()));
        }
        let shortest = if self.takes_shortcuts { self.shortcut(root)? } else { root };
        let mut derivation = Derivation::default();
        // A premise with a selector may be listed, but cannot matter.
        let mut idle = HashSet::default();
        let mut stack = vec![shortest];
        while let Some(&id) = stack.last() {
            if self.control().is_stopped() {
                return Ok(None);
            }
            if self.lemmas.contains_key(&id) || idle.contains(&id) {
                stack.pop();
                continue;
            }
            self.instance.trace.read(id, &mut derivation)?;
            if self.has_selector(&derivation) {
                idle.insert(id);
                continue;
            }
            let clause = Held::new(&derivation.lits, Weight::Hard);
            if derivation.is_axiom || self.hard_clauses.contains(&clause.lits) {
                self.lemmas.insert(id, clause);
                continue;
            }
            let depth = stack.len();
            derivation.premises.retain(|premise| !idle.contains(premise));
            stack.extend(
                derivation.premises.iter().filter(|premise| !self.lemmas.contains_key(premise)),
            );
            if stack.len() == depth {
                let clause = self.derive(&derivation)?;
                self.derived.push(id);
                self.lemmas.insert(id, clause);
            }
        }
        let clause = self.lemmas.get(&shortest).context("a hard lemma has a selector")?.clone();
        self.lemmas.insert(root, clause.clone());
        Ok(Some(clause))
    }

    pub(super) fn has_selector(&self, clause: &Derivation) -> bool {
        clause.lits.iter().any(|lit| lit.var() > self.instance.variables())
    }

    fn derive(&mut self, lemma: &Derivation) -> Result<Held> {
        let premises: Vec<&[Lit]> =
            lemma.premises.iter().map(|id| &self.lemmas[id].lits[..]).collect();
        let chain = self
            .resolver
            .resolve(&lemma.lits, &premises)
            .context("the oracle's lemma does not replay")?;
        let mut clause = self.lemmas[&lemma.premises[chain.conflict]].clone();
        // Chains often share their start, so this one goes on from its last clause that is there.
        let (mut lits, mut start) = (clause.lits.clone(), 0);
        for (done, &(position, pivot)) in chain.steps.iter().enumerate() {
            lits = resolvent(premises[position], &lits, pivot);
            if self.hard_clauses.contains(&lits) {
                (clause.lits, start) = (lits.clone(), done + 1);
            }
        }
        for &(position, pivot) in &chain.steps[start..] {
            let reason = self.lemmas[&lemma.premises[position]].clone();
            clause = self.msres(&reason, &clause, pivot)?;
            if self.takes_shortcuts && clause.lits.len() <= LONGEST_REMEMBERED {
                self.hard_clauses.insert(clause.lits.clone());
            }
        }
        // Those who use the lemma count on all its literals.
        for &lit in &lemma.lits {
            if !clause.has(lit) {
                [clause, _] = self.split(&clause, lit)?;
            }
        }
        self.hard_clauses.extend(self.takes_shortcuts.then(|| clause.lits.clone()));
        Ok(clause)
    }
}
