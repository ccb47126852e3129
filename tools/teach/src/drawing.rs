//! Makes the figures of each round.

use crate::{
    Subject,
    figure::{Figure, Graph, Node},
    kind::Kind,
    round::Round,
};

/// Gives each round its figures, or `only` one of them.
pub fn add_figures(rounds: &mut [Round], only: Option<Subject>) {
    for round in rounds {
        let refutation = round.origin.as_mut().map(|origin| {
            let name = format!("{} resolution refutation", origin.class);
            (Subject::Refutation, name, std::mem::take(&mut origin.graph))
        });
        let steps = (Subject::MaxRefutation, "max-refutation".into(), max_refutation(round));
        for (subject, name, graph) in refutation.into_iter().chain([steps]) {
            if only.is_none_or(|only| only == subject) && !graph.nodes.is_empty() {
                let caption = format!("Round {}: {name}", round.number);
                round.figures.push(Figure { subject, caption, graph });
            }
        }
    }
}

/// Steps that conclude nothing, such as deletions, are left out.
fn max_refutation(round: &Round) -> Graph {
    let mut graph = Graph::default();
    let mut rule_at = vec![None];
    for (shown, came) in round.shown.iter().zip(1..) {
        let rule = Node { came, ..Node::new(shown.step.label.clone(), Kind::Rule) };
        rule_at.push((!shown.step.conclusions.is_empty()).then(|| graph.add(rule)));
    }
    for life in round.lives() {
        let source = rule_at[life.came];
        let targets: Vec<_> = life.uses.iter().filter_map(|&moment| rule_at[moment]).collect();
        if source.is_some() || !targets.is_empty() {
            let (label, kind) = (life.entry.text.clone(), life.entry.kind);
            let clause = graph.add(Node { label, kind, came: life.came, uses: life.uses });
            graph.edges.extend(source.map(|rule| [rule, clause]));
            graph.edges.extend(targets.into_iter().map(|rule| [clause, rule]));
        }
    }
    graph
}
