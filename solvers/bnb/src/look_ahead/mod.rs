//! The look-ahead bound.
//!
//! Soft clauses propagate as if they were hard, one soft unit after another. A conflict is a local
//! core: under the node's assignment, one of the soft clauses behind it is false. The core takes
//! the least weight among them from each, and adds it to the bound. A clause with no weight left is
//! spent, and propagates no more unless its core is unlocked.

mod cores;
mod propagate;
mod reduce;

use std::{io, ops::Range};

use maxcert_common::{Control, Cost, Lit};
use maxcert_pb::{ConstraintId, Proof};

use crate::{
    Options, Statistics, Technique,
    bound::{Bound, Derived},
    cdcl::Conflict,
    model::{Model, literal},
};
use cores::{Core, Lemma, Step};
use propagate::Segment;
use reduce::Reduced;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Hard, or with weight left.
    Usable,
    Spent,
    /// Spent, and false in the look-ahead: it counts towards unlocking its core.
    Falsified,
    /// Spent, but its core is unlocked.
    Released,
}

#[derive(Clone, Copy)]
enum Reason {
    Clause(u32),
    Lemma(u32),
    Probe,
}

pub struct LookAhead<'m> {
    model: &'m Model,
    control: &'m Control,
    finds_cores: bool,
    probes: bool,
    unlocks: bool,
    formula: Reduced,
    /// The node's values and the look-ahead's, by literal index.
    values: Vec<i8>,
    trail: Vec<(u32, Reason)>,
    /// For each variable on the trail, its place counted from 1; else 0.
    places: Vec<u32>,
    propagated: usize,
    segments: Vec<Segment>,
    /// The spent clauses that were falsified or released, in order.
    events: Vec<u32>,
    /// The cores that are unlocked but have not released their clauses.
    unlocked: Vec<u32>,
    states: Vec<State>,
    residuals: Vec<Cost>,
    /// The core that each spent clause belongs to.
    owners: Vec<u32>,
    cores: Vec<Core>,
    members: Vec<u32>,
    steps: Vec<Step>,
    lemmas: Vec<Lemma>,
    scratch: cores::Scratch,
    /// For each literal, the last round in which a probe that did not fail set it.
    harmless: Vec<u64>,
    round: u64,
    work: u64,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<'m> LookAhead<'m> {
    pub fn new(model: &'m Model, options: &Options, control: &'m Control) -> Self {
        Self {
            model,
            control,
            finds_cores: options.uses(Technique::LookAhead),
            probes: options.uses(Technique::FailedLiterals),
            unlocks: options.uses(Technique::Unlocking),
            formula: Reduced::new(model, control),
            values: vec![0; model.literals()],
            trail: Vec::new(),
            places: vec![0; model.variables as usize + 1],
            propagated: 0,
            segments: Vec::new(),
            events: Vec::new(),
            unlocked: Vec::new(),
            states: vec![State::Usable; model.clauses.len()],
            residuals: model.soft().iter().map(|clause| clause.weight).collect(),
            owners: vec![0; model.soft().len()],
            cores: Vec::new(),
            members: Vec::new(),
            steps: Vec::new(),
            lemmas: Vec::new(),
            scratch: cores::Scratch::new(model),
            harmless: vec![0; model.literals()],
            round: 0,
            work: 0,
        }
    }

    /// Finds cores until they weigh `gap` or there are no more, and returns their weight.
    fn find_cores(&mut self, gap: Cost) -> Cost {
        let (mut found, mut next_unit, mut next_probe) = (0, 0, 0);
        let budget = self.work + 2_000_000 + 20 * self.formula.size();
        let probe_budget = self.work + 100_000;
        self.round += 1;
        while found < gap && self.work < budget && !self.control.is_stopped() {
            let conflict = if let Some(&(lit, clause)) = self.formula.units.get(next_unit) {
                next_unit += 1;
                if self.states[clause as usize] != State::Usable || self.values[lit as usize] != 0 {
                    continue;
                }
                self.assume(lit, Reason::Clause(clause), next_unit - 1)
            } else if let Some(&lit) = self.formula.probes.get(next_probe)
                && self.probes
                && self.work < probe_budget
            {
                next_probe += 1;
                let Some(lemma) = self.probe(lit) else { continue };
                self.assume(lit ^ 1, lemma, next_unit)
            } else {
                break;
            };
            if let Some(conflict) = conflict {
                let (weight, first_used) = self.add_core(conflict, gap - found);
                found += weight;
                next_unit = self.retract(first_used);
            }
        }
        self.retract(0);
        found
    }

    /// If propagating `lit` fails, the reason for its negation.
    fn probe(&mut self, lit: u32) -> Option<Reason> {
        if self.values[lit as usize] != 0 || self.harmless[lit as usize] == self.round {
            return None;
        }
        let start = self.trail.len();
        self.assign(lit, Reason::Probe);
        let lemma = self.propagate(false).map(|conflict| self.add_lemma(conflict, start));
        if lemma.is_none() {
            self.trail[start..]
                .iter()
                .for_each(|&(lit, _)| self.harmless[lit as usize] = self.round);
        }
        self.unassign(start);
        lemma
    }

    fn id(&self, clause: u32) -> ConstraintId {
        self.model.clauses[clause as usize].id.unwrap_or(crate::UNLOGGED)
    }
}

