//! Proves the steps in a step log.
//!
//! Each soft clause has a relaxation literal, which is true if the clause is false. That of a
//! derived clause is true *only* then. A step of weight w moves weight from premises to
//! conclusions, and becomes the inequality "at least as many premises as conclusions have a true
//! relaxation literal". In the sum of these, each times its w, the literal of every derived clause
//! cancels or can be weakened away. What is left says that the objective reaches the lower bound.
//!
//! `chain`, `split` and `msres` need no code of their own. In all three a false conclusion
//! propagates to a false premise, and makes the other conclusions true.

use std::io;

use maxcert_common::{Cost, Lit, Weight};

use super::{
    facts::{Facts, Relaxation},
    linear,
    names::Names,
    step_log::{Conclusion, Kind, Position, Step, StepLog},
};
use crate::{Constraint, ConstraintId, Problem, Proof};

/// Deletions are gathered into statements of about this length.
const DELETION_BATCH: usize = 64;

/// The constraint that a translation ends with.
#[derive(Clone, Copy)]
pub struct Reason {
    pub id: ConstraintId,
    /// If not, literal axioms turn it into "the objective is at least the lower bound".
    pub is_contradiction: bool,
}

/// Proves the empty clauses before `end`. There is no reason if the bound needs none.
/// `blocking` has the constraint of each blocking clause, which the proof must have already.
pub fn translate<'a>(
    problem: &'a Problem<'a>,
    log: &StepLog,
    end: Position,
    blocking: &[(Position, ConstraintId)],
    proof: &mut Proof,
) -> io::Result<Option<Reason>> {
    let is_exact = log.has_inequalities;
    let (facts, names) =
        (Facts::new(problem, log.uses(end)?, blocking), Names::new(problem, is_exact));
    let mut translator =
        Translator { proof, facts, names, is_exact, lits: Vec::new(), hints: Vec::new() };
    if is_exact {
        translator.restate_repeating_clauses(problem)?;
    }
    log.forwards(end, |step| translator.step(&step))?;
    if let Some(id) = translator.facts.contradiction {
        return Ok(Some(Reason { id, is_contradiction: true }));
    }
    let total = translator.names.sum.total(translator.proof)?;
    Ok(total.map(|id| Reason { id, is_contradiction: false }))
}

/// A soft conclusion: its relaxation literal, and the constraint that this implies a false clause.
type Relaxed = (Relaxation, Option<ConstraintId>);

struct Translator<'p, 'w, 'a> {
    proof: &'p mut Proof<'w>,
    facts: Facts,
    names: Names<'a>,
    /// Cutting planes need each hard clause as just that constraint, where propagation is content with a stronger one.
    is_exact: bool,
    /// The clause in hand, over the proof's variables.
    lits: Vec<Lit>,
    /// The constraints of the premises in hand.
    hints: Vec<ConstraintId>,
}

