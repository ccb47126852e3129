//! Draws points and lines on two axes, as SVG.

use std::fmt;

use super::escaped;
use crate::Format;

const SIDE: f64 = 320.0;
const LEFT: f64 = 76.0;
const TOP: f64 = 16.0;
/// The strip past the end of an axis, for points that have no value on it.
const MARGIN: f64 = 26.0;
const MAX_TICKS: usize = 7;

/// The mark of each format, so that colour is not all that tells them apart.
const MARKS: [&str; 6] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
    "m0 4l4-7h-8z",
    "m-1.3-4h2.6v2.7h2.7v2.6h-2.7v2.7h-2.6v-2.7h-2.7v-2.6h2.7z",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// The only linear scale.
    Instances,
    Seconds,
    Bytes,
}

pub struct Point {
    /// `None` is drawn past the end of the axis.
    pub values: [Option<f64>; 2],
    pub tooltip: String,
}

/// An axis in the same unit twice gets one scale and a diagonal. Counts of instances get lines.
pub struct Plot {
    pub title: String,
    pub axes: [(String, Unit); 2],
    pub series: Vec<(Format, Vec<Point>)>,
}

/// From `low` to `high`, which are exponents unless the unit is linear.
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
        match unit {
            Unit::Instances => value,
            Unit::Seconds => value.clamp(1e-3, 1e12).log10(),
            Unit::Bytes => value.max(1.0).log10(),
        }
    }

    fn distance(self, warped: f64) -> f64 {
        SIDE * (warped - f64::from(self.low)) / f64::from(self.high - self.low)
    }

    fn place(self, value: Option<f64>) -> f64 {
        value.map_or(SIDE + MARGIN, |value| self.distance(Self::warp(self.unit, value)))
    }

    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let strides = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let is_enough = |stride: &usize| stride * MAX_TICKS >= (self.high - self.low) as usize;
        let stride = strides.into_iter().find(is_enough).unwrap_or(1);
        (self.low..=self.high).step_by(stride).map(move |tick| {
            let label = match self.unit {
                Unit::Instances => tick.to_string(),
                Unit::Seconds => {
                    format!("{:.*}", tick.min(0).unsigned_abs() as usize, 10_f64.powi(tick))
                }
                Unit::Bytes => {
                    let prefix = ["", "k", "M", "G", "T", "P", "E"][tick as usize / 3];
                    format!("{} {prefix}B", 10_u32.pow(tick as u32 % 3))
                }
            };
            (self.distance(tick.into()), label)
        })
    }
}

impl Plot {
    fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.series.iter().flat_map(|(_, points)| points)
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

    fn write_axes(&self, [x, y]: [Scale; 2], f: &mut fmt::Formatter) -> fmt::Result {
        let open = |axis: usize| {
            let has_gap = self.points().any(|point| point.values[axis].is_none());
            has_gap.then(|| (SIDE + MARGIN, "none".to_owned()))
        };
        for (at, label) in x.ticks() {
            writeln!(f, r#"<path class="grid" d="M{at:.1} 0v-{SIDE}"/>"#)?;
            writeln!(f, r#"<text x="{at:.1}" y="17" text-anchor="middle">{label}</text>"#)?;
        }
        for (at, label) in y.ticks().chain(open(1)) {
            writeln!(f, r#"<path class="grid" d="M0 -{at:.1}h{SIDE}"/>"#)?;
            writeln!(f, r#"<text x="-7" y="{:.1}" text-anchor="end">{label}</text>"#, 4.0 - at)?;
        }
        if let Some((at, label)) = open(0) {
            writeln!(f, r#"<path class="grid" d="M{at} 0v-{SIDE}"/>"#)?;
            writeln!(f, r#"<text x="{}" y="17">{label}</text>"#, at + 2.0)?;
        }
        if x.unit == y.unit {
            writeln!(f, r#"<path class="diagonal" d="M0 0l{SIDE} -{SIDE}"/>"#)?;
        }
        let (middle, [(below, _), (beside, _)]) = (SIDE / 2.0, &self.axes);
        writeln!(f, r#"<text x="{middle}" y="38" text-anchor="middle">{below}</text>"#)?;
        writeln!(
            f,
            r#"<text transform="rotate(-90)" x="{middle}" y="-60" text-anchor="middle">{beside}</text>"#
        )
    }
}

impl fmt::Display for Plot {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (title, scales) = (&self.title, [self.scale(0), self.scale(1)]);
        let (width, bottom) = (LEFT + SIDE + MARGIN + 36.0, TOP + MARGIN + SIDE);
        writeln!(f, "<figure><figcaption>{title}</figcaption>")?;
        writeln!(
            f,
            r#"<svg role="img" aria-label="{title}" viewBox="-{LEFT} -{bottom} {width} {}">"#,
            bottom + 46.0
        )?;
        self.write_axes(scales, f)?;
        let place = |point: &Point| {
            let [x, y] = [0, 1].map(|axis| scales[axis].place(point.values[axis]));
            format!("{x:.1} {:.1}", -y)
        };
        let mark = |format: Format| MARKS[format as usize % MARKS.len()];
        for (format, points) in &self.series {
            writeln!(f, r#"<g class="series {format}">"#)?;
            if scales[0].unit == Unit::Instances {
                let line: Vec<_> = points.iter().map(place).collect();
                writeln!(f, r#"<polyline points="{}"/>"#, line.join(" "))?;
            }
            for point in points {
                let (at, mark, tooltip) = (place(point), mark(*format), escaped(&point.tooltip));
                writeln!(f, r#"<path d="M{at}{mark}"><title>{tooltip}</title></path>"#)?;
            }
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</svg>\n<p class=\"legend\">")?;
        for (format, _) in self.series.iter().filter(|_| self.series.len() > 1) {
            let icon = format!(r#"<path d="M6 6{}"/>"#, mark(*format));
            writeln!(
                f,
                r#"<span><svg class="series {format}" viewBox="0 0 12 12">{icon}</svg> {format}</span>"#
            )?;
        }
        writeln!(f, "</p></figure>")
    }
}
