//! Classifies a refutation, adapts it, and keeps the record of both.

use anyhow::Result;
use maxcert_common::Weight;

use super::{Held, Scribe};
use crate::{
    Class, Classes, Method, Options, Reason, Round, Story, StoryLimits,
    adaptation::{Fetch, Plan},
    instance::Instance,
    refutation::Refutation,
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

    pub fn classify(&self, instance: &Instance, refutation: Refutation) -> Classified {
        let (class, reason) = refutation.classify();
        self.plan(instance, refutation, class, reason)
    }

    /// [`Rounds::classify`] for a refutation whose class is known.
    pub fn plan(
        &self,
        instance: &Instance,
        refutation: Refutation,
        class: Class,
        reason: Reason,
    ) -> Classified {
        let is_drawn =
            self.limits.is_some_and(|limits| refutation.graph.node_count() <= limits.nodes);
        let nodes = if is_drawn { Round::nodes(&refutation) } else { Vec::new() };
        let round = Round {
            class,
            reason,
            adaptation: Vec::new(),
            refutation: nodes,
            steps: 0..0,
            weight: Weight::Hard,
        };
        Classified { plan: Plan::new(refutation, self.method, &instance.control), round }
    }

    /// Writes the max-refutation and returns its last clause, unless it was stopped.
    pub fn write(
        &mut self,
        classified: Classified,
        scribe: &mut Scribe,
        fetch: &mut Fetch,
    ) -> Result<Option<Held>> {
        let Classified { plan, mut round } = classified;
        let Some((last, adaptation)) = plan.carry_out(scribe, fetch)? else { return Ok(None) };
        self.classes.count(round.class);
        if self.limits.is_some_and(|limits| self.story.rounds.len() < limits.rounds) {
            let first = self.story.rounds.last().map_or(0, |before| before.steps.end);
            (round.adaptation, round.weight) = (adaptation, last.weight);
            round.steps = first..scribe.certificate.steps.total();
            self.story.rounds.push(round.renumbered(&scribe.instance.numbering));
        }
        Ok(Some(last))
    }
}