impl<'w, 'a> Translator<'_, 'w, 'a> {
    fn lend(&mut self) -> linear::Translation<'_, 'w, 'a> {
        linear::Translation { proof: self.proof, facts: &mut self.facts, names: &mut self.names }
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        let Some((first, clause)) = step.conclusions().find(|&(at, _)| self.facts.is_needed(at))
        else {
            return Ok(());
        };
        if self.facts.contradiction.is_some() {
            return Ok(());
        }
        let relaxation = |index: usize| self.facts.get(step.premises[index]).relaxation;
        match step.kind {
            Kind::Derive => self.derive(step)?,
            Kind::Define => self.define(step)?,
            Kind::Fold if relaxation(0) != relaxation(1) => {
                let conclusion = self.relax(first, clause)?;
                for (&premise, weight) in step.premises.iter().zip(step.weights()) {
                    let relaxations = self.cite(&[premise]);
                    self.transfer(weight, &relaxations, &[conclusion])?;
                }
                self.facts.obsolete.extend(conclusion.1);
            }
            Kind::Fold | Kind::Copy => self.facts.share(first, step.premises[0]),
            Kind::List => {}
            Kind::Budget => linear::budget(&mut self.lend(), step)?,
            Kind::Threshold => {
                // An obsolete constraint may still have the name.
                self.delete_obsolete()?;
                linear::threshold(&mut self.lend(), step)?
            }
            Kind::Linear => linear::cutting_planes(&mut self.lend(), step)?,
        }
        step.premises.iter().for_each(|&premise| self.facts.spend(premise, &mut self.names));
        if self.facts.obsolete.len() >= DELETION_BATCH { self.delete_obsolete() } else { Ok(()) }
    }

    /// Gives each needed hard clause of the input that repeats a variable a constraint with each literal once.
    fn restate_repeating_clauses(&mut self, problem: &Problem) -> io::Result<()> {
        for (position, clause) in (0..).zip(problem.formula().clauses()) {
            let repeats = problem.clause(position as usize).lits.len() < clause.lits.len();
            if repeats && clause.weight == Weight::Hard && self.facts.is_needed(position) {
                let given = self.facts.get(position).constraint;
                self.restate(position, clause.lits.iter().copied(), given)?;
            }
        }
        Ok(())
    }

    /// Derives a hard clause from a constraint that propagates as much.
    fn restate(
        &mut self,
        position: Position,
        lits: impl Iterator<Item = Lit>,
        from: Option<ConstraintId>,
    ) -> io::Result<()> {
        self.load_clause(lits);
        let id = Some(self.proof.rup(&self.lits, from.as_slice())?);
        self.facts.add(position, (Relaxation::Never, id), self.lits.drain(..), &mut self.names);
        Ok(())
    }

    fn delete_obsolete(&mut self) -> io::Result<()> {
        self.proof.delete(&self.facts.obsolete)?;
        self.facts.obsolete.clear();
        Ok(())
    }

    fn load_clause(&mut self, lits: impl Iterator<Item = Lit>) {
        self.lits.clear();
        self.lits.extend(lits.map(|lit| self.names.literal(lit, self.proof)));
        self.lits.sort_unstable();
        self.lits.dedup();
    }

    /// Makes `premises` the hints, and returns the relaxation literals of those that may be false.
    fn cite(&mut self, premises: &[Position]) -> Vec<Relaxation> {
        self.hints.clear();
        let mut relaxations = Vec::new();
        for fact in premises.iter().map(|&premise| self.facts.get(premise)) {
            self.hints.extend(fact.constraint);
            if fact.relaxation != Relaxation::Never {
                relaxations.push(fact.relaxation);
            }
        }
        relaxations
    }

    fn derive(&mut self, step: &Step) -> io::Result<()> {
        let relaxations = self.cite(step.premises);
        let mut conclusions = Vec::new();
        for (position, clause) in step.conclusions() {
            if !self.facts.is_needed(position) {
                continue;
            }
            if !relaxations.is_empty() {
                conclusions.push(self.relax(position, clause)?);
                continue;
            }
            self.load_clause(clause.lits());
            let id = Some(self.proof.rup(&self.lits, &self.hints)?);
            self.facts.add(position, (Relaxation::Never, id), self.lits.drain(..), &mut self.names);
            if clause.is_empty() {
                self.facts.contradiction = id;
            }
        }
        if !conclusions.is_empty() {
            self.transfer(step.weights().sum(), &relaxations, &conclusions)?;
            self.facts.obsolete.extend(conclusions.iter().filter_map(|&(_, id)| id));
        }
        Ok(())
    }

    /// Gives a soft conclusion its relaxation literal.
    fn relax(&mut self, position: Position, clause: Conclusion) -> io::Result<Relaxed> {
        self.load_clause(clause.lits());
        let (relaxation, halves) = match self.lits[..] {
            [] => (Relaxation::Always, [None; 2]),
            [unit] => (Relaxation::Literal(!unit), [None; 2]),
            _ => {
                let relaxation = self.names.fresh(self.proof);
                (Relaxation::Literal(relaxation), self.reify(!relaxation, [true; 2])?)
            }
        };
        let lits = self.lits.drain(..).chain(relaxation.lit());
        self.facts.add(position, (relaxation, halves[0]), lits, &mut self.names);
        Ok((relaxation, halves[1]))
    }

    /// Derives the `wanted` ones of "`name` implies the clause in hand" and its converse.
    ///
    /// In this order, and with the converse as one constraint, the only proof goal follows from
    /// the negated constraint alone, so VeriPB never builds its propagation index.
    fn reify(&mut self, name: Lit, wanted: [bool; 2]) -> io::Result<[Option<ConstraintId>; 2]> {
        // An obsolete constraint may still have the name.
        self.delete_obsolete()?;
        let lits = self.lits.iter().copied();
        let holds = Constraint::at_least(1, lits.clone()).implied_by(name);
        let fails =
            Constraint::at_least(lits.len() as Cost, lits.map(|lit| !lit)).implied_by(!name);
        Ok([
            wanted[0].then(|| self.proof.red(&holds, !name)).transpose()?,
            wanted[1].then(|| self.proof.red(&fails, name)).transpose()?,
        ])
    }

    fn define(&mut self, step: &Step) -> io::Result<()> {
        let mut conclusions = step.conclusions();
        let Some((long, clause)) = conclusions.next() else { return Ok(()) };
        let mut lits = clause.lits();
        let Some(negated_name) = lits.next() else { return Ok(()) };
        let needed: Vec<_> =
            conclusions.filter(|&(binary, _)| self.facts.is_needed(binary)).collect();
        let shared = needed.iter().map(|&(position, _)| position).filter(|_| !self.is_exact);
        let binaries: Vec<_> = shared.collect();

        let name = self.names.literal(!negated_name, self.proof);
        self.load_clause(lits);
        let halves = self.reify(name, [self.facts.is_needed(long), !needed.is_empty()])?;
        for (clauses, id) in [&[long], &binaries[..]].into_iter().zip(halves) {
            if let (Some((&first, others)), Some(_)) = (clauses.split_first(), id) {
                let lits = self.lits.iter().copied().chain([name]);
                self.facts.add(first, (Relaxation::Never, id), lits, &mut self.names);
                others.iter().for_each(|&other| self.facts.share(other, first));
            }
        }
        if self.is_exact {
            for (position, binary) in needed {
                self.restate(position, binary.lits(), halves[1])?;
            }
            self.facts.obsolete.extend(halves[1]);
        }
        Ok(())
    }

    /// Adds to the sum `weight` times "at least as many premises as conclusions are relaxed".
    fn transfer(
        &mut self,
        weight: Cost,
        relaxations: &[Relaxation],
        conclusions: &[Relaxed],
    ) -> io::Result<()> {
        // An empty premise is always relaxed and at most one conclusion is, so literal axioms give the
        // inequality. VeriPB adds those by itself when it compares the sum with the bound.
        if weight == 0 || relaxations.contains(&Relaxation::Always) {
            return Ok(());
        }
        let mut terms: Vec<_> =
            relaxations.iter().filter_map(|relaxation| Some((1, relaxation.lit()?))).collect();
        let mut parts = Vec::new();
        for (count, &(relaxation, falsifies)) in (1..).zip(conclusions) {
            // If this conclusion is relaxed, a premise is, and none of the earlier conclusions.
            let enforced = relaxation.lit().map(|lit| !lit);
            let mut rup = self.proof.rule("rup").terms(&terms);
            rup = rup.terms(enforced.map(|lit| (count, lit)).as_slice()).word(">=").number(count);
            rup = rup.word(": ~").ids(falsifies.as_slice());
            for (_, earlier) in &conclusions[..parts.len()] {
                rup = rup.ids(earlier.as_slice());
            }
            // The negated constraint propagates further once the earlier conclusions are decided.
            if count > 1 {
                rup = rup.word("~");
            }
            parts.push(rup.ids(&self.hints).derives()?);
            terms.extend(enforced.map(|lit| (1, lit)));
        }
        let inequality = if let [only] = parts[..] { only } else { self.join(&parts)? };
        terms.iter().for_each(|&(_, lit)| self.names.note_summed(lit));
        self.names.sum.add(self.proof, weight, inequality)
    }

    /// k times the inequality for k conclusions, plus the next part, divided by k + 1, is the
    /// inequality for k + 1.
    fn join(&mut self, parts: &[ConstraintId]) -> io::Result<ConstraintId> {
        let mut pol = self.proof.rule("pol").ids(&parts[..1]);
        for (count, &part) in (1..).zip(&parts[1..]) {
            if count > 1 {
                pol = pol.number(count).word("*");
            }
            pol = pol.ids(&[part]).word("+").number(count + 1).word("d");
        }
        self.facts.obsolete.extend(parts);
        pol.derives()
    }
}
