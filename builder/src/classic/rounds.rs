//! Classifies a refutation, adapts it, and keeps the record of both.

use anyhow::Result;
use maxcert_common::{Lit, Weight};

use super::{
    adaptation::{Fetch, Plan},
    refutation::Refutation,
    writer::{Clause, ProofWriter},
};
use crate::{
    Class, Classes, Method, Node, Options, Reason, Round, Story, StoryLimits, context::Context,
};

/// A refutation with its class, ready to be written.
pub struct Classified {
    pub plan: Plan,
    round: Round,
}

pub struct Rounds {
    pub classes: Classes,
    pub story: Story,
    method: Method,
    limits: Option<StoryLimits>,
}

impl Rounds {
    pub fn new(options: &Options) -> Self {
        Self {
            classes: Classes::default(),
            story: Story::default(),
            method: options.method,
            limits: options.story,
        }
    }

    pub fn classify(&self, context: &Context, refutation: Refutation) -> Classified {
        let (class, reason) = refutation.classify();
        self.plan(context, refutation, class, reason)
    }

    /// [`Rounds::classify`] for a refutation whose class is known.
    pub fn plan(
        &self,
        context: &Context,
        refutation: Refutation,
        class: Class,
        reason: Reason,
    ) -> Classified {
        let is_drawn =
            self.limits.is_some_and(|limits| refutation.graph.node_count() <= limits.nodes);
        let node = |node| Node {
            lits: refutation.lits(node).to_vec(),
            hard: refutation.is_hard(node),
            premises: refutation.premises(node).map(|pair| pair.map(|premise| premise.index())),
            pivot: refutation.pivot(node).map(Lit::var),
        };
        let nodes = refutation.nodes().take_while(|_| is_drawn).map(node).collect();
        let round = Round {
            class,
            reason,
            adaptation: Vec::new(),
            refutation: nodes,
            steps: 0..0,
            weight: Weight::Hard,
        };
        Classified { plan: Plan::new(refutation, self.method, &context.control), round }
    }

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
        if self.limits.is_some_and(|limits| self.story.rounds.len() < limits.rounds) {
            let first = self.story.rounds.last().map_or(0, |before| before.steps.end);
            (round.adaptation, round.weight) = (adaptation, last.weight);
            round.steps = first..writer.certificate.steps.total();
            self.story.rounds.push(round.renumbered(writer.context.problem.numbering()));
        }
        Ok(Some(last))
    }
}
