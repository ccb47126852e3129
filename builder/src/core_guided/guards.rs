//! Hardening, with no rule of its own.
//!
//! A soft unit that weighs as much as the gap between the bounds holds in every better solution,
//! so the oracle gets it as a hard unit. The certificate defines a *guard* t as the conjunction of
//! all hardened units, and has "t implies C" for each lemma C that rests on one. It derives the soft
//! unit t with the weight of the gap, which each hardened unit gives up. A core that rests on a
//! hardened unit spends t like one more member. t never runs out, as the cores add up to at most
//! the gap.

use maxcert_common::{Cost, Lit};
use maxcert_oracle::ClauseId;

use super::pending::{Definition, Pending, Premise, SoftId, Visibility};

pub struct Guard {
    /// `definition.name` is ¬t. The guard before, if there is one, is the first conjunct of t.
    pub definition: Definition,
    pub soft: SoftId,
    /// The level of a later guard, and the clause that it implies this one.
    implication: Option<(usize, ClauseId)>,
}

/// The guards, by level from 1 on. Each implies the ones before it.
#[derive(Default)]
pub struct Guards {
    guards: Vec<Guard>,
    /// The level of each guarded clause, by its id; 0 for none.
    levels: Vec<u32>,
}

impl Guards {
    /// Hardens soft units, and returns for each the id under which it is a hard unit.
    pub fn harden(
        &mut self,
        pending: &mut Pending,
        gap: Cost,
        units: &[(Lit, SoftId)],
    ) -> Vec<ClauseId> {
        let earlier = self.current().map(|guard| (!guard.definition.name, guard.soft));
        let (lits, softs): (Vec<_>, Vec<_>) = earlier.iter().chain(units).copied().unzip();
        let definition = pending.nand(&lits, Visibility::Hidden);
        let all_true = Premise::Hard(definition.implies_disjunction());
        let premises = softs.into_iter().map(Premise::Soft).chain([all_true]);
        let soft = pending.chain(gap, &[!definition.name], premises);
        let ids = definition.clauses[1 + usize::from(earlier.is_some())..].to_vec();
        self.guards.push(Guard { definition, soft, implication: None });
        ids.iter().for_each(|&id| self.set_guarded(id, true));
        ids
    }

    pub fn current(&self) -> Option<&Guard> {
        self.guards.last()
    }

    /// Notes whether the certificate has the clause under the current guard.
    pub fn set_guarded(&mut self, id: ClauseId, is_guarded: bool) {
        if self.levels.len() <= id.index() {
            self.levels.resize(id.index() + 1, 0);
        }
        self.levels[id.index()] = if is_guarded { self.guards.len() as u32 } else { 0 };
    }

    /// The levels of the guards on `premises`, each once.
    pub fn levels(&self, premises: impl Iterator<Item = ClauseId>) -> Vec<usize> {
        let levels =
            premises.filter_map(|id| self.levels.get(id.index())).filter(|&&level| level > 0);
        let mut levels: Vec<_> = levels.map(|&level| level as usize).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The clause that the current guard implies the one of `level`; `None` if that is itself.
    pub fn implication(&mut self, pending: &Pending, level: usize) -> Option<ClauseId> {
        let top = self.guards.len();
        let (from, known) = match self.guards[level - 1].implication {
            _ if level == top => return None,
            Some((from, id)) if from == top => return Some(id),
            Some((from, id)) => (from, Some(id)),
            None => (level, None),
        };
        // From the top, each guard implies the one before, down to where a clause is known.
        let steps = self.guards[from..].iter().rev().map(|guard| guard.definition.implied_by(0));
        let lits = [self.guards[top - 1].definition.name, !self.guards[level - 1].definition.name];
        let id = pending.trace.lemma(&lits, &steps.chain(known).collect::<Vec<_>>());
        self.guards[level - 1].implication = Some((top, id));
        Some(id)
    }
}
