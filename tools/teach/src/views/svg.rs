//! The figures in SVG. Looks are plain attributes, which slide programs understand and the page's
//! style sheet overrides.

use std::collections::BTreeSet;

use maud::{Markup, html};

use crate::{
    Explanation,
    figure::{Graph, Node},
    kind::Kind,
    layout::{Drafter, Drawing, Place, Route, TOO_LARGE, font_size, text_width},
};

const FONT: &str = "'DejaVu Sans', Verdana, sans-serif";
const EDGE_COLOUR: &str = "#55627A";

/// The numbers as the value of an attribute.
pub fn spaced(moments: &[usize]) -> String {
    moments.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}

fn boxed(label: &str, kind: Kind, font_size: f64, place: Place) -> Markup {
    let (look, Place { x, y, width, height }) = (kind.look(), place);
    html! {
        rect x=(x - width / 2.0) y=(y - height / 2.0) width=(width) height=(height)
            rx=(if look.is_round { height * 0.375 } else { 0.0 })
            fill={ "#" (look.fill) } stroke={ "#" (look.line) } stroke-width=(look.line_width)
            stroke-dasharray=[look.dashes.map(|(on, off)| format!("{on} {off}"))] {}
        text x=(x) y=((y + font_size * 0.3).round()) text-anchor="middle" font-size=(font_size)
            fill={ "#" (look.ink) } { (label) }
    }
}

fn edge(route: &Route, target: &Node) -> Markup {
    const TIP: f64 = 6.0;
    let has_tip = target.kind != Kind::Rule;
    let mut points = route.points.clone();
    let last = points.len() - 1;
    let (tip_x, tip_y) = points[last];
    points[last].1 -= if has_tip { TIP } else { 0.0 };
    let mut path = format!("M{} {}", points[0].0, points[0].1);
    for (&(x0, y0), &(x, y)) in points.iter().zip(&points[1..]) {
        path += &format!("C{x0} {0} {x} {0} {x} {y}", (y0 + y) / 2.0);
    }
    html! {
        g.edge data-came=(target.born) {
            path d=(path) fill="none" stroke=(EDGE_COLOUR) stroke-width="1.3" {}
            @if has_tip {
                path.tip d={ "M" (tip_x) " " (tip_y) "l-4 -7h8z" } fill=(EDGE_COLOUR) {}
            }
        }
    }
}

fn shapes(graph: &Graph, drawing: &Drawing) -> Markup {
    html! {
        @for route in &drawing.routes { (edge(route, &graph.nodes[route.to])) }
        @for (node, &place) in graph.nodes.iter().zip(&drawing.places) {
            g.node.(node.kind) data-came=(node.born) data-uses=(spaced(&node.uses)) {
                (boxed(&node.label, node.kind, font_size(node.kind), place))
            }
        }
    }
}

/// One figure, for the page.
pub fn inline(graph: &Graph, drawing: &Drawing, caption: &str) -> Markup {
    html! {
        svg viewBox={ "0 0 " (drawing.width) " " (drawing.height) } width=(drawing.width)
            font-family=(FONT) role="img" aria-label=(caption) { (shapes(graph, drawing)) }
    }
}

/// Stacks parts, each centred.
#[derive(Default)]
struct Sheet {
    /// Each with its top and its width.
    parts: Vec<(f64, f64, Markup)>,
    height: f64,
}

impl Sheet {
    const MARGIN: f64 = 16.0;

    fn add(&mut self, width: f64, height: f64, part: Markup) {
        self.parts.push((self.height + Self::MARGIN, width, part));
        self.height += height;
    }

    fn write(&mut self, line: &str, size: f64) {
        let width = text_width(line, size).ceil();
        let text = html! {
            text x=(width / 2.0) y=(size * 1.5) text-anchor="middle" font-size=(size)
                fill="#1B2436" { (line) }
        };
        self.add(width, size * 2.0 + 4.0, text);
    }

    fn legend(&mut self, kinds: BTreeSet<Kind>) {
        let (mut right, mut samples) = (0.0, Vec::new());
        for kind in kinds {
            let width = text_width(kind.meaning(), 12.0).ceil() + 16.0;
            let place = Place { x: right + 5.0 + width / 2.0, y: 22.0, width, height: 22.0 };
            samples.push(boxed(kind.meaning(), kind, 12.0, place));
            right += width + 10.0;
        }
        self.add(right, 48.0, html! { @for sample in samples { (sample) } });
    }
}

/// A file with all figures.
pub fn sheet(explanation: &Explanation) -> Markup {
    let (mut sheet, mut drafter) = (Sheet::default(), Drafter::default());
    for figure in explanation.rounds.iter().flat_map(|round| &round.figures) {
        sheet.write(&figure.caption, 16.0);
        if let Some(drawing) = drafter.draw(&figure.graph) {
            sheet.add(drawing.width, drawing.height, shapes(&figure.graph, &drawing));
            sheet.legend(figure.graph.kinds());
        } else {
            sheet.write(TOO_LARGE, 13.0);
        }
    }
    if sheet.parts.is_empty() {
        sheet.write("There is no figure to draw.", 16.0);
    }
    if explanation.verdict().is_none() {
        sheet.write(&explanation.ending.headline, 16.0);
        sheet.write(&explanation.ending.reason, 13.0);
    }
    let width = sheet.parts.iter().map(|part| part.1).fold(0.0, f64::max) + 2.0 * Sheet::MARGIN;
    let height = sheet.height + 2.0 * Sheet::MARGIN;
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) }
            width=(width) height=(height) font-family=(FONT) {
            title { (explanation.title) }
            rect width=(width) height=(height) fill="#FFFFFF" {}
            @for (top, own_width, part) in sheet.parts {
                "\n" g transform={ "translate(" ((width - own_width) / 2.0) " " (top) ")" } { (part) }
            }
        }
        "\n"
    }
}
