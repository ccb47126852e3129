//! A certificate, step by step.

use maxcert_builder::StoryLimits;
use maxcert_teach::Explanation;

use crate::{Error, Format, Formula, Input, Limits, Method, Result, Rules, stoppable::stopped};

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
        options.memory_limit = limits.memory;
        let explanation = match certificate {
            Some(input) => Explanation::new(&formula.clauses, input.open(control)?, None, &options),
            None => {
                formula.ensure_solvable()?;
                let (mut paper, mut certificate) =
                    (maxcert_builder::Options::default(), Vec::new());
                (paper.rules, paper.method) = (Rules::Classic, Method::Paper);
                paper.story = Some(StoryLimits::default());
                let built =
                    maxcert_builder::build(&formula.clauses, &paper, control, &mut certificate);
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
