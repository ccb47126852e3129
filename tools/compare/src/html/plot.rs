//! Draws points and lines on two axes, as SVG that needs no style sheet.

use maud::{Markup, html};

use crate::{statistics::Unit, tables::printable, units};

const SIDE: f64 = 320.0;
const LEFT: f64 = 84.0;
const TOP: f64 = 34.0;
/// The strip past the end of an axis, for points that have no value on it.
const MARGIN: f64 = 26.0;
const WIDTH: f64 = LEFT + SIDE + MARGIN + 40.0;
const LEGEND_LINE: f64 = 17.0;
const MAX_TICKS: usize = 6;
/// More would hide the curves. The other points keep their tooltips.
const MARKS_A_CURVE: usize = 12;
const GRID: &str = "#88888844";

/// They tell series apart in a grey print, and once the colours repeat.
const MARKS: [&str; 7] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "m-2.6-2.6h5.2v5.2h-5.2z",
    "m0-3.6l3.5 6h-7z",
    "m0-3.8l3.8 3.8l-3.8 3.8l-3.8-3.8z",
    "m0 3.6l3.5-6h-7z",
    "m-1-3.5h2v2.5h2.5v2h-2.5v2.5h-2v-2.5h-2.5v-2h2.5z",
    "m3.6 0l-6 3.5v-7z",
];
const COLOURS: [&str; 12] = [
    "#d55e00", "#0072b2", "#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#7d54c9", "#8c6d31",
    "#888888", "#d1223f", "#8db600", "#00b7b0",
];

pub struct Point {
    /// `None` is drawn past the end of the axis.
    pub values: [Option<f64>; 2],
    pub tooltip: String,
}

pub struct Series {
    pub name: String,
    /// The position of its entrant, which gives its look. The virtual best has none, and is a dashed line.
    pub entrant: Option<usize>,
    pub points: Vec<Point>,
}

/// An axis in the same unit twice gets one scale and a diagonal. Counts of instances get lines.
pub struct Plot {
    /// Of its file.
    pub name: String,
    pub title: String,
    pub axes: [(String, Unit); 2],
    pub series: Vec<Series>,
}

/// From `low` to `high`, which are exponents unless the unit is instances.
#[derive(Clone, Copy)]
struct Scale {
    unit: Unit,
    low: i32,
    high: i32,
}

impl Scale {
    fn new(unit: Unit, values: impl Iterator<Item = f64> + Clone) -> Self {
        let values = values.map(|value| Self::warp(unit, value));
        let low = values.clone().reduce(f64::min).filter(|_| unit != Unit::Instances);
        let low = low.unwrap_or_default().floor() as i32;
        let high = values.reduce(f64::max).unwrap_or_default().ceil() as i32;
        Self { unit, low, high: high.max(low + 1) }
    }

    fn warp(unit: Unit, value: f64) -> f64 {
        if unit == Unit::Instances { value } else { value.clamp(unit.floor(), 1e18).log10() }
    }

    fn distance(self, warped: f64) -> f64 {
        (10.0 * SIDE * (warped - f64::from(self.low)) / f64::from(self.high - self.low)).round()
            / 10.0
    }

    fn place(self, value: Option<f64>) -> f64 {
        value.map_or(SIDE + MARGIN, |value| self.distance(Self::warp(self.unit, value)))
    }

    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let strides = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let most = if self.unit == Unit::Instances { MAX_TICKS + 2 } else { MAX_TICKS };
        let stride =
            strides.into_iter().find(|stride| stride * most >= (self.high - self.low) as usize);
        (self.low..=self.high).step_by(stride.unwrap_or(1)).map(move |tick| {
            let label = match (self.unit, if self.unit == Unit::Bytes { tick - 3 } else { tick }) {
                (Unit::Instances, _) => tick.to_string(),
                (_, exponent @ 0..) => units::count(10_u64.pow(exponent as u32)),
                (_, exponent) => {
                    format!("{:.*}", exponent.unsigned_abs() as usize, 10_f64.powi(exponent))
                }
            };
            (self.distance(tick.into()), label)
        })
    }
}

impl Series {
    fn colour(&self) -> &'static str {
        self.entrant.map_or("currentColor", |at| COLOURS[at % COLOURS.len()])
    }

    fn line(&self, points: &str) -> Markup {
        let dashes = self.entrant.is_none().then_some("5 3");
        html! { polyline points=(points) fill="none" stroke=(self.colour()) stroke-dasharray=[dashes] {} }
    }

    fn mark(&self, at: &str, tooltip: Option<&str>, is_seen: bool) -> Markup {
        html! {
            @if let Some(entrant) = self.entrant {
                path d={ "M" (at) (MARKS[entrant % MARKS.len()]) } fill-opacity=[(!is_seen).then_some(0)] {
                    @if let Some(tooltip) = tooltip { title { (printable(tooltip)) } }
                }
            }
        }
    }
}

