//! Places a graph's boxes and routes its edges, for SVG and TikZ alike.
//!
//! `layout-rs` puts the boxes in rows, orders them and spaces them, and keeps a gap in each row that
//! a long edge crosses. An edge bends only between rows, so it never runs through a box.

use layout::{
    adt::dag::NodeHandle,
    backends::svg::SVGWriter,
    core::{
        base::Orientation,
        geometry::{Point, Position},
        style::StyleAttr,
    },
    std_shapes::shapes::{Arrow, Element, ShapeKind},
    topo::layout::VisualGraph,
};

use crate::{
    figure::{Graph, Node},
    kind::Kind,
    names::SUBSCRIPTS,
};

/// Ordering a row takes cubic time, and a larger figure is of no use on a slide.
pub const MAX_NODES: usize = 200;
const MAX_NODES_IN_ALL: usize = 2000;
/// TeX cannot measure much more.
const MAX_PIXELS: f64 = 16_000.0;
const MARGIN: f64 = 8.0;
const SPACING: f64 = 16.0;

pub const TOO_LARGE: &str =
    "too large to draw; --steps chooses a part, and --format dot has it all";

/// A box, by its centre. Lengths are in pixels, and y grows downwards.
#[derive(Clone, Copy)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

/// The points of an edge, which leaves each one and reaches the next one vertically.
pub struct Route {
    pub to: usize,
    pub points: Vec<(f64, f64)>,
}

pub struct Drawing {
    pub width: f64,
    pub height: f64,
    pub places: Vec<Place>,
    pub routes: Vec<Route>,
}

pub fn font_size(kind: Kind) -> f64 {
    if kind == Kind::Rule { 13.0 } else { 17.0 }
}

/// Enough for DejaVu Sans, the widest of the usual fonts.
pub fn text_width(text: &str, font_size: f64) -> f64 {
    let ems = |c| match c {
        ' ' | ',' | 'i' | 'l' => 0.32,
        '(' | ')' | 'f' | 'r' | 't' => 0.41,
        '¬' | '∨' | '×' | '∞' => 0.84,
        '□' | '…' | 'm' | 'w' => 1.0,
        _ if SUBSCRIPTS.contains(&c) => 0.42,
        _ if c.is_ascii_lowercase() || c.is_ascii_digit() => 0.64,
        _ => 1.0,
    };
    text.chars().map(ems).sum::<f64>() * font_size
}

fn size(node: &Node) -> Point {
    let (padding, height) = if node.kind == Kind::Rule { (14.0, 22.0) } else { (18.0, 32.0) };
    Point::new((text_width(&node.label, font_size(node.kind)) + padding).ceil(), height)
}

/// Lays out the figures of one document, until they have had their share of work.
#[derive(Default)]
pub struct Drafter {
    nodes_drawn: usize,
}

impl Drafter {
    /// `None` if the graph is too large.
    pub fn draw(&mut self, graph: &Graph) -> Option<Drawing> {
        let nodes = graph.nodes.len();
        if nodes > MAX_NODES || self.nodes_drawn + nodes > MAX_NODES_IN_ALL {
            return None;
        }
        self.nodes_drawn += nodes;
        Some(measure(graph, &arrange(graph))).filter(|it| it.width.max(it.height) <= MAX_PIXELS)
    }
}

/// The graph's nodes keep their indices, and the gaps for long edges follow them.
fn arrange(graph: &Graph) -> VisualGraph {
    let mut visual = VisualGraph::new(Orientation::TopToBottom);
    visual.dag.set_validate(false);
    for node in &graph.nodes {
        let (shape, look) = (ShapeKind::new_box(""), StyleAttr::simple());
        let mut element = Element::create(shape, look, Orientation::TopToBottom, size(node));
        element.pos =
            Position::new(Point::zero(), size(node), Point::zero(), Point::splat(SPACING));
        visual.add_node(element);
    }
    for &[from, to] in &graph.edges {
        visual.add_edge(Arrow::simple(""), from.into(), to.into());
    }
    visual.do_it(false, false, false, &mut SVGWriter::new());
    visual
}

fn measure(graph: &Graph, visual: &VisualGraph) -> Drawing {
    let all = || visual.iter_nodes();
    let left = all().map(|node| visual.pos(node).left(false)).fold(f64::INFINITY, f64::min);
    let x = |node| (visual.pos(node).center().x - left + MARGIN).round();
    let size = |node: NodeHandle| graph.nodes.get(node.get_index()).map_or(Point::zero(), size);

    // The top and bottom of each row. Edges that go far sideways get more room to bend in.
    let (mut bands, mut top, mut row_of) = (Vec::new(), MARGIN, vec![0; visual.num_nodes()]);
    for level in 0..visual.dag.num_levels() {
        let row = visual.dag.row(level);
        row.iter().for_each(|node| row_of[node.get_index()] = level);
        let bottom = top + row.iter().map(|&node| size(node).y).fold(0.0, f64::max);
        let reaches = row
            .iter()
            .flat_map(|&node| visual.succ(node).iter().map(move |&next| (x(next) - x(node)).abs()));
        bands.push((top, bottom));
        top = bottom + (14.0 + reaches.fold(0.0, f64::max) / 14.0).min(60.0).round();
    }
    let band = |node: NodeHandle| bands[row_of[node.get_index()]];
    let place = |node| {
        let ((top, bottom), size) = (band(node), size(node));
        Place { x: x(node), y: (top + bottom) / 2.0, width: size.x, height: size.y }
    };
    let places: Vec<_> = all().take(graph.nodes.len()).map(place).collect();

    let mut routes = Vec::new();
    for (from, start) in places.iter().enumerate() {
        for mut next in visual.succ(from.into()).iter().copied() {
            let mut points = vec![(start.x, start.y + start.height / 2.0)];
            points.push((start.x, band(from.into()).1));
            while visual.is_connector(next) {
                points.extend([(x(next), band(next).0), (x(next), band(next).1)]);
                next = visual.succ(next)[0];
            }
            let end = places[next.get_index()];
            points.extend([(end.x, band(next).0), (end.x, end.y - end.height / 2.0)]);
            points.dedup();
            routes.push(Route { to: next.get_index(), points });
        }
    }
    let width = all().map(|node| x(node) + size(node).x / 2.0).fold(0.0, f64::max) + MARGIN;
    let height = places.iter().map(|it| it.y + it.height / 2.0).fold(0.0, f64::max) + MARGIN;
    Drawing { width: width.ceil(), height, places, routes }
}
