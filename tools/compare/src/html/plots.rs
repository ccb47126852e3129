//! Chooses the report's plots.

use super::plot::{Plot, Point, Unit};
use crate::{Comparison, Format, Row, table::size};

/// The formats that are set against each other, where both were run.
const PAIRS: [[Format; 2]; 6] = [
    [Format::Classic, Format::Extended],
    [Format::Classic, Format::VeripbClassic],
    [Format::Extended, Format::VeripbExtended],
    [Format::VeripbExtended, Format::Improving],
    [Format::VeripbExtended, Format::Bnb],
    [Format::Improving, Format::Bnb],
];

pub struct Section {
    pub title: &'static str,
    pub explanation: &'static str,
    pub plots: Vec<Plot>,
}

struct Measure {
    name: &'static str,
    unit: Unit,
    /// `None` where the row does not count.
    of: fn(&Row) -> Option<f64>,
}

const BUILD: Measure = Measure {
    name: "seconds to build",
    unit: Unit::Seconds,
    of: |row| {
        let export = row.export.map_or(0.0, |used| used.cpu_seconds);
        let is_written = row.is_complete() && row.bytes.is_some();
        row.build.filter(|_| is_written).map(|used| used.cpu_seconds + export)
    },
};

const CHECK: Measure = Measure {
    name: "seconds to check",
    unit: Unit::Seconds,
    of: |row| row.check.filter(|_| row.is_proved()).map(|used| used.cpu_seconds),
};

const TOTAL: Measure = Measure {
    name: "seconds to build and check",
    unit: Unit::Seconds,
    of: |row| row.is_proved().then(|| row.total_seconds()),
};

const SIZE: Measure = Measure {
    name: "proof size",
    unit: Unit::Bytes,
    of: |row| row.bytes.filter(|_| row.is_complete()).map(|bytes| bytes as f64),
};

impl Measure {
    fn in_words(&self, value: Option<f64>) -> String {
        match (value, self.unit) {
            (None, _) => "none".into(),
            (Some(bytes), Unit::Bytes) => size(bytes as u64),
            (Some(seconds), _) => format!("{seconds:.3} s"),
        }
    }

    /// `None` where there is no value at all.
    fn point(&self, instance: &str, values: [Option<f64>; 2]) -> Option<Point> {
        let [x, y] = values.map(|value| self.in_words(value));
        (values != [None; 2]).then(|| Point { values, tooltip: format!("{instance}: {x}, {y}") })
    }
}

pub fn sections(comparison: &Comparison) -> [Section; 2] {
    let formats = comparison.formats();
    let pairs = PAIRS.into_iter().filter(|pair| pair.iter().all(|format| formats.contains(format)));
    let scatters = pairs.flat_map(|pair| [&SIZE, &TOTAL].map(|of| scatter(comparison, of, pair)));
    let cacti = [&TOTAL, &BUILD, &SIZE].map(|measure| cactus(comparison, measure));
    let drawn = |plot: &Plot| !plot.is_empty();
    [
        Section {
            title: "Cactus plots",
            explanation: "Each curve has a format's complete results from the cheapest on, so \
                lower and further right is better. Building includes exporting.",
            plots: cacti.into_iter().filter(drawn).collect(),
        },
        Section {
            title: "Scatter plots",
            explanation: "Each mark is an instance; point at it for its name. A mark on the line \
                “none” has no complete result on that axis, or no verified one where checking counts.",
            plots: [check_against_build(comparison)]
                .into_iter()
                .chain(scatters)
                .filter(drawn)
                .collect(),
        },
    ]
}

fn cactus(comparison: &Comparison, measure: &Measure) -> Plot {
    let series = |format| {
        let rows = comparison.in_format(format);
        let mut values: Vec<_> = rows.filter_map(|row| Some(((measure.of)(row)?, row))).collect();
        values.sort_by(|one, other| one.0.total_cmp(&other.0));
        let point = |(&(value, row), rank): (&(f64, &Row), u32)| Point {
            values: [Some(rank.into()), Some(value)],
            tooltip: format!("{}, {format}: {}", row.instance, measure.in_words(Some(value))),
        };
        (format, values.iter().zip(1..).map(point).collect())
    };
    Plot {
        title: measure.name.into(),
        axes: [("instances".into(), Unit::Instances), (measure.name.into(), measure.unit)],
        series: comparison.formats().into_iter().map(series).collect(),
    }
}

fn scatter(comparison: &Comparison, measure: &Measure, pair: [Format; 2]) -> Plot {
    let point = |rows: &[Row]| {
        let [one, other] = pair.map(|format| rows.iter().find(|row| row.format == format));
        measure.point(&rows[0].instance, [one?, other?].map(measure.of))
    };
    Plot {
        title: measure.name.into(),
        axes: pair.map(|format| (format.to_string(), measure.unit)),
        series: vec![(pair[1], comparison.by_instance().filter_map(point).collect())],
    }
}

fn check_against_build(comparison: &Comparison) -> Plot {
    let point = |row: &Row| BUILD.point(&row.instance, [(BUILD.of)(row), (CHECK.of)(row)]);
    let series = |format| (format, comparison.in_format(format).filter_map(point).collect());
    Plot {
        title: "checking against building".into(),
        axes: [BUILD, CHECK].map(|measure| (measure.name.into(), measure.unit)),
        series: comparison.formats().into_iter().map(series).collect(),
    }
}
