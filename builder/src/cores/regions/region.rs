//! A small oracle for some of the clauses. It has variables and a trace of its own, so that its
//! size does not follow the formula's.

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::Lit;
use maxcert_oracle::{Answer, Budget, ClauseId, Core, Derivation, Oracle, Trace};

use crate::context::Context;

pub struct Region {
    pub oracle: Box<dyn Oracle>,
    trace: Trace,
    /// The formula's variable for each of the region's, and back.
    global_vars: Vec<u32>,
    local_vars: HashMap<u32, u32>,
    /// The ids under which the formula's trace has clauses of the region's.
    global_ids: HashMap<ClauseId, ClauseId>,
}

impl Region {
    pub fn new(context: &Context) -> Self {
        let (global_vars, local_vars, global_ids) = Default::default();
        let trace = if context.trace.records() { Trace::default() } else { Trace::discarding() };
        Self { oracle: context.empty_oracle(&trace), trace, global_vars, local_vars, global_ids }
    }

    /// The region's literal for the formula's, which it has from now on.
    pub fn local(&mut self, lit: Lit) -> Lit {
        let var = self.local_vars.entry(lit.var()).or_insert_with(|| {
            self.global_vars.push(lit.var());
            self.global_vars.len() as u32
        });
        Lit::new(*var, lit.is_positive())
    }

    fn make_global(&self, lits: &mut [Lit]) {
        for lit in lits {
            *lit = Lit::new(self.global_vars[lit.var() as usize - 1], lit.is_positive());
        }
    }

    /// Both literals of each of its variables, as the formula has them.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        self.global_vars.iter().flat_map(|&var| [true, false].map(|value| Lit::new(var, value)))
    }

    pub fn add_clause(&mut self, lits: &[Lit], id: ClauseId) {
        let lits: Vec<_> = lits.iter().map(|&lit| self.local(lit)).collect();
        let local = self.trace.axiom(&lits);
        self.global_ids.insert(local, id);
        self.oracle.add_clause(&lits, local);
    }

    /// A core among `assumptions`, with its derivation copied to the formula's trace.
    pub fn core(
        &mut self,
        assumptions: &[Lit],
        budget: Budget,
        global: &Trace,
    ) -> Result<Option<Core>> {
        let assumptions: Vec<_> = assumptions.iter().map(|&lit| self.local(lit)).collect();
        let Answer::Unsatisfiable(mut core) = self.oracle.solve(&assumptions, budget)? else {
            return Ok(None);
        };
        self.make_global(&mut core.assumptions);
        if global.records() {
            core.clause = self.copy(core.clause, global)?;
        }
        Ok(Some(core))
    }

    /// Enters `root` and the lemmas that it rests on in the formula's trace, premises first.
    fn copy(&mut self, root: ClauseId, global: &Trace) -> Result<ClauseId> {
        let (mut stack, mut lemma) = (vec![root], Derivation::default());
        while let Some(&id) = stack.last() {
            if self.global_ids.contains_key(&id) {
                stack.pop();
                continue;
            }
            self.trace.read(id, &mut lemma)?;
            let depth = stack.len();
            stack.extend(lemma.premises.iter().filter(|id| !self.global_ids.contains_key(id)));
            if stack.len() == depth {
                self.make_global(&mut lemma.lits);
                lemma.premises.iter_mut().for_each(|premise| *premise = self.global_ids[premise]);
                self.global_ids.insert(id, global.lemma(&lemma.lits, &lemma.premises));
            }
        }
        Ok(self.global_ids[&root])
    }
}
