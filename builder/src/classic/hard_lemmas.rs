//! Derives a hard clause of the trace by resolution, once, however often it is used.

use anyhow::{Context, Result};
use foldhash::HashSet;
use maxcert_common::{Lit, Weight};
use maxcert_oracle::{ClauseId, Derivation};

use super::{Held, Scribe};

impl Scribe<'_, '_> {
    /// Writes what is missing of a clause that has no selector. `None` if it was stopped.
    pub fn hard(&mut self, root: ClauseId) -> Result<Option<Held>> {
        let mut derivation = Derivation::default();
        // A premise with a selector may be listed, but cannot matter.
        let mut idle = HashSet::default();
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            if self.control().is_stopped() {
                return Ok(None);
            }
            if self.lemmas.contains_key(&id) || idle.contains(&id) {
                stack.pop();
                continue;
            }
            self.instance.trace.read(id, &mut derivation)?;
            if derivation.lits.iter().any(|lit| lit.var() > self.instance.variables()) {
                idle.insert(id);
                continue;
            }
            let depth = stack.len();
            derivation.premises.retain(|premise| !idle.contains(premise));
            stack.extend(
                derivation.premises.iter().filter(|premise| !self.lemmas.contains_key(premise)),
            );
            if stack.len() == depth {
                let clause = if derivation.is_axiom {
                    Held::new(&derivation.lits, Weight::Hard)
                } else {
                    self.derive(&derivation)?
                };
                self.lemmas.insert(id, clause);
            }
        }
        Ok(Some(self.lemmas.get(&root).context("a hard lemma has a selector")?.clone()))
    }

    fn derive(&mut self, lemma: &Derivation) -> Result<Held> {
        let premises: Vec<&[Lit]> =
            lemma.premises.iter().map(|id| &self.lemmas[id].lits[..]).collect();
        let chain = self
            .resolver
            .resolve(&lemma.lits, &premises)
            .context("the oracle's lemma does not replay")?;
        let mut clause = self.lemmas[&lemma.premises[chain.conflict]].clone();
        for (position, pivot) in chain.steps {
            let reason = self.lemmas[&lemma.premises[position]].clone();
            clause = self.msres(&reason, &clause, pivot)?;
        }
        // Those who use the lemma count on all its literals.
        for &lit in &lemma.lits {
            if !clause.has(lit) {
                [clause, _] = self.split(&clause, lit)?;
            }
        }
        Ok(clause)
    }
}
