//! Derives a hard clause of the trace by resolution, once, however often it is used.

use anyhow::{Context as _, Result};
use foldhash::HashSet;
use maxcert_common::{Lit, Weight};
use maxcert_oracle::{ClauseId, Derivation};

use super::{Clause, ProofWriter};
use crate::classic::{refutation::resolvent, tuning};

impl ProofWriter<'_> {
    /// Derives the trace's clause `root`, which has no selector, and each lemma on the way that the
    /// certificate lacks. `None` if it was stopped.
    pub fn hard(&mut self, root: ClauseId) -> Result<Option<Clause>> {
        if let Some(known) = self.lemmas.get(&root) {
            return Ok(Some(known.clone()));
        }
        let shortest = if self.takes_shortcuts { self.shortcut(root)? } else { root };
        let mut derivation = Derivation::default();
        // No step resolves on a selector, so a listed premise that has one was not really used.
        let mut unused = HashSet::default();
        let mut stack = vec![shortest];
        while let Some(&id) = stack.last() {
            if self.control().is_stopped() {
                return Ok(None);
            }
            if self.lemmas.contains_key(&id) || unused.contains(&id) {
                stack.pop();
                continue;
            }
            self.context.trace.read(id, &mut derivation)?;
            if self.has_selector(&derivation) {
                unused.insert(id);
                continue;
            }
            let clause = Clause::new(&derivation.lits, Weight::Hard);
            if derivation.is_axiom || self.hard_clauses.contains(&clause.lits) {
                self.lemmas.insert(id, clause);
                continue;
            }
            let depth = stack.len();
            derivation.premises.retain(|premise| !unused.contains(premise));
            stack.extend(
                derivation.premises.iter().filter(|premise| !self.lemmas.contains_key(premise)),
            );
            if stack.len() == depth {
                let Some(clause) = self.derive(&derivation)? else { return Ok(None) };
                self.derived.push(id);
                self.lemmas.insert(id, clause);
            }
        }
        let clause = self.lemmas.get(&shortest).context("a hard lemma has a selector")?.clone();
        self.lemmas.insert(root, clause.clone());
        Ok(Some(clause))
    }

    pub(super) fn has_selector(&self, clause: &Derivation) -> bool {
        clause.lits.iter().any(|lit| lit.var() > self.context.variables())
    }

    /// Writes the resolution steps of one lemma, whose premises the certificate has. `None` if the
    /// search was stopped, as the steps on a long clause can take minutes.
    fn derive(&mut self, lemma: &Derivation) -> Result<Option<Clause>> {
        let premises: Vec<&[Lit]> =
            lemma.premises.iter().map(|id| &self.lemmas[id].lits[..]).collect();
        let chain = self.resolver.resolve(&lemma.lits, &premises);
        let chain = chain.context("the oracle's lemma does not replay")?;
        let mut clause = self.lemmas[&lemma.premises[chain.conflict]].clone();
        // Chains often share their start, so this one goes on from its last clause that is there.
        let (mut lits, mut start) = (clause.lits.clone(), 0);
        for (done, &(position, pivot)) in chain.steps.iter().enumerate() {
            if self.context.control.is_stopped() {
                return Ok(None);
            }
            lits = resolvent(premises[position], &lits, pivot);
            if self.hard_clauses.contains(&lits) {
                (clause.lits, start) = (lits.clone(), done + 1);
            }
        }
        for &(position, pivot) in &chain.steps[start..] {
            if self.context.control.is_stopped() {
                return Ok(None);
            }
            let reason = self.lemmas[&lemma.premises[position]].clone();
            clause = self.msres(&reason, &clause, pivot)?;
            if self.takes_shortcuts && clause.lits.len() <= tuning::MAX_REMEMBERED_LENGTH {
                self.hard_clauses.insert(clause.lits.clone());
            }
        }
        // The chain may end in a subset of the lemma. Later steps resolve on the lemma's literals, so
        // splits put the missing ones back.
        for &lit in &lemma.lits {
            if !clause.has(lit) {
                [clause, _] = self.split(&clause, lit)?;
            }
        }
        self.hard_clauses.extend(self.takes_shortcuts.then(|| clause.lits.clone()));
        Ok(Some(clause))
    }
}
