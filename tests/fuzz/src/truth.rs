//! Judges a verdict by trying every assignment.

use std::collections::BTreeSet;

use maxcert_checker::Verdict;
use maxcert_common::{Formula, Solution};

/// Whether `verdict` is true of a small formula. An enumeration counts the values of `projection`.
pub fn is_true(verdict: Verdict, formula: &Formula, projection: &[u32]) -> bool {
    let cost = |bits: u32| {
        let solution: Solution = (0..formula.variables()).map(|var| bits >> var & 1 == 1).collect();
        formula.cost(&solution).ok()
    };
    let mask: u32 = projection.iter().map(|var| 1 << (var - 1)).sum();
    let solutions: BTreeSet<_> =
        (0..1 << formula.variables()).filter_map(|bits| Some((cost(bits)?, bits & mask))).collect();
    let truth = solutions.first().map(|&(cost, _)| cost);
    let costing = |cost| solutions.iter().filter(|&&(own, _)| Some(own) == cost).count() as u64;
    match verdict {
        Verdict::Optimum(claim) => truth == Some(claim),
        Verdict::Unsatisfiable => truth.is_none(),
        Verdict::Bounds { lower, upper } => {
            truth.is_none_or(|truth| lower <= truth) && (upper.is_none() || costing(upper) > 0)
        }
        Verdict::Enumeration { count, optimum } => optimum == truth && count == costing(truth),
        Verdict::PartialEnumeration { count, optimum } => {
            count == 0 || (optimum == truth && count <= costing(truth))
        }
        _ => false,
    }
}

#[test]
fn false_verdicts_are_told_from_true_ones() {
    let formula = maxcert_testing::formula("h 1 2 0 / 2 -1 0 / 2 -2 0 / h 3 -3 0");
    let optimum = Some(2);
    for (right, wrong) in [
        (Verdict::Optimum(2), Verdict::Optimum(4)),
        (Verdict::Bounds { lower: 0, upper: None }, Verdict::Unsatisfiable),
        (
            Verdict::Bounds { lower: 2, upper: Some(4) },
            Verdict::Bounds { lower: 3, upper: Some(4) },
        ),
        (
            Verdict::Bounds { lower: 1, upper: Some(2) },
            Verdict::Bounds { lower: 1, upper: Some(3) },
        ),
        (Verdict::Enumeration { count: 2, optimum }, Verdict::Enumeration { count: 4, optimum }),
        (
            Verdict::PartialEnumeration { count: 1, optimum },
            Verdict::PartialEnumeration { count: 3, optimum },
        ),
    ] {
        assert!(
            is_true(right, &formula, &[1]) && !is_true(wrong, &formula, &[1]),
            "{right}, {wrong}"
        );
    }
}
