//! The one interface of all searches, and the unit in which their turns are measured.

use anyhow::Result;
use maxcert_common::{Outcome, Solution};

use crate::Bounds;

/// An amount of work, in visits to a clause. Some forty million take a second. Unlike time, it is the
/// same in every run, so searches that take turns by it write the same proof each time.
pub type Work = u64;

/// What a conflict of the SAT oracle counts for, with the propagation that led to it.
pub const WORK_PER_CONFLICT: Work = 1000;

/// A search for the optimum that can pause, and go on where it was.
pub trait Search {
    /// Does the next piece of work, such as a core or a node. The search should not be over.
    ///
    /// The oracle's call for the next core or solution is cut short after about `work`, and taken up
    /// again by the next piece. Everything else runs to its end, so the search gets on however small
    /// `work` is.
    fn advance(&mut self, work: Work) -> Result<()>;

    /// The work done so far.
    fn work(&self) -> Work;

    /// The lower bound that is proved, and the best solution.
    fn bounds(&self) -> &Bounds<'_>;

    /// Takes a solution of the formula from outside, and says whether it is the best so far. One
    /// that falsifies a hard clause is an error, and leaves the search as it was.
    fn offer(&mut self, solution: &Solution) -> Result<bool>;

    /// Ends the proof with the bounds so far. Call it once, and do not advance or offer afterwards.
    fn finish(&mut self) -> Result<Outcome>;

    /// Whether the result is complete, or the search was stopped or has given up.
    fn is_over(&self) -> bool {
        self.bounds().is_final()
    }

    /// Works until the search is over, and finishes it.
    fn run(&mut self) -> Result<Outcome> {
        self.step(Work::MAX).and_then(|()| self.finish())
    }

    /// Takes a turn of about `work`, which the last piece may overrun. `Work::MAX` runs to the end.
    fn step(&mut self, work: Work) -> Result<()> {
        let end = self.work().saturating_add(work);
        while !self.is_over()
            && let left @ 1.. = end.saturating_sub(self.work())
        {
            self.advance(left)?;
        }
        Ok(())
    }
}
