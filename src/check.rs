//! The checker, with limits.

use maxcert_checker::Replay;

use crate::{Error, Formula, Input, Limits, Model, Result, Standing, Verdict, stoppable::stopped};

/// What a valid certificate proves. That may be little: an empty file is a valid certificate of the trivial bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The verdict. [`Verdict::is_complete`] says whether it settles the question.
    pub verdict: Verdict,
    /// The solution that its upper bound comes from.
    pub model: Option<Model>,
    /// The variables that an enumeration's count is relative to.
    pub projection: Option<Vec<u32>>,
    /// How the answer stands that [`Checked::judge`] was given.
    pub standing: Option<Standing>,
}

/// Replays a certificate of any format. One that is false is [`Error::Rejected`].
pub fn check<'a>(
    formula: &Formula,
    certificate: impl Into<Input<'a>>,
    limits: &Limits,
) -> Result<Checked> {
    let certificate: Input = certificate.into();
    limits.run(|control| {
        let name = certificate.name();
        let named = |error| Error::of_check(error, name.clone());
        let replay = Replay::new(&formula.clauses, certificate.open(control)?).map_err(named)?;
        let mut replay = replay.with_memory_limit(limits.memory);
        // A little of a compressed file can hold many steps.
        while replay.next_line().map_err(named)?.is_some() {
            if control.is_stopped() {
                return Err(stopped().into());
            }
        }
        Ok(Checked {
            verdict: replay.finish().map_err(named)?,
            model: replay.checker().solution().cloned().map(Model::from),
            projection: replay.checker().projection().map(<[u32]>::to_vec),
            standing: None,
        })
    })
}

impl Checked {
    /// What is proved of another solver's answer: the certificate's lower bound, with `answer` in the place of its own
    /// solution. `None` is the answer that there is no solution. `formula` must be the one that was checked.
    ///
    /// An answer that is no solution, or that denies one which the certificate has, is [`Error::Rejected`].
    pub fn judge(&self, formula: &Formula, answer: Option<Model>) -> Result<Self> {
        let cost = answer.as_ref().map(|model| formula.cost(model)).transpose()?;
        let standing = Standing::of(cost, self.verdict);
        if standing == Standing::Invalid {
            return Err(Error::rejected(
                "the answer and the certificate differ on whether there is a solution",
            ));
        }
        let verdict = standing.verdict(cost, self.verdict);
        Ok(Self { verdict, model: answer, projection: None, standing: Some(standing) })
    }
}
