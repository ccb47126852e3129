//! Chooses the report's plots.

use super::plot::{Plot, Point, Series};
use crate::{
    Comparison, Format, Row,
    format::Entrant,
    statistics::{BUILD, CHECK, Instance, Measure, SIZE, TOTAL, Unit},
};

/// The formats that are set against each other where both were run, besides each against the baseline.
const PAIRS: [[Format; 2]; 7] = [
    [Format::Classic, Format::Extended],
    [Format::Classic, Format::Paper],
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

fn in_words(unit: Unit, value: Option<f64>) -> String {
    let name = if unit == Unit::Bytes { "kB" } else { "s" };
    value.map_or("none".into(), |value| format!("{} {name}", unit.spell(value)))
}

/// `None` where there is no value at all.
fn point(row: &Row, unit: Unit, values: [Option<f64>; 2]) -> Option<Point> {
    let [x, y] = values.map(|value| in_words(unit, value));
    (values != [None; 2]).then(|| Point { values, tooltip: format!("{}: {x}, {y}", row.instance) })
}

impl Comparison {
    pub(super) fn sections(&self) -> [Section; 2] {
        let all = self.counted();
        let cacti = [("build", BUILD), ("total", TOTAL), ("size", SIZE)]
            .map(|measure| self.cactus(&all, measure));
        let mut scatters = vec![self.check_against_build(&all)];
        for pair in self.pairs() {
            let has = |measure: Measure| {
                pair.iter().all(|&at| all.iter().any(|rows| measure.of(&rows[at]).is_some()))
            };
            let time = if has(TOTAL) { ("total", TOTAL) } else { ("build", BUILD) };
            let measures = [time].into_iter().chain(has(SIZE).then_some(("size", SIZE)));
            scatters.extend(measures.map(|measure| self.scatter(&all, measure, pair)));
        }
        let drawn = |plots: Vec<Plot>| plots.into_iter().filter(|plot| !plot.is_empty()).collect();
        [
            Section {
                title: "Cactus plots",
                explanation: "Each curve has a format's solved instances from the cheapest on, so lower and further \
                    right is better. Building includes exporting.",
                plots: drawn(cacti.into()),
            },
            Section {
                title: "Scatter plots",
                explanation: "Each mark is an instance; point at it for its name. A mark on the line “none” is not \
                    solved on that axis, or not checked where checking counts.",
                plots: drawn(scatters),
            },
        ]
    }

    /// Positions of entrants.
    fn pairs(&self) -> Vec<[usize; 2]> {
        let others = (0..self.entrants.len()).filter(|&at| at != self.baseline);
        let position =
            |format| self.entrants.iter().position(|entrant| *entrant == Entrant::Own(format));
        let related =
            PAIRS.into_iter().filter_map(|[one, other]| Some([position(one)?, position(other)?]));
        others
            .map(|at| [self.baseline, at])
            .chain(related.filter(|pair| !pair.contains(&self.baseline)))
            .collect()
    }

    fn series(&self, at: usize, points: Vec<Point>) -> Series {
        Series { name: self.entrants[at].to_string(), entrant: Some(at), points }
    }

    fn cactus(&self, all: &[Instance], (name, measure): (&str, Measure)) -> Plot {
        let curve = |value: &dyn Fn(Instance) -> Option<f64>| {
            let mut values = Vec::from_iter(
                all.iter().filter_map(|rows| Some((value(rows)?, &rows[0].instance))),
            );
            values.sort_by(|one, other| one.0.total_cmp(&other.0));
            let point = |((value, instance), rank): ((f64, _), u32)| Point {
                values: [Some(rank.into()), Some(value)],
                tooltip: format!("{instance}: {}", in_words(measure.unit, Some(value))),
            };
            values.into_iter().zip(1..).map(point).collect()
        };
        let entrants = 0..self.entrants.len();
        let mut series = Vec::from_iter(
            entrants.map(|at| self.series(at, curve(&|rows| measure.of(&rows[at])))),
        );
        if series.len() > 1 {
            series.push(Series {
                name: "virtual best".into(),
                entrant: None,
                points: curve(&|rows| measure.best(rows)),
            });
        }
        let axes = [("instances".into(), Unit::Instances), (measure.name.into(), measure.unit)];
        Plot { name: format!("cactus-{name}"), title: measure.name.into(), axes, series }
    }

    fn scatter(
        &self,
        all: &[Instance],
        (name, measure): (&str, Measure),
        pair: [usize; 2],
    ) -> Plot {
        let points = all
            .iter()
            .filter_map(|rows| point(&rows[0], measure.unit, pair.map(|at| measure.of(&rows[at]))));
        let [one, other] = pair.map(|at| self.entrants[at].to_string());
        Plot {
            name: format!("scatter-{name}-{one}-against-{other}"),
            title: measure.name.into(),
            axes: [(one, measure.unit), (other, measure.unit)],
            series: vec![self.series(pair[1], points.collect())],
        }
    }

    fn check_against_build(&self, all: &[Instance]) -> Plot {
        let series = |at: usize| {
            let rows = all.iter().map(|rows| &rows[at]).filter(|row| row.check.is_some());
            self.series(
                at,
                rows.filter_map(|row| point(row, Unit::Seconds, [BUILD.of(row), CHECK.of(row)]))
                    .collect(),
            )
        };
        Plot {
            name: "scatter-check-against-build".into(),
            title: "checking against building".into(),
            axes: [BUILD, CHECK].map(|measure| (measure.name.into(), measure.unit)),
            series: (0..self.entrants.len()).map(series).collect(),
        }
    }
}
