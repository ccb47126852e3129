//! Classifies a refutation, adapts it, and keeps the record of both.

use anyhow::Result;
use maxcert_common::{Lit, Weight};

use super::{
    adaptation::{Fetch, Plan},
    refutation::Refutation,
    writer::{Clause, ProofWriter},
};
use crate::{Class, Classes, Node, Reason, Round, Story, context::Context};

/// A refutation with its class, ready to be written.
pub struct Classified {
    pub plan: Plan,
    round: Round,
}

impl Classified {
    pub fn new(context: &Context, refutation: Refutation) -> Self {
        let class = refutation.classify();
        Self::as_known(context, refutation, class)
    }

    /// For a refutation whose class is known.
    pub fn as_known(context: &Context, refutation: Refutation, class: (Class, Reason)) -> Self {
        let ((class, reason), limits) = (class, context.options.story);
        let is_drawn = limits.is_some_and(|limits| refutation.graph.node_count() <= limits.nodes);
        let node = |node| Node {
            lits: refutation.lits(node).to_vec(),
            hard: refutation.is_hard(node),
            premises: refutation.premises(node).map(|pair| pair.map(|premise| premise.index())),
            pivot: refutation.pivot(node).map(Lit::var),
        };
        let nodes = refutation.nodes().take_while(|_| is_drawn).map(node).collect();
        let (adaptation, steps, weight) = (Vec::new(), 0..0, Weight::Hard);
        let round = Round { class, reason, adaptation, refutation: nodes, steps, weight };
        Self { plan: Plan::new(refutation, context.options.method, &context.control), round }
    }
}

#[derive(Default)]
pub struct Rounds {
    pub classes: Classes,
    pub story: Story,
}

impl Rounds {
    /// Writes the max-refutation and returns its last clause, unless it was stopped.
    pub fn write(
        &mut self,
        classified: Classified,
        writer: &mut ProofWriter,
        fetch: &mut Fetch,
    ) -> Result<Option<Clause>> {
        let Classified { plan, mut round } = classified;
        let Some((last, adaptation)) = plan.carry_out(writer, fetch)? else { return Ok(None) };
        self.classes.count(round.class);
        let limits = writer.context.options.story;
        if limits.is_some_and(|limits| self.story.rounds.len() < limits.rounds) {
            let first = self.story.rounds.last().map_or(0, |before| before.steps.end);
            (round.adaptation, round.weight) = (adaptation, last.weight);
            round.steps = first..writer.certificate.steps.total();
            self.story.rounds.push(round.renumbered(writer.context.problem.numbering()));
        }
        Ok(Some(last))
    }
}
