//! A hard call, made again in an oracle of its own that has the assumptions as unit clauses.
//!
//! That oracle can simplify the formula by them, and its lemmas do not drag their negations along. If it finds no model,
//! the units in its refutation are a core. With t for their conjunction, each lemma C then becomes "t implies C".

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::Lit;
use maxcert_engine::Bounds;
use maxcert_oracle::{Answer, Budget, ClauseId, Core, Derivation, Oracle, Trace, Transcript};

use super::{
    objective::Objective,
    pending::{Pending, Visibility},
    writer::ProofWriter,
};
use crate::context::Context;

enum Axiom {
    /// A clause of the search's trace.
    Clause(ClauseId),
    Assumption(Lit),
}

pub struct IsolatedCall {
    pub oracle: Box<dyn Oracle>,
    trace: Trace,
    /// What each axiom of that trace stands for.
    axioms: HashMap<ClauseId, Axiom>,
}

impl IsolatedCall {
    /// `added` are the search's clauses beside the input's hard ones.
    pub fn new<'c>(
        context: &'c Context,
        added: impl Iterator<Item = (&'c [Lit], ClauseId)>,
        assumptions: &[Lit],
    ) -> Self {
        let trace = Trace::default();
        let (mut oracle, mut axioms) = (context.empty_oracle(&trace), HashMap::default());
        let mut add = |lits: &[Lit], axiom| {
            let id = trace.axiom(lits);
            oracle.add_clause(lits, id);
            axioms.insert(id, axiom);
        };
        assumptions.iter().for_each(|&lit| add(&[lit], Axiom::Assumption(lit)));
        context.hard_clauses().chain(added).for_each(|(lits, id)| add(lits, Axiom::Clause(id)));
        Self { oracle, trace, axioms }
    }

    pub fn solve(
        &mut self,
        budget: Budget,
        writer: &mut ProofWriter,
        objective: &Objective,
        bounds: &mut Bounds,
    ) -> Result<Answer> {
        let refutation = match self.oracle.solve_for(&[], budget, bounds)? {
            Answer::Unsatisfiable(core) => core.clause,
            answer => return Ok(answer),
        };
        let Some(used) =
            Transcript::new(&self.trace).missing(refutation, &writer.context.control)?
        else {
            return Ok(Answer::Unknown);
        };
        Ok(Answer::Unsatisfiable(self.core(&used, &mut writer.pending, objective)?))
    }

    /// Enters the refutation, whose clauses are `used` in order, in the search's trace.
    fn core(
        &self,
        used: &[ClauseId],
        pending: &mut Pending,
        objective: &Objective,
    ) -> Result<Core> {
        let assumption = |id| {
            if let Some(&Axiom::Assumption(lit)) = self.axioms.get(id) { Some(lit) } else { None }
        };
        let mut assumptions: Vec<_> = used.iter().filter_map(assumption).collect();
        let nand = pending.nand(&assumptions, Visibility::Hidden);
        let (mut copies, mut lemma, mut units) = (HashMap::default(), Derivation::default(), 0);
        for &id in used {
            let copy = match self.axioms.get(&id) {
                Some(Axiom::Clause(clause)) => *clause,
                Some(Axiom::Assumption(_)) => {
                    units += 1;
                    nand.implied_by(units - 1)
                }
                None => {
                    self.trace.read(id, &mut lemma)?;
                    lemma.lits.push(nand.name);
                    lemma.premises.iter_mut().for_each(|premise| *premise = copies[&*premise]);
                    pending.trace.lemma(&lemma.lits, &lemma.premises)
                }
            };
            copies.insert(id, copy);
        }
        // An assumption that has been hardened in the meantime is resolved away.
        let mut premises: Vec<_> =
            assumptions.iter().filter_map(|&lit| objective.term(lit).hard_unit).collect();
        premises.extend([copies[&used[used.len() - 1]], nand.implies_disjunction()]);
        assumptions.retain(|&lit| objective.term(lit).hard_unit.is_none());
        let lits: Vec<_> = assumptions.iter().map(|&lit| !lit).collect();
        Ok(Core { clause: pending.trace.lemma(&lits, &premises), assumptions })
    }
}
