//! The main loop: propagate, bound, then learn or branch.

use std::io;

use anyhow::{Result, anyhow};
use maxcert_common::{Control, Cost, Lit, Outcome};
use maxcert_pb::{Constraint, ConstraintId, Problem};

use crate::{
    Log, Options, Statistics, Technique, UNLOGGED,
    bound::Bound,
    cdcl::{Conflict, Solver},
    cycles::CyclePacking,
    diagram::Diagram,
    local_search::LocalSearch,
    look_ahead::LookAhead,
    model::Model,
};

/// The conflicts between restarts, where the search goes by activity.
const RESTART_INTERVAL: u64 = 100;

pub struct Search<'s, 'p, 'a> {
    problem: &'s Problem<'s>,
    model: &'s Model,
    log: Log<'p, 'a>,
    options: &'s Options,
    control: &'s Control,
    solver: Solver,
    bound: Box<dyn Bound + 's>,
    /// Whether the bound chooses the branches. If not, conflicts do, and the search restarts.
    is_guided: bool,
    is_packing: bool,
    diagram: Option<Diagram>,
    outcome: Outcome,
    /// The constraint that asks for a better solution than the best.
    limit: ConstraintId,
    /// The constraint that states the lower bound of the outcome.
    floor: Option<ConstraintId>,
    statistics: Statistics,
}

impl<'s, 'p, 'a> Search<'s, 'p, 'a> {
    pub fn new(
        problem: &'s Problem<'s>,
        model: &'s Model,
        mut log: Log<'p, 'a>,
        options: &'s Options,
        control: &'s Control,
    ) -> io::Result<Self> {
        let mut solver = Solver::new(model.variables, problem.variables());
        for clause in model.hard().iter().take_while(|_| !control.is_stopped()) {
            solver.add(clause.lits.clone(), clause.id.unwrap_or(UNLOGGED), &mut log)?;
        }
        let is_packing = options.uses(Technique::CyclePacking) && CyclePacking::suits(model);
        let bound: Box<dyn Bound> = if is_packing {
            Box::new(CyclePacking::new(model, &mut log, control)?)
        } else {
            Box::new(LookAhead::new(model, options, control))
        };
        let is_guided = is_packing || (options.uses(Technique::Moms) && suits_moms(model));
        let diagram = (!is_guided && options.uses(Technique::Bdd) && !control.is_stopped())
            .then(|| Diagram::new(model, options.uses(Technique::Mdd)))
            .flatten();
        let mut outcome = Outcome::default();
        outcome.lower = model.constant;
        let flip_symmetries = model.is_symmetric.into();
        Ok(Self {
            problem,
            model,
            log,
            options,
            control,
            solver,
            bound,
            is_guided,
            is_packing,
            diagram,
            outcome,
            limit: UNLOGGED,
            floor: None,
            statistics: Statistics { flip_symmetries, ..Statistics::default() },
        })
    }

    pub fn run(mut self) -> Result<(Outcome, Statistics)> {
        let walks = self.options.uses(Technique::LocalSearch) && !self.control.is_stopped();
        let mut local_search = walks.then(|| LocalSearch::new(self.model));
        let (mut next_restart, mut next_bound) = (RESTART_INTERVAL, 0);
        let mut capacity = if self.is_guided { 200 } else { 4000 };
        while self.solver.refutation.is_none()
            && !self.outcome.is_complete()
            && !self.control.is_stopped()
        {
            if let Some(conflict) = self.solver.propagate(&mut self.log)? {
                self.statistics.hard_conflicts += 1;
                self.solver.learn(&conflict, &mut self.log)?;
                continue;
            }
            let work = self.solver.work + self.bound.work();
            if let Some(search) = &mut local_search
                && let Some(values) = search.take_turn(work, &self.outcome, self.control)
            {
                self.statistics.local_search_solutions += 1;
                self.record(&values)?;
                continue;
            }
            if self.solver.learned > capacity {
                self.solver.forget(&mut self.log)?;
                capacity = (capacity + if self.is_guided { 0 } else { 100 })
                    .max(self.solver.learned * 3 / 2);
            }
            let conflicts = self.statistics.hard_conflicts + self.statistics.soft_conflicts;
            if !self.is_guided && conflicts >= next_restart {
                next_restart = conflicts + RESTART_INTERVAL;
                self.solver.backtrack(0);
            }
            if self.solver.level() == 0 && self.encode_limit()? {
                continue;
            }
            let active = self.solver.most_active();
            let mut guided = None;
            if let Some(upper) = self.outcome.upper()
                && (self.is_guided || active.is_none() || self.solver.work >= next_bound)
            {
                let before = self.bound.work();
                if self.prune(upper)? {
                    continue;
                }
                // A bound that achieved nothing waits until propagation has had its share.
                next_bound = self.solver.work + (self.bound.work() - before) / 16;
                guided = self.is_guided.then(|| self.bound.branch()).flatten();
            }
            self.statistics.moms_decisions += u64::from(guided.is_some() && !self.is_packing);
            if let Some(lit) = guided.or(active) {
                self.statistics.decisions += 1;
                self.solver.decide(lit);
            } else {
                let values = self.solver.values[..self.model.literals()].iter().step_by(2);
                self.record(&values.map(|&value| value > 0).collect::<Vec<_>>())?;
            }
        }
        self.control.release(local_search);
        self.conclude()
    }

