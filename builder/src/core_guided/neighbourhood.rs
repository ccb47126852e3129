//! Neighbourhood search with the oracle, for formulas whose hard clauses leave flips no room.
//!
//! It asks for one false soft clause together with all that hold. From each core it gives up the lightest other member,
//! for as long as that costs no more than the false clause gains. An even exchange is taken too, so it crosses plateaus.

use anyhow::Result;
use fastrand::Rng;
use foldhash::HashSet;
use maxcert_common::Lit;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Budget, Oracle};

use super::{reformulation::Reformulation, tuning};

struct Neighbourhood<'s, 'a> {
    oracle: &'s mut dyn Oracle,
    formula: &'s mut Reformulation<'a>,
    rng: &'s mut Rng,
    /// The soft units of the input, and those of them that hold in the current solution.
    units: Vec<Lit>,
    satisfied: HashSet<Lit>,
    /// The work of passing over the units. An oracle may count none for an easy call.
    scans: Work,
}

/// Goes on from the best solution until `patience` work has found no better one. True if it has found one.
pub fn search_neighbourhood(
    oracle: &mut dyn Oracle,
    formula: &mut Reformulation,
    rng: &mut Rng,
    patience: Work,
) -> Result<bool> {
    let (Some(best), first_upper) = (formula.bounds.best(), formula.bounds.upper()) else {
        return Ok(false);
    };
    let units: Vec<_> = formula
        .objective
        .terms
        .iter()
        .filter(|term| term.input_weight > 0.0)
        .map(|term| term.lit)
        .collect();
    let satisfied =
        units.iter().copied().filter(|&lit| formula.writer.pending.holds(lit, best)).collect();
    let mut search = Neighbourhood { oracle, formula, rng, units, satisfied, scans: 0 };
    let (mut end, mut targets) = (search.work() + patience, Vec::new());
    let last_end = search.work() + tuning::MAX_NEIGHBOURHOOD_PATIENCES * patience;
    while search.work() < end && !search.formula.bounds.is_final() {
        if targets.is_empty() {
            search.rng.shuffle(&mut search.units);
            targets.extend(search.units.iter().filter(|lit| !search.satisfied.contains(*lit)));
        }
        let (Some(target), upper) = (targets.pop(), search.formula.bounds.upper()) else { break };
        if !search.satisfied.contains(&target) {
            search.exchange(target, end)?;
        }
        if search.formula.bounds.upper() < upper {
            end = last_end.min(search.work() + patience);
        }
    }
    Ok(search.formula.bounds.upper() < first_upper)
}

impl Neighbourhood<'_, '_> {
    fn work(&self) -> Work {
        self.oracle.effort() + self.scans
    }

    /// Moves to a solution that satisfies `target` and costs no more, if it finds one before the work `end`.
    fn exchange(&mut self, target: Lit, end: Work) -> Result<()> {
        self.scans += self.units.len() as Work;
        let Reformulation { objective, bounds, .. } = &mut *self.formula;
        let weight = |lit| objective.term(lit).input_weight;
        let kept = self.units.iter().copied().filter(|lit| self.satisfied.contains(lit));
        let (mut assumptions, mut gain) =
            (Vec::from_iter([target].into_iter().chain(kept)), weight(target));
        while gain >= 0.0 && self.oracle.effort() + self.scans < end {
            match self.oracle.solve_for(
                &assumptions,
                Budget::conflicts(tuning::EXCHANGE_CONFLICTS),
                bounds,
            )? {
                Answer::Satisfiable => {
                    self.satisfied =
                        self.units.iter().copied().filter(|&lit| self.oracle.holds(lit)).collect();
                    break;
                }
                Answer::Unknown => break,
                Answer::Unsatisfiable(mut core) => {
                    self.rng.shuffle(&mut core.assumptions);
                    let others = core.assumptions.into_iter().filter(|&lit| lit != target);
                    let Some(lightest) =
                        others.min_by(|&one, &other| weight(one).total_cmp(&weight(other)))
                    else {
                        break;
                    };
                    gain -= weight(lightest);
                    assumptions.retain(|&lit| lit != lightest);
                }
            }
        }
        Ok(())
    }
}
