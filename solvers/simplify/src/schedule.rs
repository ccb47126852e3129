//! The order of the techniques, and how much each may do.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::{Technique, Technique::*, simplifier::Simplifier, solver::Solver};

/// The techniques that feed each other, and so are repeated.
const ROUND: &[Technique] = &[
    Duplicates,
    Autarkies,
    EquivalentLiterals,
    Subsumption,
    SelfSubsumption,
    FailedLiterals,
    SubsumedLiterals,
    BlockedClauses,
    BinaryCores,
    VariableElimination,
];
const MAX_ROUNDS: usize = 4;
/// Another round follows one that removed at least one literal in so many.
const WORTHWHILE_SHARE: usize = 100;

/// A pass may take this many steps, and some more for each literal.
const BASE_STEPS: usize = 100_000;
const STEPS_PER_LITERAL: usize = 20;

type LastRuns = BTreeMap<Technique, u64>;

impl Simplifier<'_> {
    pub fn run(&mut self) -> Result<()> {
        let last_runs = &mut LastRuns::new();
        self.tidy();
        self.rounds(last_runs);
        let clock = self.clauses.clock();
        self.ask_solver()?;
        self.pass(AtMostOnes, last_runs);
        self.pass(LabelMatching, last_runs);
        if self.clauses.clock() != clock {
            self.rounds(last_runs);
        }
        // Last, because it hides the structure that the others look for.
        self.pass(VariableAddition, last_runs);
        Ok(())
    }

    fn rounds(&mut self, last_runs: &mut LastRuns) {
        for _ in 0..MAX_ROUNDS {
            let before = self.clauses.literals();
            ROUND.iter().for_each(|&technique| self.pass(technique, last_runs));
            if before.saturating_sub(self.clauses.literals()) <= before / WORTHWHILE_SHARE {
                break;
            }
        }
    }

    fn pass(&mut self, technique: Technique, last_runs: &mut LastRuns) {
        if !self.uses(technique) || self.is_halted() {
            return;
        }
        let clock = self.clauses.clock();
        self.last_run = last_runs.insert(technique, clock).unwrap_or(0);
        if self.last_run == clock && clock > 0 {
            return;
        }
        self.budget.set(BASE_STEPS + STEPS_PER_LITERAL * self.clauses.literals());
        match technique {
            Duplicates => self.merge_duplicates(),
            // One pass does both.
            SelfSubsumption if self.uses(Subsumption) => {}
            Subsumption | SelfSubsumption => self.subsume(),
            FailedLiterals => self.fix_failed_literals(),
            EquivalentLiterals => self.replace_equivalent_literals(),
            Autarkies => self.fix_autarkies(),
            BlockedClauses => self.remove_blocked_clauses(),
            VariableElimination => self.eliminate_variables(),
            VariableAddition => self.add_variables(),
            SubsumedLiterals => self.fix_subsumed_literals(),
            LabelMatching => self.match_labels(),
            BinaryCores => self.remove_binary_cores(),
            AtMostOnes => self.relax_at_most_ones(),
            UnitPropagation | Trim | Hardening => unreachable!("{technique} is no pass"),
        }
        if self.clauses.clock() != clock {
            self.tidy();
        }
    }

    fn tidy(&mut self) {
        if !self.is_halted() {
            self.propagate_units();
            self.drop_needless_labels();
        }
    }

    fn ask_solver(&mut self) -> Result<()> {
        if self.is_halted() || !(self.uses(Trim) || self.uses(Hardening)) {
            return Ok(());
        }
        let mut solver = Solver::new(self);
        if solver.solve(self, &[])?.is_some() {
            if self.uses(Hardening) {
                self.seek_cheap_solution(&mut solver)?;
            }
            if self.uses(Trim) {
                self.trim(&mut solver)?;
            }
        }
        let (units, best) = solver.finish(self);
        let trimmed = self.fix(&units);
        self.count(Trim, trimmed);
        if let Some(best) = best.filter(|_| self.uses(Hardening) && !self.is_halted()) {
            self.harden(&best);
            if self.uses(Autarkies) {
                self.fix_autarky_within(&best);
            }
        }
        self.tidy();
        Ok(())
    }
}