impl Plot {
    fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.series.iter().flat_map(|series| &series.points)
    }

    pub fn is_empty(&self) -> bool {
        self.points().next().is_none()
    }

    fn scale(&self, axis: usize) -> Scale {
        let unit = self.axes[axis].1;
        let alike = (0..2).filter(|&other| self.axes[other].1 == unit);
        Scale::new(
            unit,
            alike.flat_map(|axis| self.points().filter_map(move |point| point.values[axis])),
        )
    }

    fn grid(&self, [x, y]: [Scale; 2]) -> Markup {
        let is_open = |axis: usize| self.points().any(|point| point.values[axis].is_none());
        let (end, [(below, _), (beside, _)]) = (SIDE + MARGIN, &self.axes);
        html! {
            @for (at, label) in x.ticks() {
                path stroke=(GRID) d={ "M" (at) " 0v-" (SIDE) } {}
                text x=(at) y="17" text-anchor="middle" { (label) }
            }
            @for (at, label) in y.ticks().chain(is_open(1).then(|| (end, "none".into()))) {
                path stroke=(GRID) d={ "M0 -" (at) "h" (SIDE) } {}
                text x="-7" y=((4.0 - at).round()) text-anchor="end" { (label) }
            }
            @if is_open(0) {
                path stroke=(GRID) d={ "M" (end) " 0v-" (SIDE) } {}
                text x=(end + 6.0) y="4" { "none" }
            }
            @if x.unit == y.unit { path stroke="#888888" stroke-dasharray="4 3" d={ "M0 0l" (SIDE) " -" (SIDE) } {} }
            text x=(SIDE / 2.0) y="38" text-anchor="middle" { (printable(below)) }
            text transform="rotate(-90)" x=(SIDE / 2.0) y=(14.0 - LEFT) text-anchor="middle" { (printable(beside)) }
        }
    }

    /// In a page it takes the colour of the text. As a file it is black on white.
    pub fn svg(&self, is_file: bool) -> Markup {
        let scales = [self.scale(0), self.scale(1)];
        let has_lines = scales[0].unit == Unit::Instances;
        let place = |point: &Point| {
            format!("{} {}", scales[0].place(point.values[0]), -scales[1].place(point.values[1]))
        };
        let drawn = Vec::from_iter(self.series.iter().filter(|series| !series.points.is_empty()));
        let legend = if self.series.len() > 1 { &drawn[..] } else { &[] };
        let columns = if legend.iter().all(|series| series.name.len() <= 16) { 3 } else { 2 };
        let top = TOP + MARGIN + SIDE;
        let height = top + 50.0 + LEGEND_LINE * legend.len().div_ceil(columns) as f64;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "-" (LEFT) " -" (top) " " (WIDTH) " " (height) }
                width=[is_file.then_some(WIDTH)] height=[is_file.then_some(height)] color=[is_file.then_some("#000000")]
                role="img" aria-label=(self.title) font-family="sans-serif" font-size="12" fill="currentColor" {
                @if is_file { rect x=(-LEFT) y=(-top) width=(WIDTH) height=(height) fill="#ffffff" {} }
                text x=(SIDE / 2.0) y=(18.0 - top) text-anchor="middle" font-size="14" font-weight="bold" { (self.title) }
                (self.grid(scales))
                @for series in &drawn {
                    g fill=(series.colour()) fill-opacity="0.75" {
                        @if has_lines { (series.line(&Vec::from_iter(series.points.iter().map(place)).join(" "))) }
                        @let stride = if has_lines { series.points.len().div_ceil(MARKS_A_CURVE) } else { 1 };
                        @for (index, point) in series.points.iter().rev().enumerate() {
                            (series.mark(&place(point), Some(&point.tooltip), index % stride == 0))
                        }
                    }
                }
                @for (index, series) in legend.iter().enumerate() {
                    @let x = 20.0 - LEFT + ((WIDTH - 20.0) / columns as f64).floor() * (index % columns) as f64;
                    g transform={ "translate(" (x) " " (56.0 + LEGEND_LINE * (index / columns) as f64) ")" } {
                        @if has_lines { (series.line("0 0 18 0")) }
                        g fill=(series.colour()) { (series.mark("9 0", None, true)) }
                        text x="23" y="4" { (printable(&series.name)) }
                    }
                }
            }
        }
    }
}