    fn conclude(mut self) -> Result<(Outcome, Statistics)> {
        if self.solver.refutation.is_some() {
            self.outcome.infeasible = self.outcome.best.is_none();
            self.outcome.lower = self.outcome.upper().unwrap_or(self.outcome.lower);
        }
        self.control.report(self.outcome.lower, self.outcome.upper());
        if let Some(proof) = self.log {
            proof.conclude(&self.outcome, self.solver.refutation.or(self.floor))?;
        }
        self.control.release((self.solver, self.bound));
        Ok((self.outcome, self.statistics))
    }

    /// Takes a better solution, given as a value for each variable.
    fn record(&mut self, values: &[bool]) -> Result<()> {
        let holds = |var: u32| values[var as usize];
        (1..=self.model.variables).for_each(|var| self.solver.prefer(Lit::new(var, holds(var))));
        let solution = self.problem.numbering().solution(|lit| holds(lit.var()));
        let cost = self.problem.formula().cost(&solution).ok();
        let cost = cost.filter(|&cost| self.outcome.upper().is_none_or(|upper| cost < upper));
        let cost = cost.ok_or_else(|| anyhow!("internal error: a solution is no improvement"))?;
        if let Some(proof) = &mut self.log {
            self.limit = proof.rule("soli").lits(&self.problem.assignment(&solution)).derives()?;
        }
        self.outcome.best = Some((cost, solution));
        self.statistics.solutions += 1;
        self.control.report(self.outcome.lower, Some(cost));
        if !self.is_guided || self.statistics.solutions == 1 {
            self.solver.backtrack(0);
        }
        Ok(())
    }

    /// Brings the decision diagram up to date. Returns whether that added clauses.
    fn encode_limit(&mut self) -> io::Result<bool> {
        let (Some(diagram), Some(upper)) = (&mut self.diagram, self.outcome.upper()) else {
            return Ok(false);
        };
        let most = upper - 1 - self.model.constant;
        let (solver, log) = (&mut self.solver, &mut self.log);
        diagram.encode(self.model, (most, self.limit), solver, log, &mut self.statistics)
    }

    /// Bounds the node. Returns whether that changed the assignment, by a conflict or by hardening.
    fn prune(&mut self, upper: Cost) -> io::Result<bool> {
        let lower = self.bound.evaluate(&self.solver.values, self.solver.level(), upper);
        if self.solver.level() == 0 && (self.outcome.lower + 1..upper).contains(&lower) {
            self.raise_floor(lower)?;
        }
        let mut hardened = Vec::new();
        if lower < upper {
            if self.options.uses(Technique::Hardening) {
                hardened = self.bound.too_costly(upper - lower);
            }
            if hardened.is_empty() {
                return Ok(false);
            }
        }
        let mut conflict = self.bound.blame(&self.solver.values, &mut self.statistics);
        let mut scratch = None;
        if let Some(proof) = &mut self.log {
            let derived = self.bound.justify(&self.solver.values, proof)?;
            let sum = derived.against(self.limit, proof)?;
            conflict.hints.push(sum);
            scratch = Some([derived.scratch.unwrap_or(sum), ConstraintId(sum.0 + 1)]);
        }
        if lower >= upper {
            self.statistics.soft_conflicts += 1;
            self.solver.learn(&conflict, &mut self.log)?;
        }
        self.harden(&hardened, &conflict)?;
        if let (Some(proof), Some(range)) = (&mut self.log, scratch) {
            proof.rule("del range").ids(&range).end()?;
        }
        Ok(true)
    }

    /// Satisfies the soft clauses at `indices`: falsifying any of them would complete `conflict`.
    fn harden(&mut self, indices: &[usize], conflict: &Conflict) -> io::Result<()> {
        for &index in indices.iter().take_while(|_| !self.control.is_stopped()) {
            let clause = &self.model.clauses[index];
            let Some(&free) = clause.lits.iter().find(|&&lit| self.solver.value(lit) == 0) else {
                continue;
            };
            let mut conflict = conflict.clone();
            let others = clause.lits.iter().filter(|&&lit| lit != free);
            let new: Vec<_> = others.filter(|lit| !conflict.lits.contains(lit)).collect();
            conflict.lits.extend(new);
            conflict.hints.splice(..0, clause.id);
            self.statistics.hardenings += 1;
            self.solver.force(free, &conflict, &mut self.log)?;
        }
        Ok(())
    }

    /// States the bound just found at the root, so that a stopped search can conclude with it.
    fn raise_floor(&mut self, lower: Cost) -> io::Result<()> {
        self.outcome.lower = lower;
        self.control.report(lower, self.outcome.upper());
        let conflict = self.bound.blame(&self.solver.values, &mut self.statistics);
        let Some(proof) = &mut self.log else { return Ok(()) };
        let derived = self.bound.justify(&self.solver.values, proof)?;
        let terms = self.problem.objective().to_vec();
        let claim = Constraint { terms, degree: lower - self.problem.constant() };
        let denial = proof.rule("pbc").constraint(&claim).word(": subproof").opens(1)?;
        let sum = derived.against(denial, proof)?;
        let hints = [self.solver.units(&conflict.lits), conflict.hints, vec![sum]].concat();
        let contradiction = proof.rup(&[], &hints)?;
        let floor = proof.rule("qed :").ids(&[contradiction]).derives()?;
        if let Some(first) = derived.scratch {
            proof.rule("del range").ids(&[first, denial]).end()?;
        }
        proof.delete(self.floor.replace(floor).as_slice())
    }
}

/// Counting occurrences pays where the hard clauses have little structure for conflicts to find.
fn suits_moms(model: &Model) -> bool {
    let is_plain = 2 * model.hard().len() <= model.soft().len()
        || model.hard().iter().all(|clause| clause.lits.len() <= 2);
    is_plain && model.variables <= 1000
}
