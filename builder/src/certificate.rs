//! Where the builder's lines go: it counts the steps by rule, and ends the certificate.

use std::io::{self, Read, Write};

use maxcert_common::{
    Outcome, Weight,
    certificate::{ClassicStep, ExtendedStep, Line, LinearStep, Writer},
};

use crate::{Rules, Statistics, Steps};

/// An output that can keep its bytes in memory for a while.
struct Delayed<'w> {
    output: Box<dyn Write + 'w>,
    held: Option<Vec<u8>>,
}

impl Write for Delayed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.held {
            Some(held) => held.write(bytes),
            None => self.output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

pub struct Certificate<'w> {
    writer: Writer<Delayed<'w>>,
    copied: u64,
    pub steps: Steps,
}

impl<'w> Certificate<'w> {
    pub fn new(output: impl Write + 'w) -> Self {
        let writer = Writer::new(Delayed { output: Box::new(output), held: None });
        Self { writer, copied: 0, steps: Steps::default() }
    }

    /// Keeps the lines in memory from now on, as a better certificate may yet replace them.
    pub fn hold(&mut self) {
        self.writer.get_mut().held = Some(Vec::new());
    }

    /// Writes the lines that were held, and all later ones at once.
    pub fn release(&mut self) -> io::Result<()> {
        let delayed = self.writer.get_mut();
        delayed.held.take().map_or(Ok(()), |held| delayed.output.write_all(&held))
    }

    /// Returns the lines that were held, which are never written.
    pub fn take_held(&mut self) -> Vec<u8> {
        self.writer.get_mut().held.take().unwrap_or_default()
    }

    /// Writes lines that another certificate has spelled, and counts only their bytes.
    pub fn copy(&mut self, mut lines: impl Read) -> io::Result<()> {
        self.copied += io::copy(&mut lines, self.writer.get_mut())?;
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.writer.bytes() + self.copied
    }

    pub fn statistics(&self, rules: Rules) -> Statistics {
        Statistics { rules, bytes: self.bytes(), steps: self.steps, ..Statistics::default() }
    }

    pub fn line(&mut self, line: &Line) -> io::Result<()> {
        self.writer.line(line)
    }

    pub fn classic(&mut self, step: ClassicStep) -> io::Result<()> {
        *match step {
            ClassicStep::MsRes(..) => &mut self.steps.msres,
            ClassicStep::Split(..) => &mut self.steps.split,
            ClassicStep::Fold(..) => &mut self.steps.fold,
            ClassicStep::Unfold(..) => &mut self.steps.unfold,
        } += 1;
        self.line(&Line::Classic(step))
    }

    pub fn extended(&mut self, step: ExtendedStep) -> io::Result<()> {
        *match step {
            ExtendedStep::Split { .. } => &mut self.steps.split,
            ExtendedStep::Fold { .. } => &mut self.steps.fold,
            ExtendedStep::Define { .. } => &mut self.steps.define,
            ExtendedStep::Chain { .. } => &mut self.steps.chain,
            ExtendedStep::Delete { .. } => &mut self.steps.delete,
            _ => &mut self.steps.other,
        } += 1;
        self.line(&Line::Extended(step))
    }

    pub fn linear(&mut self, step: LinearStep) -> io::Result<()> {
        *match step {
            LinearStep::Budget { .. } => &mut self.steps.budget,
            LinearStep::Threshold { .. } => &mut self.steps.threshold,
            _ => &mut self.steps.linear,
        } += 1;
        self.line(&Line::Linear(step))
    }

    /// Writes the `o` line of a complete result, and the best solution.
    pub fn end(&mut self, outcome: &Outcome) -> io::Result<()> {
        if outcome.infeasible {
            return self.line(&Line::Claim(Weight::Hard));
        }
        if let Some(optimum) = outcome.optimum() {
            self.line(&Line::Claim(Weight::Soft(optimum)))?;
        }
        outcome.best.as_ref().map_or(Ok(()), |(_, solution)| self.line(&Line::Solution(solution)))
    }
}
