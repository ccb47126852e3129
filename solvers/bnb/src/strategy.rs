//! What chooses the branches, and when to bound, to restart and to delete learned clauses.

use std::io;

use maxcert_engine::Work;

use crate::{Statistics, Technique, cdcl::Solver, clauses::Clauses, tuning};

#[derive(Clone, Copy, PartialEq)]
pub enum Branching {
    /// Cycle packing bounds each node, and picks a variable that it leaves in doubt.
    Packing,
    /// The look-ahead bounds each node, and picks by occurrences in short clauses.
    Moms,
    /// Recent conflicts pick, with restarts. The look-ahead runs less often while it fails.
    Conflicts,
}

pub struct Strategy {
    pub branching: Branching,
    max_learned: usize,
    /// In conflicts.
    next_restart: u64,
    /// In the work of propagation.
    next_bound: Work,
}

impl Strategy {
    pub fn new(clauses: &Clauses, uses: impl Fn(Technique) -> bool) -> Self {
        let (soft, hard) = (clauses.soft(), clauses.hard());
        let enough_soft = tuning::SOFT_PER_HARD * hard.len();
        let suits_packing = soft.iter().all(|clause| clause.lits.len() <= 2)
            && soft.iter().filter(|clause| clause.lits.len() == 2).count() > enough_soft
            && clauses.all.len() * clauses.variables as usize <= tuning::MAX_PACKING_SIZE;
        // Few or only binary hard clauses have little structure for conflicts to find.
        let suits_moms = clauses.variables <= tuning::MAX_MOMS_VARIABLES
            && (soft.len() >= enough_soft || hard.iter().all(|clause| clause.lits.len() <= 2));
        let (branching, max_learned) = if suits_packing && uses(Technique::CyclePacking) {
            (Branching::Packing, tuning::GUIDED_LEARNED_CLAUSES)
        } else if suits_moms && uses(Technique::Moms) {
            (Branching::Moms, tuning::GUIDED_LEARNED_CLAUSES)
        } else {
            (Branching::Conflicts, tuning::FIRST_LEARNED_CLAUSES)
        };
        Self { branching, max_learned, next_restart: tuning::RESTART_INTERVAL, next_bound: 0 }
    }

    /// Whether the lower bound chooses the branches.
    pub fn is_guided(&self) -> bool {
        self.branching != Branching::Conflicts
    }

    /// Deletes learned clauses and restarts, each if it is due.
    pub fn reduce_and_restart(&mut self, solver: &mut Solver, done: &Statistics) -> io::Result<()> {
        let conflicts = done.hard_conflicts + done.soft_conflicts;
        if solver.learned > self.max_learned {
            solver.reduce()?;
            self.max_learned += if self.is_guided() { 0 } else { tuning::MORE_LEARNED_CLAUSES };

            self.max_learned =
                self.max_learned.max(solver.learned * tuning::LEARNED_HEADROOM / 100);
        }
        if !self.is_guided() && conflicts >= self.next_restart {
            self.next_restart = conflicts + tuning::RESTART_INTERVAL;
            solver.backtrack(0);
        }
        Ok(())
    }

    pub fn is_bound_due(&self, solver: &Solver) -> bool {
        self.is_guided() || solver.propagator.work >= self.next_bound
    }

    /// A bound that took `work` and pruned nothing waits until propagation has had its share.
    pub fn note_useless_bound(&mut self, solver: &Solver, work: Work) {
        self.next_bound = solver.propagator.work + work / tuning::BOUND_WORK_PER_PROPAGATION;
    }
}
