//! Hardening, with no rule of its own.
//!
//! A soft unit that weighs as much as the gap between the bounds holds in every better solution,
//! so the oracle gets it as a hard unit. The certificate defines a *guard* t as the conjunction of
//! all hardened units, and has "t implies C" for each lemma C that rests on one. The soft unit t
//! costs each hardened unit the gap, and pays its share in every core that rests on it. The gap is
//! all that those cores can add up to.

use maxcert_common::{Cost, Lit};
use maxcert_oracle::ClauseId;

use super::ledger::{Definition, Ledger, Premise, SoftId, Visibility};

pub struct Guard {
    /// Its first literal is the guard before it, if there is one.
    pub definition: Definition,
    pub soft: SoftId,
    /// The clause that a later guard, by its level, implies this one.
    bridge: Option<(usize, ClauseId)>,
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
        ledger: &mut Ledger,
        gap: Cost,
        units: &[(Lit, SoftId)],
    ) -> Vec<ClauseId> {
        let earlier = self.current().map(|guard| (!guard.definition.name, guard.soft));
        let (lits, softs): (Vec<_>, Vec<_>) = earlier.iter().chain(units).copied().unzip();
        let definition = ledger.nand(&lits, Visibility::Hidden);
        let premises = softs
            .into_iter()
            .map(Premise::Soft)
            .chain([Premise::Hard(definition.implies_disjunction())]);
        let soft = ledger.chain(gap, &[!definition.name], premises);
        let ids = definition.clauses[1 + usize::from(earlier.is_some())..].to_vec();
        self.guards.push(Guard { definition, soft, bridge: None });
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
    pub fn bridge(&mut self, ledger: &Ledger, level: usize) -> Option<ClauseId> {
        let top = self.guards.len();
        let (from, known) = match self.guards[level - 1].bridge {
            _ if level == top => return None,
            Some((from, id)) if from == top => return Some(id),
            Some((from, id)) => (from, Some(id)),
            None => (level, None),
        };
        let steps = self.guards[from..].iter().rev().map(|guard| guard.definition.implied_by(0));
        let lits = [self.guards[top - 1].definition.name, !self.guards[level - 1].definition.name];
        let id = ledger.trace.lemma(&lits, &steps.chain(known).collect::<Vec<_>>());
        self.guards[level - 1].bridge = Some((top, id));
        Some(id)
    }
}
