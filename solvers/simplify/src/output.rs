//! Turns the clauses and the objective back into WCNF, with as little renaming as it can.
//!
//! Variables keep their numbers, and new ones have theirs from the start. That leaves the labels,
//! which VeriPB names by the position of their soft clause. So a soft clause stays at its position
//! if the output reaches that far, and the other clauses fill the gaps. Only the soft clauses past
//! the end are renamed, and the labels that have become variables in their own right.

use std::io;

use maxcert_common::{Cost, Formula, Lit, Weight};
use maxcert_engine::{Name, any_literal, objective::Objective};

use crate::{
    Map, Simplified, Size, Statistics,
    clauses::{Lits, Ref},
    simplifier::Simplifier,
};

#[derive(Clone, Copy)]
enum Line {
    Hard(Ref),
    Soft(Ref, Lit),
    /// A cost on a literal.
    Term(u64, Lit),
}

/// By variable, its number in the output or the map, or 0 if it has none yet. A label is positive
/// there, so that it is false unless something sets it.
struct Numbers {
    outer: Vec<u32>,
    last: u32,
    labels: std::ops::Range<u32>,
}

impl Numbers {
    fn new(simplifier: &Simplifier) -> Self {
        let labels = simplifier.labels();
        let number = |var| match var {
            _ if var == 0 || labels.contains(&var) => 0,
            _ if var >= labels.end => simplifier.number_of_new(var),
            _ => simplifier.problem.numbering().outer(Lit::new(var, true)).var(),
        };
        let outer = (0..=simplifier.variables).map(number).collect();
        Self { outer, last: simplifier.number_of_new(simplifier.variables), labels }
    }

    fn get(&self, lit: Lit) -> Option<u32> {
        Some(self.outer[lit.var() as usize]).filter(|&number| number > 0)
    }

    fn translate(&mut self, lits: &[Lit]) -> Lits {
        let translate = |lit: &Lit| {
            let number = &mut self.outer[lit.var() as usize];
            if *number == 0 {
                self.last += 1;
                *number = self.last;
            }
            Lit::new(*number, lit.is_positive() != self.labels.contains(&lit.var()))
        };
        lits.iter().map(translate).collect()
    }
}

/// A sum of weights may be more than one clause can carry.
fn parts(mut cost: Cost) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let part = cost.min(Formula::MAX_WEIGHT);
        cost -= part;
        (part > 0).then_some(part as u64)
    })
}

