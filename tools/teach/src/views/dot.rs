//! The figures as one Graphviz graph, with a cluster for each.

use std::fmt::{Result, Write};

use crate::{Explanation, figure::Figure, kind::Kind, layout::font_size};

/// Graphviz reads backslash escapes and HTML entities in a label.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

pub fn digraph(out: &mut String, explanation: &Explanation) -> Result {
    let title = quoted(&format!("{}: {}", explanation.title, explanation.ending.headline));
    writeln!(out, "digraph certificate {{")?;
    writeln!(out, "  graph [label={title}, labelloc=t, fontname=Helvetica, ranksep=0.25];")?;
    writeln!(out, "  node [shape=box, fontname=Helvetica, width=0, height=0];")?;
    writeln!(out, "  edge [color=\"#55627A\", arrowsize=0.6];")?;
    let figures = explanation.rounds.iter().flat_map(|round| &round.figures);
    figures.zip(1..).try_for_each(|(figure, id)| cluster(out, figure, id))?;
    writeln!(out, "}}")
}

fn cluster(out: &mut String, figure: &Figure, id: usize) -> Result {
    writeln!(out, "  subgraph cluster_{id} {{")?;
    writeln!(out, "    graph [label={}, color=lightgrey];", quoted(&figure.caption))?;
    for (index, node) in figure.graph.nodes.iter().enumerate() {
        let look = node.kind.look();
        let round = if look.is_round { ",rounded" } else { "" };
        let dashes = match node.kind {
            Kind::Rest => ",dotted",
            _ => look.dashes.map_or("", |_| ",dashed"),
        };
        writeln!(
            out,
            "    n{id}_{index} [label={}, class={}, style=\"filled{round}{dashes}\", penwidth={}, \
             fontsize={}, color=\"#{}\", fillcolor=\"#{}\", fontcolor=\"#{}\"];",
            quoted(&node.label),
            node.kind,
            look.line_width,
            font_size(node.kind),
            look.line,
            look.fill,
            look.ink,
        )?;
    }
    for [from, to] in &figure.graph.edges {
        writeln!(out, "    n{id}_{from} -> n{id}_{to};")?;
    }
    writeln!(out, "  }}")
}