impl Bound for LookAhead<'_> {
    fn evaluate(&mut self, values: &[i8], _level: usize, upper: Cost) -> Cost {
        for clause in self.scratch.charged.drain(..) {
            self.states[clause as usize] = State::Usable;
            self.residuals[clause as usize] = self.model.clauses[clause as usize].weight;
        }
        self.cores.clear();
        self.members.clear();
        self.steps.clear();
        self.values.copy_from_slice(&values[..self.model.literals()]);
        self.values[reduce::FALSE as usize] = -1;
        let paid = self.model.constant + self.formula.find_false(self.model, &self.values);
        self.work += self.model.soft().len() as u64;
        if paid >= upper {
            return paid;
        }
        self.work += self.formula.reduce(self.model, &self.values);
        paid + if self.finds_cores { self.find_cores(upper - paid) } else { 0 }
    }

    fn blame(&mut self, values: &[i8], statistics: &mut Statistics) -> Conflict {
        let mut conflict = Conflict::default();
        self.round += 1;
        let mut blame = |clause: u32| {
            for &lit in self.formula.lits(clause) {
                if values[lit as usize] < 0 && self.harmless[lit as usize] != self.round {
                    self.harmless[lit as usize] = self.round;
                    conflict.lits.push(literal(lit));
                }
            }
        };
        for step in &self.steps {
            if let Step::Load(clause) | Step::Resolve(clause) = *step {
                blame(clause);
            }
        }
        for &clause in &self.formula.falsified {
            blame(clause);
            conflict.hints.extend(self.model.clauses[clause as usize].id);
        }
        for core in &self.cores {
            statistics.cores += 1;
            statistics.failed_literals += u64::from(core.failed_literals);
            statistics.unlockings += u64::from(core.unlockings);
        }
        conflict
    }

    fn justify(&mut self, _values: &[i8], proof: &mut Proof) -> io::Result<Derived> {
        let mut terms: Vec<(Cost, ConstraintId)> = Vec::with_capacity(self.cores.len());
        for core in &self.cores {
            let mut line = proof.rule("pol");
            for step in &self.steps[span(&core.steps)] {
                line = match *step {
                    Step::Load(clause) => line.ids(&[self.id(clause)]),
                    Step::Resolve(clause) => line.ids(&[self.id(clause)]).word("+ s"),
                    Step::Join => line.word("+ s"),
                    Step::Add => line.word("+"),
                    Step::Core(earlier) => line.ids(&[terms[earlier as usize].1]),
                    Step::Unlock(count) => {
                        let count = Cost::from(count);
                        line.number(count).word("* +").number(count + 1).word("d")
                    }
                };
            }
            terms.push((core.weight, line.derives()?));
        }
        let scratch = terms.first().map(|term| term.1);
        terms.retain(|term| term.0 > 0);
        Ok(Derived { terms, scale: 1, scratch })
    }

    fn too_costly(&self, gap: Cost) -> Vec<usize> {
        let units = self.formula.units.iter().map(|&(_, clause)| clause as usize);
        units.filter(|&clause| self.residuals[clause] >= gap).collect()
    }

    fn branch(&self) -> Option<Lit> {
        self.formula.branch.map(literal)
    }

    fn work(&self) -> u64 {
        self.work
    }
}
