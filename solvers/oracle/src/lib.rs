//! SAT oracles that say why: each refutation comes with its derivation in a [`Trace`].
//!
//! A search enters its clauses in a trace, gives them to an [`Oracle`], and writes the lemmas
//! behind each core with the help of a [`Transcript`].

#[cfg(feature = "cadical")]
mod cadical;

mod resolver;
mod trace;
mod transcript;
mod varisat;

use anyhow::Result;
use maxcert_common::{Control, Lit};
use maxcert_engine::{Bounds, WORK_PER_CONFLICT, Work};
use strum::{Display, EnumString, VariantArray};

pub use resolver::{Chain, Resolver};
pub use trace::{ClauseId, Derivation, Trace};
pub use transcript::Transcript;

/// An incremental SAT solver that records its derivations.
pub trait Oracle {
    /// Adds a clause for good. Derivations cite it as `id`.
    fn add_clause(&mut self, lits: &[Lit], id: ClauseId);

    /// Says that later clauses or assumptions will use the variable, so it should not be eliminated.
    fn freeze(&mut self, lit: Lit);

    /// Takes back one [`Oracle::freeze`].
    fn melt(&mut self, lit: Lit);

    /// Asks for `lit` to be tried first from now on. An oracle may ignore it.
    fn prefer(&mut self, lit: Lit);

    /// Decides the clauses under `assumptions`.
    fn solve(&mut self, assumptions: &[Lit], budget: Budget) -> Result<Answer>;

    /// The same, for an oracle that has the hard clauses of a problem. Its model goes to `bounds`.
    fn solve_for(&mut self, lits: &[Lit], budget: Budget, bounds: &mut Bounds) -> Result<Answer> {
        let answer = self.solve(lits, budget)?;
        if let Answer::Satisfiable = answer {
            bounds.offer_model(|lit| self.holds(lit));
        }
        Ok(answer)
    }

    /// Whether `lit` is true in the model. Ask only right after [`Answer::Satisfiable`].
    fn holds(&mut self, lit: Lit) -> bool;

    /// The conflicts of all calls so far: a measure of effort that is the same in every run.
    fn conflicts(&self) -> u64;

    /// The work of all calls so far.
    fn work(&self) -> Work {
        self.conflicts() * WORK_PER_CONFLICT
    }

    /// A closer measure than [`Oracle::work`] of the time taken, as it knows that a conflict costs more in a large formula.
    fn effort(&self) -> Work {
        self.work()
    }

    /// The budget of a call that is to take about `work`. However small that is, a call that is
    /// made again and again gets its answer in the end.
    fn budget(&self, work: Work) -> Budget {
        Budget::of_work(work)
    }
}

/// How much one call may do. The default has no limit.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Budget {
    /// The most conflicts.
    pub conflicts: Option<u32>,
    /// The most decisions beyond the assumptions. An oracle may ignore it.
    pub decisions: Option<u32>,
}

impl Budget {
    /// A limit on conflicts alone.
    pub fn conflicts(conflicts: u32) -> Self {
        Self { conflicts: Some(conflicts), decisions: None }
    }

    /// The conflicts that take about `work`.
    #[doc(hidden)]
    pub fn of_work(work: Work) -> Self {
        Self { conflicts: (work / WORK_PER_CONFLICT + 1).try_into().ok(), decisions: None }
    }
}

/// What a call found.
#[derive(Clone, Debug)]
pub enum Answer {
    /// There is a model.
    Satisfiable,
    /// There is none.
    Unsatisfiable(Core),
    /// The budget ran out, or the search was stopped.
    Unknown,
}

/// Assumptions that cannot all hold.
#[derive(Clone, Debug)]
pub struct Core {
    /// Empty if the clauses alone have no model.
    pub assumptions: Vec<Lit>,
    /// The clause of their negations.
    pub clause: ClauseId,
}

/// With either of these in the environment, CaDiCaL writes a file and aborts the program when it is
/// started twice. Nothing switches that off, so its oracle answers with an error instead.
pub const CADICAL_TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// Which solver answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Backend {
    /// CaDiCaL, used incrementally.
    #[cfg(feature = "cadical")]
    #[default]
    Cadical,
    /// varisat, started afresh for each call.
    #[cfg_attr(not(feature = "cadical"), default)]
    Varisat,
}

impl Backend {
    /// An oracle with no clauses, which records in `trace` and gives up when `control` stops.
    pub fn start(self, trace: &Trace, control: &Control) -> Box<dyn Oracle> {
        match self {
            #[cfg(feature = "cadical")]
            Self::Cadical => match cadical::Cadical::new(trace, control) {
                Ok(oracle) => Box::new(oracle),
                Err(unavailable) => Box::new(unavailable),
            },
            Self::Varisat => Box::new(varisat::Varisat::new(trace, control)),
        }
    }
}
