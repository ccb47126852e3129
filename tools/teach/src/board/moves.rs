//! A student's move: by the numbers of its clauses, and spelled out as a line of a certificate.

use maxcert_common::{
    Clause, Cost, Lit, Weight,
    certificate::{ClassicStep, ClauseNumber, Line},
};

use crate::names::Names;

/// A rule, with clauses named by the numbers that the student sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    MsRes([ClauseNumber; 2]),
    Split(ClauseNumber, u32),
    Fold([ClauseNumber; 2]),
    Unfold(ClauseNumber, Cost),
}

impl Move {
    pub fn premises(&self) -> &[ClauseNumber] {
        match self {
            Self::MsRes(premises) | Self::Fold(premises) => premises,
            Self::Split(premise, _) | Self::Unfold(premise, _) => std::slice::from_ref(premise),
        }
    }

    /// The same move with its premises in the other order.
    pub fn mirrored(self) -> Self {
        match self {
            Self::MsRes([one, other]) => Self::MsRes([other, one]),
            Self::Fold([one, other]) => Self::Fold([other, one]),
            _ => self,
        }
    }

    /// As the student would type it.
    pub fn typed(self, names: &Names) -> String {
        match self {
            Self::MsRes([one, other]) => format!("msres {one} {other}"),
            Self::Split(premise, var) => format!("split {premise} {}", names.typed(var)),
            Self::Fold([one, other]) => format!("fold {one} {other}"),
            Self::Unfold(premise, part) => format!("unfold {premise} {part}"),
        }
    }
}

#[derive(Clone, Copy)]
enum Rule {
    /// With the pivot, if the line names it.
    MsRes(Option<Lit>),
    Split(Lit),
    Fold,
    Unfold(Cost),
}

/// A `t` line. The order of each premise's literals decides the compensation clauses.
#[derive(Clone)]
pub struct Spelled {
    rule: Rule,
    pub premises: Vec<(Weight, Vec<Lit>)>,
}

impl Spelled {
    pub fn new(step: ClassicStep) -> Self {
        let (rule, premises) = match step {
            ClassicStep::MsRes(both, pivot) => (Rule::MsRes(pivot), both.to_vec()),
            ClassicStep::Split(lit, one) => (Rule::Split(lit), vec![one]),
            ClassicStep::Fold(both) => (Rule::Fold, both.to_vec()),
            ClassicStep::Unfold(part, one) => (Rule::Unfold(part), vec![one]),
        };
        Self { rule, premises: premises.iter().map(|it| (it.weight, it.lits.to_vec())).collect() }
    }

    /// `action`, whose premises are these.
    pub fn of_move(action: Move, premises: &[Clause]) -> Self {
        Self::new(match action {
            Move::MsRes(_) => ClassicStep::MsRes([premises[0], premises[1]], None),
            Move::Split(_, var) => ClassicStep::Split(Lit::new(var, true), premises[0]),
            Move::Fold(_) => ClassicStep::Fold([premises[0], premises[1]]),
            Move::Unfold(_, part) => ClassicStep::Unfold(part, premises[0]),
        })
    }

    /// The move that this is, if its premises have these numbers.
    pub fn as_move(&self, numbers: &[ClauseNumber]) -> Move {
        match self.rule {
            Rule::MsRes(_) => Move::MsRes([numbers[0], numbers[1]]),
            Rule::Split(lit) => Move::Split(numbers[0], lit.var()),
            Rule::Fold => Move::Fold([numbers[0], numbers[1]]),
            Rule::Unfold(part) => Move::Unfold(numbers[0], part),
        }
    }

    pub fn line(&self) -> Line<'_> {
        let premise = |index: usize| {
            let (weight, lits) = &self.premises[index];
            Clause { weight: *weight, lits }
        };
        Line::Classic(match self.rule {
            Rule::MsRes(pivot) => ClassicStep::MsRes([premise(0), premise(1)], pivot),
            Rule::Split(lit) => ClassicStep::Split(lit, premise(0)),
            Rule::Fold => ClassicStep::Fold([premise(0), premise(1)]),
            Rule::Unfold(part) => ClassicStep::Unfold(part, premise(0)),
        })
    }
}
