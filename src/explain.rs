//! A certificate, step by step.

use maxcert_teach::{Effort, Explanation, prove};

use crate::{Error, Format, Formula, Input, Limits, Result, stoppable::stopped};

/// Shows a certificate step by step, or a false one up to its fault. With none, it builds one by the paper's method,
/// and shows the refutations too. It is meant for small formulas.
pub fn explain(
    formula: &Formula,
    certificate: Option<Input>,
    format: Format,
    limits: &Limits,
) -> Result<String> {
    limits.run(|control| {
        let mut options = maxcert_teach::Options::default();
        options.title = "A MaxSAT certificate".into();
        options.annotate(formula.annotations());
        options.memory_limit = limits.memory;
        let explanation = match certificate {
            Some(input) => Explanation::new(&formula.clauses, input.open(control)?, None, &options),
            None => {
                formula.ensure_solvable()?;
                let (trace, mut certificate) = (formula.annotations().trace(), Vec::new());
                let trace = trace.as_ref().map(String::as_bytes);
                let built =
                    prove(&formula.clauses, trace, Effort::default(), control, &mut certificate);
                let story = built.map_err(Error::of_search)?.story;
                Explanation::new(
                    &formula.clauses,
                    Input::from(&certificate).open(control)?,
                    Some(&story),
                    &options,
                )
            }
        };
        // A certificate that a stop has cut off would be shown as false.
        if control.is_stopped() {
            return Err(stopped().into());
        }
        Ok(explanation.map_err(Error::of_search)?.render(format))
    })
}
