//! Finds the results that cannot be right, and who is to blame.
//!
//! What a checker confirmed weighs most, then the table of optima, and a solver's mere word least.

use crate::{Row, row::Bound};

/// The best of some bounds, each with whose it is.
#[derive(Default)]
struct Known {
    lower: Option<(Bound, String)>,
    upper: Option<(Bound, String)>,
}

impl Known {
    fn add(&mut self, lower: Option<Bound>, upper: Option<Bound>, whose: &impl ToString) {
        if let Some(lower) = lower.filter(|&new| self.lower.as_ref().is_none_or(|old| new > old.0))
        {
            self.lower = Some((lower, whose.to_string()));
        }
        if let Some(upper) = upper.filter(|&new| self.upper.as_ref().is_none_or(|old| new < old.0))
        {
            self.upper = Some((upper, whose.to_string()));
        }
    }

    /// In words, if these bounds of `whose` leave no optimum together with the known ones.
    fn against(&self, lower: Bound, upper: Bound, whose: &impl ToString) -> Option<String> {
        let (own_lower, own_upper) = ((lower, whose.to_string()), (upper, whose.to_string()));
        let pairs =
            [(Some(&own_lower), self.upper.as_ref()), (self.lower.as_ref(), Some(&own_upper))];
        let mut pairs = pairs.into_iter().filter_map(|(lower, upper)| lower.zip(upper));
        let ((lower, one), (upper, other)) = pairs.find(|(lower, upper)| lower.0 > upper.0)?;
        Some(format!("{one} has the lower bound {lower}, but {other} a solution of cost {upper}"))
    }
}

/// Marks the wrong ones among the rows of one instance, and describes each fault once.
pub fn find(rows: &mut [Row], optimum: Option<Bound>) -> Vec<String> {
    const TABLE: &str = "the table of optima";
    let (name, mut faults, mut known) = (rows[0].instance.clone(), Vec::new(), Known::default());
    for row in rows.iter() {
        let checked = row.checked_bounds;
        known.add(
            checked.map(|bounds| bounds.lower),
            checked.map(|bounds| bounds.upper),
            &row.format,
        );
        known.add(None, row.solution_cost, &row.format);
    }
    if let Some(optimum) = optimum {
        match known.against(optimum, optimum, &TABLE) {
            Some(contradiction) => faults.push(format!("{name}: {contradiction}")),
            None => known.add(Some(optimum), Some(optimum), &TABLE),
        }
    }
    let mut claimed = Known::default();
    for row in rows {
        row.is_wrong = row.is_refused();
        if row.is_wrong {
            faults.push(format!(
                "{name}, {}: {} ({})",
                row.format,
                row.verdict,
                row.notes.join("; ")
            ));
        } else if let Some(bounds) = row.bounds {
            let refutation = known.against(bounds.lower, bounds.upper, &row.format);
            row.is_wrong = refutation.is_some();
            // Where two unchecked results contradict each other, nothing tells which is wrong.
            let contradiction =
                refutation.or_else(|| claimed.against(bounds.lower, bounds.upper, &row.format));
            let fault = contradiction.map(|contradiction| format!("{name}: {contradiction}"));
            faults.extend(fault.filter(|fault| !faults.contains(fault)));
            if !row.is_wrong {
                claimed.add(Some(bounds.lower), Some(bounds.upper), &row.format);
            }
        }
    }
    faults
}
