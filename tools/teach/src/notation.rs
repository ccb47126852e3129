//! Clauses and lists as a reader sees them. Every view starts from this Unicode text.

use maxcert_checker::Inequality;
use maxcert_common::{Clause, Cost, Formula, Lit, Weight};

pub const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
const MAX_LITS: usize = 12;

pub fn var(var: u32) -> String {
    let digits = var.to_string().into_bytes().into_iter();
    ['x'].into_iter().chain(digits.map(|digit| SUBSCRIPTS[usize::from(digit - b'0')])).collect()
}

pub fn lit(lit: Lit) -> String {
    format!("{}{}", if lit.is_positive() { "" } else { "¬" }, var(lit.var()))
}

pub fn disjunction(lits: &[Lit]) -> String {
    if lits.is_empty() {
        "□".into()
    } else {
        first(lits.iter().copied().map(lit), MAX_LITS).join(" ∨ ")
    }
}

/// A clause without its weight.
pub fn clause(lits: &[Lit]) -> String {
    if lits.is_empty() { disjunction(lits) } else { format!("({})", disjunction(lits)) }
}

pub fn sum(terms: impl Iterator<Item = (Cost, Lit)>) -> String {
    let term =
        |(factor, own)| if factor == 1 { lit(own) } else { format!("{factor}·{}", lit(own)) };
    let terms = first(terms.map(term), MAX_LITS);
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

pub fn inequality(Inequality { terms, degree, .. }: &Inequality) -> String {
    format!("{} ≥ {degree}", sum(terms.iter().map(|&(factor, lit)| (factor.unsigned_abs(), lit))))
}

pub fn weight(weight: Weight) -> String {
    weight.soft().map_or("∞".into(), |cost| cost.to_string())
}

/// Writes clauses as the paper does: with weights only where there are weights to tell apart.
#[derive(Clone, Copy)]
pub struct Notation {
    is_weighted: bool,
}

impl Notation {
    pub const WEIGHTED: Self = Self { is_weighted: true };

    pub fn of(formula: &Formula) -> Self {
        Self { is_weighted: formula.clauses().any(|clause| clause.weight != Weight::Soft(1)) }
    }

    pub fn clause(self, weighted: Clause) -> String {
        if self.is_weighted || weighted.weight != Weight::Soft(1) {
            format!("({}, {})", disjunction(weighted.lits), weight(weighted.weight))
        } else {
            clause(weighted.lits)
        }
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

/// Text from outside as one short line, without what would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    const MAX_CHARS: usize = 400;
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}');
    let mut chars = text.chars().map(|c| if is_unsafe(c) { '?' } else { c });
    let mut line: String = chars.by_ref().take(MAX_CHARS).collect();
    line.extend(chars.next().map(|_| '…'));
    line
}
