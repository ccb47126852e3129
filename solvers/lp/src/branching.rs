//! Reliability branching (Achterberg, Koch and Martin, 2005).
//!
//! A literal's *pseudocost* is what setting it has added to the bound so far, for each unit that its value had to move.
//! The variable that promises most on both sides is branched on. One with too short a record is tried out first.

use maxcert_common::Lit;

use crate::{Statistics, relaxation::Relaxation, tuning};

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

pub struct Pseudocosts {
    /// By literal.
    means: Vec<Mean>,
    overall: Mean,
    tries_out: bool,
}

impl Pseudocosts {
    pub fn new(variables: u32, tries_out: bool) -> Self {
        Self {
            means: vec![Mean::default(); 2 * variables as usize + 2],
            overall: Mean::default(),
            tries_out,
        }
    }

    /// Setting `lit`, whose value was `value`, has raised the objective by `gain`.
    pub fn note(&mut self, lit: Lit, value: f64, gain: f64) {
        if gain.is_finite() && value < 1.0 - tuning::INTEGRALITY {
            for mean in [&mut self.means[lit.index()], &mut self.overall] {
                (mean.sum, mean.count) = (mean.sum + gain.max(0.0) / (1.0 - value), mean.count + 1);
            }
        }
    }

    /// The literal to set first, of one of the variables of `fractional`.
    pub fn choose(
        &mut self,
        fractional: &[Lit],
        relaxation: &mut Relaxation,
        cutoff: f64,
        statistics: &mut Statistics,
    ) -> Option<Lit> {
        let (objective, usual) =
            (relaxation.simplex.objective(), self.overall.get().unwrap_or(1.0));
        let score = |gains: [f64; 2]| {
            gains.map(|gain| gain.max(usual * tuning::MIN_GAIN)).iter().product::<f64>()
        };
        let expected = |lit: Lit| {
            self.means[lit.index()].get().unwrap_or(usual) * (1.0 - relaxation.value(lit))
        };
        let mut candidates: Vec<_> =
            fractional.iter().map(|&lit| (lit, [lit, !lit].map(expected))).collect();
        candidates.sort_by(|one, other| score(other.1).total_cmp(&score(one.1)));
        let (mut best, mut failures) = (None::<(Lit, [f64; 2])>, 0);
        let end = relaxation.visits() + tuning::MAX_TRIAL_VISITS;
        for (lit, mut gains) in candidates.into_iter().take(tuning::MAX_CANDIDATES) {
            if self.tries_out
                && relaxation.visits() < end
                && [lit, !lit].iter().any(|lit| self.means[lit.index()].count < tuning::RELIABLE)
            {
                statistics.strong_branchings += 1;
                gains = [lit, !lit].map(|side| {
                    let reached = relaxation.simplex.try_fixing(
                        side.var() as usize,
                        side.is_positive(),
                        cutoff,
                        tuning::TRIAL_PIVOTS,
                    );
                    let gain = reached.min(cutoff) - objective;
                    self.note(side, relaxation.value(side), gain);
                    gain
                });
            }
            if best.is_none_or(|(_, other)| score(gains) > score(other)) {
                (best, failures) = (Some((lit, gains)), 0);
            } else {
                failures += 1;
            }
            if failures == tuning::LOOK_AHEAD {
                break;
            }
        }
        best.map(|(lit, gains)| if gains[0] <= gains[1] { lit } else { !lit })
    }
}