impl Simplifier<'_> {
    pub fn finish(mut self) -> io::Result<Simplified> {
        let is_complete = !self.control.is_stopped();
        if let Some(empty) = self.empty_clause {
            self.keep_only(empty);
        }
        let (lines, moved) = self.arrange(self.lines());
        let mut numbers = Numbers::new(&self);
        let formula = self.formula(&lines, &mut numbers);

        // Labels that became ordinary variables are renamed first, which frees their `_b` names for
        // the soft clauses that moved.
        let mut renamings: Vec<_> = (self.labels().map(|var| Lit::new(var, false)))
            .filter_map(|label| Some((label, Name::Variable(numbers.get(label)?))))
            .collect();
        renamings.extend(moved);

        let input = self.problem.formula();
        let map = Map::new(input, &formula, self.way_back(&lines, &mut numbers));
        if self.log.is_on() {
            renamings.iter().for_each(|&(old, name)| self.rename(old, name));
        }
        self.log.finish()?;
        let statistics = Statistics {
            input: Size::of(input),
            output: Size::of(&formula),
            techniques: self.counts,
            renamed: renamings.len(),
        };
        Ok(Simplified { formula, map, statistics, is_complete })
    }

    fn keep_only(&mut self, empty: Ref) {
        let others: Vec<_> = self.clauses.all().filter(|&clause| clause != empty).collect();
        others.into_iter().for_each(|clause| self.remove_implied(clause, &[empty]));
        self.log.clear_objective(self.clauses.id(empty));
        self.objective = Objective::new(self.variables, 0);
        self.repairs = Formula::default();
    }

    fn lines(&self) -> Vec<Line> {
        let mut is_written = vec![false; self.table_size()];
        let line = |clause| match self.soft_label(clause) {
            Some(label) => {
                is_written[label.index()] = true;
                Line::Soft(clause, label)
            }
            None => Line::Hard(clause),
        };
        let mut lines: Vec<_> = self.clauses.all().map(line).collect();
        let terms = self.costly_lits().into_iter().filter(|lit| !is_written[lit.index()]);
        for lit in terms {
            lines.extend(parts(self.objective.cost(lit)).map(|part| Line::Term(part, lit)));
        }
        lines
    }

    /// Orders the lines. Also returns the variable and the new name of each label that moves.
    fn arrange(&self, lines: Vec<Line>) -> (Vec<Line>, Vec<(Lit, Name)>) {
        let origins = (0..self.problem.formula().len()).map(|index| self.problem.origin(index));
        let positions: Vec<_> = (origins.enumerate())
            .filter_map(|(index, (clause, label))| clause.and(label).map(|_| index))
            .collect();
        let (mut places, mut rest) = (vec![None; lines.len()], Vec::new());
        for line in lines {
            let place = match line {
                Line::Soft(_, label) => {
                    places.get_mut(positions[(label.var() - self.labels().start) as usize])
                }
                _ => None,
            };
            match place {
                Some(place) => *place = Some(line),
                None => rest.push(line),
            }
        }
        let mut moved = Vec::new();
        let gaps = places.iter_mut().enumerate().filter(|(_, place)| place.is_none());
        for ((index, place), line) in gaps.zip(rest) {
            if let Line::Soft(_, label) = line {
                moved.push((!label, Name::SoftClause(index)));
            }
            *place = Some(line);
        }
        (places.into_iter().flatten().collect(), moved)
    }

    fn formula(&self, lines: &[Line], numbers: &mut Numbers) -> Formula {
        let mut formula = Formula::default();
        for &line in lines {
            let (weight, lits) = match line {
                Line::Hard(clause) => (Weight::Hard, numbers.translate(self.clauses.lits(clause))),
                Line::Soft(clause, label) => (
                    Weight::Soft(self.objective.cost(label)),
                    numbers.translate(&self.clauses.without(clause, label)),
                ),
                Line::Term(weight, lit) => {
                    (Weight::Soft(weight.into()), numbers.translate(&[!lit]))
                }
            };
            formula.push(weight, &lits);
        }
        // What every solution costs goes on opposite units, since CakePB and VeriPB read an empty soft
        // clause differently.
        let lit = any_literal(&formula);
        for part in parts(self.objective.constant) {
            [lit, !lit]
                .into_iter()
                .for_each(|unit| formula.push(Weight::Soft(part.into()), &[unit]));
        }
        formula
    }

    /// The repairs in the order in which they apply: the labels of the output's soft clauses, as far
    /// as a repair reads them, and then the removed clauses from last to first.
    fn way_back(&self, lines: &[Line], numbers: &mut Numbers) -> Formula {
        let mut is_read = vec![false; self.variables as usize + 1];
        let lits = self.repairs.clauses().flat_map(|repair| repair.lits);
        lits.for_each(|lit| is_read[lit.var() as usize] = true);
        let mut repairs = Formula::default();
        for &line in lines {
            if let Line::Soft(clause, label) = line
                && is_read[label.var() as usize]
            {
                let mut lits = self.clauses.without(clause, label);
                lits.insert(0, label);
                repairs.push(Weight::Hard, &numbers.translate(&lits));
            }
        }
        for index in (0..self.repairs.len()).rev() {
            repairs.push(Weight::Hard, &numbers.translate(self.repairs.clause(index).lits));
        }
        repairs
    }

    fn rename(&mut self, old: Lit, name: Name) {
        let new = self.fresh_named(name);
        let forward = self.add_redundant(&[!old, new], &[new]);
        let backward = self.add_redundant(&[old, !new], &[!new]);
        self.replace(old, new, forward, backward);
    }
}
