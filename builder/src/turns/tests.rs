//! The turns in any order, with any limits on the spools, and stopped at any point.

use std::collections::BTreeSet;

use fastrand::Rng;
use maxcert_common::{Control, Formula};
use maxcert_engine::Problem;
use maxcert_testing::{
    FAMILIES, Small, check_property, dense_formula, generate, off_the_edge, optimum,
};

use super::{Board, Contender, run_by};
use crate::{Built, Options, Rules, tests::confirm};

fn certify(formula: &Formula, seed: u64) -> Built {
    let (problem, mut options, mut rng) =
        (Problem::new(formula), Options::default(), Rng::with_seed(seed));
    options.threads = if rng.u8(..4) == 0 { rng.usize(2..6) } else { 1 };
    // Tabu search would find the optimum at once, and leave the searches nothing to share.
    options.bnb_without.extend(rng.bool().then_some(maxcert_bnb::Technique::LocalSearch));
    let max_turns = if rng.u8(..3) == 0 { rng.usize(..20) } else { usize::MAX };
    let [partial_bytes, tree_bytes] =
        [(); 2].map(|()| if rng.bool() { rng.u64(..8000) } else { u64::MAX });
    let schedule = |board: &Board, contenders: &mut [Contender]| {
        let mut rng = rng.clone();
        let longest = [(); 4].map(|()| 1 << rng.u8(..13));
        for _ in (0..max_turns).take_while(|_| !board.control.is_stopped()) {
            let position = rng.usize(..contenders.len());
            contenders[position].limit_spool(partial_bytes, tree_bytes);
            contenders[position].take_turn(rng.u64(1..=longest[position]))?;
            if contenders[position].is_complete {
                break;
            }
        }
        Ok(())
    };
    let (board, mut certificate) =
        (Board::new(&problem, &options, &Control::default(), true).unwrap(), Vec::new());
    let built = run_by(&board, &schedule, Some(&mut certificate), None).unwrap();
    confirm(formula, &certificate, &built.outcome);

    let (optimum, Built { outcome, statistics, .. }) = (optimum(formula), &built);
    assert!(optimum.is_none_or(|optimum| outcome.lower <= optimum));
    if outcome.is_complete() || max_turns == usize::MAX {
        assert_eq!((outcome.optimum(), outcome.infeasible), (optimum, optimum.is_none()));
    }
    let text = String::from_utf8(certificate).unwrap();
    assert!(text.starts_with(&format!("p maxcert {} 1\n", statistics.rules)));
    assert_eq!(
        statistics.rules == Rules::Linear,
        ["t budget", "t threshold", "t linear"].iter().any(|rule| text.contains(rule))
    );
    let steps: Vec<_> = text.split_inclusive('\n').filter(|line| line.starts_with('t')).collect();
    assert_eq!(
        (statistics.steps.total(), statistics.bytes),
        (steps.len() as u64, text.len() as u64)
    );
    assert!(outcome.is_complete() || steps.concat().len() as u64 <= partial_bytes);
    built
}

#[test]
fn odd_formulas_get_their_bounds_from_any_turns() {
    fn property(Small(formula): Small, seed: u64) {
        certify(&off_the_edge(&formula), seed);
    }
    check_property(400, property as fn(Small, u64));
}

#[test]
fn each_search_can_have_the_complete_or_the_partial_certificate() {
    let formula = |seed: u64| match FAMILIES.get(seed as usize % 7) {
        Some(&family) => generate(family, 10, seed),
        None => dense_formula(seed, 10),
    };
    let runs = (0..400).map(|seed| certify(&formula(seed), seed));
    let kinds = runs
        .map(|built| format!("{:?} {}", built.statistics.proved_by, built.outcome.is_complete()));
    let kinds = BTreeSet::from_iter(kinds);
    assert_eq!(kinds.len(), 8, "{kinds:?}");
}
