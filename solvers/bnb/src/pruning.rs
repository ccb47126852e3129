//! Puts a node's lower bound to use: as a soft conflict, for hardening, or as the proved bound.

use std::io;

use maxcert_common::Cost;
use maxcert_engine::{Bounds, Constraint, ConstraintId, Problem};

use crate::{
    Statistics,
    cdcl::{Conflict, Solver},
    clauses::{Clause, Clauses},
    lower_bound::LowerBound,
};

pub struct Pruner<'p> {
    pub problem: &'p Problem<'p>,
    pub bound: Box<dyn LowerBound>,
    pub hardens: bool,
    /// The constraint that the objective is below the cost of the best solution.
    pub improving: ConstraintId,
    /// The constraint that it is at least the best bound found at the root.
    pub root_bound: Option<ConstraintId>,
}

impl Pruner<'_> {
    /// Bounds the node, once there is a solution. Returns whether that changed the assignment, by a
    /// conflict or by hardening.
    pub fn prune(
        &mut self,
        clauses: &Clauses,
        solver: &mut Solver,
        bounds: &mut Bounds,
        statistics: &mut Statistics,
    ) -> io::Result<bool> {
        let upper = bounds.upper().expect("there is a solution");
        let lower = self.bound.evaluate(solver.propagator.values(), solver.level(), upper);
        if solver.level() == 0 && (bounds.lower() + 1..upper).contains(&lower) {
            bounds.raise_to(lower);
            self.prove_root_bound(lower, solver, statistics)?;
        }
        let hardens = self.hardens && lower < upper;
        let hardened = if hardens { self.bound.hardenable(upper - lower) } else { Vec::new() };
        if lower < upper && hardened.is_empty() {
            return Ok(false);
        }

        // The sum of both bounds is violated under the explanation, if need be with one more soft
        // clause false. So it is the last hint of each clause that is learned here.
        let mut conflict = self.bound.explain(solver.propagator.values(), statistics);
        let mut temporary = None;
        if let Some(proof) = &mut solver.log {
            let derived = self.bound.justify(solver.propagator.values(), proof)?;
            let sum = derived.add_to(self.improving, proof)?;
            conflict.hints.push(sum);
            temporary = Some([derived.first_temporary.unwrap_or(sum), ConstraintId(sum.0 + 1)]);
        }
        if lower >= upper {
            statistics.soft_conflicts += 1;
            solver.learn(&conflict)?;
        }
        for &position in hardened.iter().take_while(|_| !bounds.is_final()) {
            statistics.hardenings += u64::from(harden(&clauses.all[position], &conflict, solver)?);
        }
        if let (Some(proof), Some(range)) = (&mut solver.log, temporary) {
            proof.rule("del range").ids(&range).end()?;
        }
        Ok(true)
    }

    /// Derives the bound just found at the root, so that a stopped search can conclude with it. The
    /// proof is by contradiction: the negation of the bound takes the place of the upper bound.
    fn prove_root_bound(
        &mut self,
        lower: Cost,
        solver: &mut Solver,
        statistics: &mut Statistics,
    ) -> io::Result<()> {
        let Solver { propagator, log, .. } = solver;
        let conflict = self.bound.explain(propagator.values(), statistics);
        let Some(proof) = log else { return Ok(()) };
        let derived = self.bound.justify(propagator.values(), proof)?;
        let terms = self.problem.objective().to_vec();
        let claim = Constraint { terms, degree: lower - self.problem.constant() };
        let negation = proof.rule("pbc").constraint(&claim).word(": subproof").opens(1)?;
        let sum = derived.add_to(negation, proof)?;
        let units =
            conflict.lits.iter().map(|&lit| propagator.unit(lit).expect("this is the root"));
        let hints: Vec<_> = units.chain(conflict.hints).chain([sum]).collect();
        let contradiction = proof.rup(&[], &hints)?;
        let root_bound = proof.rule("qed :").ids(&[contradiction]).derives()?;
        if let Some(first) = derived.first_temporary {
            proof.rule("del range").ids(&[first, negation]).end()?;
        }
        proof.delete(self.root_bound.replace(root_bound).as_slice())
    }
}

/// Satisfies a soft clause by its last open literal, since falsifying it would complete `conflict`.
/// False if an earlier hardening has set that literal.
fn harden(clause: &Clause, conflict: &Conflict, solver: &mut Solver) -> io::Result<bool> {
    let Some(&open) = clause.lits.iter().find(|&&lit| solver.propagator.is_open(lit)) else {
        return Ok(false);
    };
    let others = clause.lits.iter().filter(|&&lit| lit != open && !conflict.lits.contains(&lit));
    let lits = conflict.lits.iter().chain(others).copied().collect();
    let hints = clause.id.iter().chain(&conflict.hints).copied().collect();
    solver.force(open, &Conflict { lits, hints }).map(|()| true)
}
