//! A problem as any of the readers gives it.

use maxcert_common::Lit;

use crate::{Annotations, decimal::Decimal};

#[derive(Default)]
pub struct Model {
    pub items: Vec<Item>,
    /// The count in a header. The variables of an encoding come after these, used or not.
    pub declared_variables: u32,
    /// The weights are the negation of an objective that is to be as large as possible.
    pub is_maximised: bool,
    /// WBO's top cost, with its line: a solution must cost less.
    pub top_cost: Option<(u64, Decimal)>,
    pub annotations: Annotations,
    pub warnings: Vec<String>,
}

pub struct Item {
    pub line: u64,
    /// What it costs to violate the constraint; `None` if that is not allowed. Only a clause may have a
    /// negative weight.
    pub weight: Option<Decimal>,
    pub constraint: Constraint,
}

pub enum Constraint {
    Clause(Vec<Lit>),
    /// All of these clauses hold.
    Group(Vec<Vec<Lit>>),
    Linear(Box<Linear>),
}

/// The sum of the terms stands in `relation` to `bound`.
pub struct Linear {
    pub terms: Vec<(Decimal, Lit)>,
    pub relation: Relation,
    pub bound: Decimal,
}

#[derive(Clone, Copy)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

impl Model {
    pub fn add(&mut self, line: u64, weight: Option<Decimal>, constraint: Constraint) {
        self.items.push(Item { line, weight, constraint });
    }

    pub fn warn(&mut self, line: u64, oddity: &str) {
        self.warnings.push(format!("line {line}: {oddity}"));
    }

    /// A count that differs from the header's is the only sign of a file that is cut off.
    pub fn compare_count(&mut self, header: Option<(u64, u64)>, found: u64, noun: &str) {
        if let Some((line, count)) = header.filter(|&(_, count)| count != found) {
            self.warn(line, &format!("the header counts {count} {noun}, but there are {found}"));
        }
    }

    pub fn for_each_lit(&mut self, mut visit: impl FnMut(&mut Lit)) {
        for item in &mut self.items {
            match &mut item.constraint {
                Constraint::Clause(lits) => lits.iter_mut().for_each(&mut visit),
                Constraint::Group(clauses) => clauses.iter_mut().flatten().for_each(&mut visit),
                Constraint::Linear(linear) => {
                    linear.terms.iter_mut().for_each(|term| visit(&mut term.1))
                }
            }
        }
    }

    /// Rounds half away from zero, and warns if that changes anything.
    pub fn round_weights(&mut self, places: u32) {
        let mut first_changed = None;
        for Item { line, weight, .. } in &mut self.items {
            let Some(weight) = weight.as_mut().filter(|weight| weight.places() > places) else {
                continue;
            };
            let digits = weight.times_ten_to(weight.places()).unwrap_or_default();
            let with_one_more =
                10i128.checked_pow(weight.places() - places - 1).map_or(0, |unit| digits / unit);
            *weight = Decimal::new(with_one_more / 10 + with_one_more % 10 / 5, -(places as i32));
            first_changed.get_or_insert(*line);
        }
        if let Some(line) = first_changed {
            self.warn(
                line,
                "weights are rounded from here on, so the optimum may not be the input's",
            );
        }
    }
}
