//! Clauses and lists as a reader sees them. Every view starts from this Unicode text.

use std::{collections::BTreeMap, sync::Arc};

use maxcert_checker::Inequality;
use maxcert_common::{Clause, Cost, Formula, Lit, Weight};

use crate::names::Names;
pub use crate::printable::printable;

const MAX_LITS: usize = 12;

pub fn weight(weight: Weight) -> String {
    weight.soft().map_or("∞".into(), |cost| cost.to_string())
}

/// Writes clauses as the paper does: with weights only where there are weights to tell apart.
#[derive(Clone)]
pub struct Notation {
    is_weighted: bool,
    pub names: Arc<Names>,
}

impl Notation {
    pub fn new(formula: &Formula, names: &BTreeMap<u32, String>) -> Self {
        let is_weighted = formula.clauses().any(|clause| clause.weight != Weight::Soft(1));
        Self { is_weighted, names: Arc::new(Names::new(names)) }
    }

    pub fn var(&self, var: u32) -> String {
        self.names.show(var)
    }

    pub fn lit(&self, lit: Lit) -> String {
        format!("{}{}", if lit.is_positive() { "" } else { "¬" }, self.var(lit.var()))
    }

    pub fn disjunction(&self, lits: &[Lit]) -> String {
        if lits.is_empty() {
            "□".into()
        } else {
            first(lits.iter().map(|&lit| self.lit(lit)), MAX_LITS).join(" ∨ ")
        }
    }

    /// A clause without its weight.
    pub fn bare(&self, lits: &[Lit]) -> String {
        if lits.is_empty() {
            self.disjunction(lits)
        } else {
            format!("({})", self.disjunction(lits))
        }
    }

    /// What follows a clause's literals inside its brackets.
    pub fn weight_suffix(&self, own: Weight) -> String {
        let is_shown = self.is_weighted || own != Weight::Soft(1);
        if is_shown { format!(", {}", weight(own)) } else { String::new() }
    }

    pub fn clause(&self, Clause { weight, lits }: Clause) -> String {
        match self.weight_suffix(weight) {
            suffix if suffix.is_empty() => self.bare(lits),
            suffix => format!("({}{suffix})", self.disjunction(lits)),
        }
    }

    pub fn sum(&self, terms: impl Iterator<Item = (Cost, Lit)>) -> String {
        let term = |(factor, lit)| match factor {
            1 => self.lit(lit),
            _ => format!("{factor}·{}", self.lit(lit)),
        };
        let terms = first(terms.map(term), MAX_LITS);
        if terms.is_empty() { "0".into() } else { terms.join(" + ") }
    }

    pub fn inequality(&self, Inequality { terms, degree, .. }: &Inequality) -> String {
        let terms = terms.iter().map(|&(factor, lit)| (factor.unsigned_abs(), lit));
        format!("{} ≥ {degree}", self.sum(terms))
    }
}

/// The first `most` items, and then how many follow.
pub fn first(mut items: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let mut shown: Vec<_> = items.by_ref().take(most).collect();
    let more = match items.size_hint() {
        (least, Some(most)) if least == most => least,
        _ => items.count(),
    };
    shown.extend((more > 0).then(|| format!("… {more} more")));
    shown
}

/// "a", "a and b" or "a, b and c".
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    match &items[..] {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// "1 step" or "2 steps".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
