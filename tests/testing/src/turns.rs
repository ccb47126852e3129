//! Runs a search as one of several would be run: paused again and again, and given solutions.

use fastrand::Rng;
use maxcert_common::{Formula, Outcome, Solution};
use maxcert_engine::{Search, Work};

use crate::assignments;

/// What the runs of a test came across, so that it can tell that it tried something.
#[derive(Debug, Default)]
pub struct Turns {
    pauses: u32,
    better_solutions: u32,
    partial_results: u32,
}

impl Turns {
    /// Takes turns of random length, and offers assignments between them: better and worse solutions,
    /// and some that are none. Most runs go to the end, and the others are finished early. Brute force
    /// judges the bounds at each pause, and the result.
    pub fn run(&mut self, search: &mut dyn Search, formula: &Formula, seed: u64) -> Outcome {
        let mut rng = Rng::with_seed(seed);
        let mut all: Vec<_> =
            assignments(formula.variables()).map(|one| (formula.cost(&one).ok(), one)).collect();
        rng.shuffle(&mut all);
        all.sort_by_key(|&(cost, _)| cost);
        let optimum = all.iter().find_map(|&(cost, _)| cost);
        let (longest, odds) = (rng.choice([1, 300, 5000]).unwrap(), rng.u8(1..12));
        let max_turns = if rng.u8(..5) == 0 { rng.usize(..8) } else { usize::MAX };

        for _ in 0..max_turns {
            let (lower, upper) = (search.bounds().lower(), search.bounds().upper());
            if rng.u8(..odds) == 0 {
                // Half of them are just better than the best, which leaves the search most to do.
                let better = all.partition_point(|&(cost, _)| upper.is_none() || cost < upper);
                let position = if rng.bool() { better.max(1) - 1 } else { rng.usize(..all.len()) };
                let (cost, assignment) = &all[position];
                let is_better = cost.map(|cost| upper.is_none_or(|upper| cost < upper));
                // Variables past its end count as false, and the formula ignores any that it lacks.
                let digits = assignment.to_string();
                let digits =
                    if rng.bool() { digits.trim_end_matches('0').into() } else { digits + "10" };
                assert_eq!(
                    search.offer(&Solution::parse(digits.as_bytes()).unwrap()).ok(),
                    is_better
                );
                let expected = if is_better == Some(true) { *cost } else { upper };
                assert_eq!(search.bounds().upper(), expected);
                self.better_solutions += u32::from(is_better == Some(true));
            }
            search.step(rng.u64(1..=longest) as Work).unwrap();
            let bounds = search.bounds();
            assert!(lower <= bounds.lower() && optimum.is_none_or(|best| bounds.lower() <= best));
            assert!(upper.is_none() || (optimum..=upper).contains(&bounds.upper()));
            if search.is_over() {
                break;
            }
            self.pauses += 1;
        }

        if search.is_over() {
            let before = search.bounds().outcome();
            search.step(Work::MAX).unwrap();
            assert_eq!(search.bounds().outcome(), before);
        }
        let outcome = search.finish().unwrap();
        if let Some((cost, solution)) = &outcome.best {
            assert_eq!(formula.cost(solution), Ok(*cost));
        }
        if outcome.is_complete() || max_turns == usize::MAX {
            assert_eq!((outcome.optimum(), outcome.infeasible), (optimum, optimum.is_none()));
        }
        self.partial_results += u32::from(!outcome.is_complete());
        outcome
    }

    /// Fails unless the runs were often paused, given a better solution, and finished early.
    pub fn assert_varied(&self) {
        let is_varied = self.pauses > 500 && self.better_solutions > 100;
        assert!(is_varied && self.partial_results > 10, "{self:?}");
    }
}

/// Checks that a search on [`crate::pigeonhole`] with 12 holes comes back from each turn on time,
/// although a single call of the oracle would take hours.
pub fn assert_turns_end(search: &mut dyn Search) {
    const TURN: Work = 3_000_000;
    for _ in 0..3 {
        let before = search.work();
        search.step(TURN).unwrap();
        let work = search.work() - before;
        assert!(!search.is_over() && (TURN..3 * TURN).contains(&work), "{work}");
    }
}
