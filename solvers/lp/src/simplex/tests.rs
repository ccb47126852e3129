//! A feasible point and multipliers of the same value prove each other optimal, so no second solver is needed.

use fastrand::Rng;

use super::{Entry, Simplex, Status};

const CLOSE: f64 = 1e-6;

struct Program {
    costs: Vec<f64>,
    rows: Vec<(Vec<Entry>, f64)>,
    fixed: Vec<Option<bool>>,
}

impl Program {
    /// The least of `scale`·c·x − y·(A·x − b) within the bounds.
    fn dual_value(&self, scale: f64, multipliers: impl Iterator<Item = Entry>) -> f64 {
        let (mut reduced, mut value) =
            (Vec::from_iter(self.costs.iter().map(|cost| scale * cost)), 0.0);
        for (row, multiplier) in multipliers.filter(|entry| entry.1 > 0.0) {
            let (entries, side) = &self.rows[row as usize];
            value += multiplier * side;
            entries
                .iter()
                .for_each(|&(column, entry)| reduced[column as usize] -= multiplier * entry);
        }
        let least = |(cost, fixed): (&f64, &Option<bool>)| {
            fixed.map_or(cost.min(0.0), |fixed| cost * f64::from(fixed))
        };
        value + reduced.iter().zip(&self.fixed).map(least).sum::<f64>()
    }

    /// True if it has a solution.
    fn assert_solved_by(&self, simplex: &mut Simplex) -> bool {
        match simplex.solve(f64::INFINITY, usize::MAX) {
            Status::Infeasible(ray) => {
                assert!(self.dual_value(0.0, ray.into_iter()) > 1e-8);
                return false;
            }
            status => assert!(matches!(status, Status::Optimal)),
        }
        for (entries, side) in &self.rows {
            assert!(
                entries
                    .iter()
                    .map(|&(column, entry)| entry * simplex.value(column as usize))
                    .sum::<f64>()
                    > side - CLOSE
            );
        }
        for (column, fixed) in self.fixed.iter().enumerate() {
            let (lower, upper) = fixed.map_or((0.0, 1.0), |value| (value.into(), value.into()));
            assert!((lower - CLOSE..upper + CLOSE).contains(&simplex.value(column)));
        }
        let cost: f64 =
            self.costs.iter().enumerate().map(|(column, cost)| cost * simplex.value(column)).sum();
        assert!((cost - simplex.objective()).abs() < CLOSE);
        assert!((cost - self.dual_value(1.0, simplex.multipliers())).abs() < CLOSE);
        true
    }
}

#[test]
fn each_solve_is_optimal_after_new_rows_bounds_and_trials() {
    let mut answers = [0; 2];
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let width = rng.usize(8..120);
        let costs = Vec::from_iter((0..width).map(|_| rng.f64() * 10.0 - 2.0));
        let mut simplex = Simplex::new(&costs, 1e-10);
        let mut program = Program { costs, rows: Vec::new(), fixed: vec![None; width] };
        for _ in 0..12 {
            for _ in 0..width / 3 {
                let length = rng.usize(2..8);
                let columns = rng.choose_multiple(0..width as u32, length);
                let entries = Vec::from_iter(
                    columns
                        .into_iter()
                        .map(|column| (column, if rng.u8(..4) == 0 { -1.0 } else { 1.0 })),
                );
                let side = 1.0 - entries.iter().filter(|entry| entry.1 < 0.0).count() as f64;
                simplex.add_row(entries.iter().copied(), side);
                program.rows.push((entries, side));
            }
            for _ in 0..3 {
                for column in (0..3).map(|_| rng.usize(..width)).collect::<Vec<_>>() {
                    program.fixed[column] = [None, Some(false), Some(true)][rng.usize(..3)];
                    simplex.fix(column, program.fixed[column]);
                }
                let is_feasible = program.assert_solved_by(&mut simplex);
                answers[usize::from(is_feasible)] += 1;
                if let Some(free) =
                    program.fixed.iter().position(Option::is_none).filter(|_| is_feasible)
                {
                    let before = simplex.objective();
                    assert!(
                        simplex.try_fixing(free, rng.bool(), f64::INFINITY, 5) > before - CLOSE
                    );
                    assert_eq!(simplex.objective(), before);
                }
            }
            let keeps = Vec::from_iter(
                (0..program.rows.len()).map(|row| !simplex.is_loose(row) || rng.u8(..8) > 0),
            );
            simplex.compact(&keeps, |_| false);
            let mut kept = keeps.iter();
            program.rows.retain(|_| kept.next() == Some(&true));
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}
