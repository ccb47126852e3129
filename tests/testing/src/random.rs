//! Seeded random formulas, with the oddities that real files have, and random cutting planes.

use std::fmt;

use fastrand::Rng;
use maxcert_common::{
    Cost, Formula, Lit, Weight,
    certificate::{ClauseNumber, Operation},
};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

/// A formula on at most `max_variables` variables. It may be weighted, partial or infeasible, and
/// may have empty, tautological and repeated clauses, repeated literals, and weights from 0 to
/// 2^63 - 1.
pub fn random_formula(seed: u64, max_variables: u32) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let variables = rng.u32(1..=max_variables).max(rng.u32(1..=max_variables));
    let (weights, is_odd, has_objective) = (rng.u8(..5), rng.u8(..3) == 0, rng.bool());
    let mut formula = Formula::default();
    let hard = if rng.u8(..4) == 0 { 0 } else { rng.u32(..=3 * variables) };
    let mut kinds: Vec<bool> =
        (0..hard + rng.u32(..=5 * variables)).map(|index| index < hard).collect();
    rng.shuffle(&mut kinds);
    for is_hard in kinds {
        let weight =
            if is_hard { Weight::Hard } else { Weight::Soft(random_weight(rng, weights, is_odd)) };
        let length = match rng.u8(..40) {
            0 if is_odd && (!is_hard || rng.u8(..8) == 0) => 0,
            1 => 1,
            _ if is_hard => rng.usize(2..=3),
            5.. if has_objective => 1,
            _ => rng.usize(1..=3),
        };
        // Hard clauses that push against the soft units give large cores and at-most-one groups.
        let is_biased = has_objective && rng.u8(..6) != 0;
        let mut lit =
            || Lit::new(rng.u32(1..=variables), if is_biased { !is_hard } else { rng.bool() });
        let mut lits: Vec<_> = (0..length).map(|_| lit()).collect();
        if !is_odd {
            lits.sort_unstable();
            lits.dedup_by_key(|lit| lit.var());
            rng.shuffle(&mut lits);
        }
        formula.push(weight, &lits);
    }
    formula
}

fn random_weight(rng: &mut Rng, style: u8, is_odd: bool) -> Cost {
    match style {
        _ if is_odd && rng.u8(..20) == 0 => 0,
        0 | 1 => 1,
        2 => rng.u128(1..=9),
        3 => 10u128.pow(rng.u32(..4)) * rng.u128(1..=3),
        _ if rng.u8(..4) == 0 => rng.u128(1..=3),
        _ => Formula::MAX_WEIGHT - rng.u128(..4),
    }
}

/// A [`random_formula`] for quickcheck, which shrinks by losing clauses.
#[derive(Clone)]
pub struct Small(pub Formula);

impl Arbitrary for Small {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(random_formula(u64::arbitrary(source), 9))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.0.clone();
        Box::new((0..whole.len()).map(move |dropped| {
            let mut rest = Formula::default();
            let kept = whole.clauses().enumerate().filter(|&(index, _)| index != dropped);
            kept.for_each(|(_, clause)| rest.push(clause.weight, clause.lits));
            Self(rest)
        }))
    }
}

impl fmt::Debug for Small {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&crate::text(&self.0).replace('\n', " / "))
    }
}

/// Runs quickcheck from a fixed seed.
pub fn check_property(cases: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 2022)).tests(cases).quickcheck(property);
}

/// Random cutting planes on some of `premises`, which leave one inequality on the stack.
pub fn random_operations(
    rng: &mut Rng,
    premises: &[ClauseNumber],
    variables: u32,
) -> Vec<Operation> {
    let (mut operations, mut depth, length) = (Vec::new(), 0, rng.usize(1..12));
    while operations.len() < length || depth != 1 {
        let operation = match (rng.u8(..9), rng.choice(premises)) {
            _ if operations.len() >= length => Operation::Add,
            (0..2, _) if depth > 1 => Operation::Add,
            (2, _) if depth > 0 => Operation::Multiply(rng.u128(1..5)),
            (3, _) if depth > 0 => Operation::Divide(rng.u128(1..5)),
            (4, _) if depth > 0 => Operation::Saturate,
            (5, _) | (_, None) => {
                Operation::Axiom(Lit::new(rng.u32(1..=variables.max(1)), rng.bool()))
            }
            (_, Some(&premise)) => Operation::Premise(premise),
        };
        depth += i32::from(matches!(operation, Operation::Axiom(_) | Operation::Premise(_)));
        depth -= i32::from(operation == Operation::Add);
        operations.push(operation);
    }
    operations
}
