//! The list of all optimal solutions.

use std::{
    io::{BufWriter, Write},
    ops::ControlFlow,
};

use maxcert_common::{Cost, Solution};

use crate::{Error, Formula, Model, Options, Result, Statistics, StoppedBy, Verdict};

/// What an enumeration found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Enumerated {
    /// How many solutions were listed.
    pub count: u64,
    /// Their cost, once the optimum is proved.
    pub optimum: Option<Cost>,
    /// No solution costs less.
    pub lower: Cost,
    /// Whether it is proved that there are no more.
    pub is_complete: bool,
    /// The limit that ended it, if one did.
    pub stopped_by: Option<StoppedBy>,
    /// The counts of the run.
    pub statistics: Statistics,
}

impl Enumerated {
    /// The verdict that its certificate is to get from [`check`](crate::check).
    pub fn claim(&self) -> Verdict {
        let Self { count, optimum, .. } = *self;
        if self.is_complete {
            Verdict::Enumeration { count, optimum }
        } else {
            Verdict::PartialEnumeration { count, optimum }
        }
    }
}

/// Lists one optimal solution for each assignment to `projection` that has one. `None` projects on all variables.
///
/// `visit` sees each solution, and says whether to list more. The certificate is an extended one, and proves that none
/// is missing. The search is the core-guided one. For solutions by rising cost, see [`Solver::solutions`](crate::Solver::solutions).
pub fn enumerate(
    formula: &Formula,
    projection: Option<&[u32]>,
    options: &Options,
    certificate: Option<&mut (dyn Write + Send)>,
    mut visit: impl FnMut(Model) -> ControlFlow<()> + Send,
) -> Result<Enumerated> {
    let (mut watch, options) = (options.limits.watch(), options.for_formula(formula)?);
    let (formula, variables) = (&formula.clauses, formula.variables());
    let vars = projection.map_or_else(|| (1..=variables).collect(), <[u32]>::to_vec);
    if let Some(var) = vars.iter().find(|var| !(1..=variables).contains(var)) {
        return Err(Error::Invalid(format!(
            "cannot project on {var}: the formula has {variables} variables"
        )));
    }
    let found = watch.run(|control| {
        let visit = &mut |solution: &Solution| Ok(visit(solution.clone().into()).is_continue());
        let Some(mut certificate) = certificate.map(BufWriter::new) else {
            return maxcert_builder::list_optima(formula, &vars, &options, control, None, visit)
                .map_err(Error::of_search);
        };
        let found =
            maxcert_builder::enumerate(formula, &vars, &options, control, &mut certificate, visit);
        let found = found.map_err(Error::of_search)?;
        certificate.flush()?;
        Ok(found)
    })?;
    let maxcert_builder::Enumerated { outcome, count, is_complete, statistics, .. } = found;
    _ = watch.report((outcome.lower, outcome.upper()));
    let stopped_by = watch.stopped_by.filter(|_| !is_complete);
    Ok(Enumerated {
        count,
        optimum: outcome.optimum(),
        lower: outcome.lower,
        is_complete,
        stopped_by,
        statistics,
    })
}
