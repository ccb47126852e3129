//! Lists the optimal solutions, and proves that none is missing.
//!
//! Once the optimum is proved, the remaining soft units hold in exactly the optimal solutions, so
//! they are hardened. A depth-first walk over the projected variables then meets each projection
//! once. The oracle never gets a blocking clause, which would slow every later call: the walk
//! itself resolves them, with the oracle's cores for the empty branches, to the empty clause.

use anyhow::{Result, ensure};
use foldhash::HashMap;
use maxcert_common::{
    Lit, Outcome, Solution, Weight,
    certificate::{ExtendedStep, Line},
};
use maxcert_engine::Search;
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

use super::{
    core_finder::CoreFinder, pending::Premise, search::CoreGuided, tuning, writer::ProofWriter,
};

/// A projected variable on the current branch.
struct Level {
    lit: Lit,
    /// The clause that closed the branch of `!lit`, if that came first.
    closed: Option<ClauseId>,
}

struct Walk<'s, 'a> {
    cores: &'s mut CoreFinder<'a>,
    writer: &'s mut ProofWriter<'a>,
    /// The projected variables, as positive literals.
    vars: Vec<Lit>,
    branch: Vec<Level>,
    /// The solution at the end of the branch.
    model: Solution,
    /// For each literal, recent cores that have it, each with its clause.
    remembered: HashMap<Lit, Vec<(Vec<Lit>, ClauseId)>>,
}

/// Takes over from a search that ended with `outcome`. `visit` sees each solution, and says whether
/// to look for more. Returns how many there were, and whether it is proved that this is all.
pub fn list_optima(
    search: &mut CoreGuided,
    outcome: &Outcome,
    vars: &[u32],
    visit: &mut dyn FnMut(&Solution) -> Result<bool>,
) -> Result<(u64, bool)> {
    let model = search.bounds().best().filter(|_| outcome.optimum().is_some()).cloned();
    let CoreGuided { context, cores, formula, statistics, .. } = search;
    formula.writer.certificate.extended(ExtendedStep::Project { vars })?;
    let (mut count, mut is_complete) = (0, outcome.infeasible);
    if let Some(model) = model {
        while formula.has_waiting() {
            formula.extend_totalizer(&mut cores.oracle);
        }
        statistics.hardened += formula.harden(1, &mut cores.oracle);
        let inner = |&var| context.problem.numbering().inner(Lit::new(var, true));
        let vars: Vec<_> = vars.iter().filter_map(inner).collect();
        vars.iter().for_each(|&var| cores.oracle.freeze(var));
        let (writer, (branch, remembered)) = (&mut formula.writer, Default::default());
        let mut walk = Walk { cores, writer, vars, branch, model, remembered };
        if let Some(empty) = walk.run(&mut count, visit)? {
            is_complete = walk.writer.raise_bound(1, [Premise::Hard(empty)])?;
        }
    }
    if is_complete {
        let claim = outcome.optimum().map_or(Weight::Hard, Weight::Soft);
        formula.writer.certificate.line(&Line::Claim(claim))?;
    }
    Ok((count, is_complete))
}

impl Walk<'_, '_> {
    /// Returns the empty clause, unless the walk ends early.
    fn run(
        &mut self,
        count: &mut u64,
        visit: &mut dyn FnMut(&Solution) -> Result<bool>,
    ) -> Result<Option<ClauseId>> {
        loop {
            // The model completes the branch, and is listed.
            for &var in &self.vars[self.branch.len()..] {
                self.branch.push(Level {
                    lit: if self.model.holds(var) { var } else { !var },
                    closed: None,
                });
            }
            let solution =
                self.writer.context.problem.numbering().solution(|lit| self.model.holds(lit));
            let blocking = self.writer.list(&solution, &self.negated_branch())?;
            *count += 1;
            let wants_more = visit(&solution)?;

            // Back up to the deepest level whose other side has a solution. `closers` collects the
            // clauses that rule out the sides on the way, which resolve to the denial of this side.
            let mut closers = vec![blocking];
            loop {
                let Some(Level { lit, closed }) = self.branch.pop() else {
                    return Ok(Some(self.close(closers)));
                };
                match closed
                    .map_or_else(|| self.try_branch(!lit), |clause| Ok(Tried::Empty(clause)))?
                {
                    Tried::Empty(clause) => closers.push(clause),
                    Tried::Solution if wants_more => {
                        self.branch.push(Level { lit, closed: None });
                        let closed = Some(self.close(closers));
                        self.branch.pop();
                        self.branch.push(Level { lit: !lit, closed });
                        break;
                    }
                    Tried::Solution | Tried::Stopped => return Ok(None),
                }
            }
        }
    }

    fn negated_branch(&self) -> Vec<Lit> {
        self.branch.iter().map(|level| !level.lit).collect()
    }

    /// The clause that denies the whole branch.
    fn close(&self, mut closers: Vec<ClauseId>) -> ClauseId {
        closers.reverse();
        match closers[..] {
            [only] => only,
            _ => self.writer.context.trace.lemma(&self.negated_branch(), &closers),
        }
    }

    /// Looks for a solution on the branch followed by `lit`. The model agrees with the branch.
    fn try_branch(&mut self, lit: Lit) -> Result<Tried> {
        let before = self.branch.last().map(|level| level.lit.var());
        let is_on_branch =
            |&other: &Lit| other == lit || (Some(other.var()) <= before && self.model.holds(other));
        let remembered = self.remembered.entry(lit).or_default();
        if let Some((_, clause)) = remembered.iter().find(|(core, _)| core.iter().all(is_on_branch))
        {
            return Ok(Tried::Empty(*clause));
        }
        let assumptions: Vec<_> = self.branch.iter().map(|level| level.lit).chain([lit]).collect();
        self.cores.calls += 1;
        let oracle = &mut self.cores.oracle;

        Ok(match oracle.solve(&assumptions, Budget::default())? {
            Answer::Satisfiable => {
                let vars = 1..=self.writer.context.variables();
                self.model = vars.map(|var| oracle.holds(Lit::new(var, true))).collect();
                Tried::Solution
            }
            Answer::Unsatisfiable(core) => {
                ensure!(
                    core.assumptions.contains(&lit),
                    "the oracle refuted a solution that it had found"
                );
                remembered.truncate(tuning::REMEMBERED_CORES - 1);
                remembered.insert(0, (core.assumptions, core.clause));
                Tried::Empty(core.clause)
            }
            Answer::Unknown => Tried::Stopped,
        })
    }
}

enum Tried {
    /// This clause shows that there is no solution.
    Empty(ClauseId),
    Solution,
    Stopped,
}
