//! An oracle for a search whose variables have gaps. A SAT solver would decide each variable in a gap.

use anyhow::Result;
use maxcert_common::Lit;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

/// Numbers the variables above `dense` in the order of their first use. Its trace has the new names.
pub struct Renamed {
    oracle: Box<dyn Oracle>,
    dense: u32,
    /// For each variable above `dense`, its name in the oracle, or 0; and the other way round.
    inner: Vec<u32>,
    outer: Vec<u32>,
    lits: Vec<Lit>,
}

impl Renamed {
    pub fn new(oracle: Box<dyn Oracle>, dense: u32) -> Self {
        Self { oracle, dense, inner: Vec::new(), outer: Vec::new(), lits: Vec::new() }
    }

    fn position(&self, lit: Lit) -> Option<usize> {
        lit.var().checked_sub(self.dense + 1).map(|position| position as usize)
    }

    fn inner(&mut self, lit: Lit) -> Lit {
        let Some(position) = self.position(lit) else { return lit };
        if self.inner.len() <= position {
            self.inner.resize(position + 1, 0);
        }
        if self.inner[position] == 0 {
            self.outer.push(lit.var());
            self.inner[position] = self.dense + self.outer.len() as u32;
        }
        Lit::new(self.inner[position], lit.is_positive())
    }

    fn outer(&self, lit: Lit) -> Lit {
        self.position(lit).map_or(lit, |position| Lit::new(self.outer[position], lit.is_positive()))
    }

    fn rename(&mut self, lits: &[Lit]) {
        self.lits.clear();
        for &lit in lits {
            let inner = self.inner(lit);
            self.lits.push(inner);
        }
    }
}

impl Oracle for Renamed {
    fn add_clause(&mut self, lits: &[Lit], id: ClauseId) {
        self.rename(lits);
        self.oracle.add_clause(&self.lits, id);
    }

    fn freeze(&mut self, lit: Lit) {
        let lit = self.inner(lit);
        self.oracle.freeze(lit);
    }

    fn melt(&mut self, lit: Lit) {
        let lit = self.inner(lit);
        self.oracle.melt(lit);
    }

    fn prefer(&mut self, lit: Lit) {
        let lit = self.inner(lit);
        self.oracle.prefer(lit);
    }

    fn solve(&mut self, assumptions: &[Lit], budget: Budget) -> Result<Answer> {
        self.rename(assumptions);
        let mut answer = self.oracle.solve(&self.lits, budget)?;
        if let Answer::Unsatisfiable(core) = &mut answer {
            core.assumptions.iter_mut().for_each(|lit| *lit = self.outer(*lit));
        }
        Ok(answer)
    }

    fn holds(&mut self, lit: Lit) -> bool {
        let lit = self.inner(lit);
        self.oracle.holds(lit)
    }

    fn conflicts(&self) -> u64 {
        self.oracle.conflicts()
    }

    fn work(&self) -> Work {
        self.oracle.work()
    }

    fn effort(&self) -> Work {
        self.oracle.effort()
    }

    fn budget(&self, work: Work) -> Budget {
        self.oracle.budget(work)
    }
}
