//! The tables that the terminal and the report share.

use std::{collections::BTreeMap, fmt};

use crate::{
    Comparison, Row,
    row::{Bounds, Judgement, Reached, Usage},
};

/// Cells of plain text.
pub struct Table {
    pub title: &'static str,
    /// Each column's heading, and whether it holds numbers.
    pub columns: Vec<(&'static str, bool)>,
    pub lines: Vec<Vec<String>>,
}

impl Table {
    /// `headings` are separated by `|`. Those of numbers start with `>`.
    fn new(title: &'static str, headings: &'static str, lines: Vec<Vec<String>>) -> Self {
        let column =
            |heading: &'static str| (heading.trim_start_matches('>'), heading.starts_with('>'));
        Self { title, columns: headings.split('|').map(column).collect(), lines }
    }
}

pub fn size(bytes: u64) -> String {
    let (mut value, mut units) = (bytes as f64, &["B", "KiB", "MiB", "GiB", "TiB"][..]);
    while value >= 1024.0 && units.len() > 1 {
        (value, units) = (value / 1024.0, &units[1..]);
    }
    format!("{value:.*} {}", usize::from(bytes >= 1024), units[0])
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.3}")
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".into())
}

/// A file's name must not move the cursor or start a line.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

impl Row {
    fn result_in_words(&self) -> String {
        match (self.result, self.bounds) {
            (Reached::Optimum, Some(bounds)) => format!("optimum {}", bounds.lower),
            (Reached::Bounds, Some(Bounds { lower, upper })) => format!("bounds {lower} {upper}"),
            (other, _) => other.to_string(),
        }
    }

    fn cells(&self) -> Vec<String> {
        let mut cells =
            vec![self.instance.clone(), self.format.to_string(), self.result_in_words()];
        cells
            .extend([self.steps.map(|steps| steps.to_string()), self.bytes.map(size)].map(or_dash));
        let times =
            [self.build, self.export, self.check].map(|used| used.map(|used| used.cpu_seconds));
        cells.extend(times.map(|time| or_dash(time.map(seconds))));
        let peak = |used: Option<Usage>| or_dash(used.map(|used| size(used.peak_bytes)));
        let remarks = [self.classes_in_words()].into_iter().chain(self.notes.iter().cloned());
        let remarks: Vec<_> = remarks.filter(|remark| !remark.is_empty()).collect();
        cells.extend([
            peak(self.build),
            peak(self.check),
            self.verdict.to_string(),
            remarks.join("; "),
        ]);
        cells
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { instance, format, verdict, .. } = self;
        write!(f, "{}, {format}: {}, {verdict}", printable(instance), self.result_in_words())
    }
}

impl Comparison {
    pub(crate) fn details(&self) -> Table {
        let headings = "instance|format|result|>steps|>size|>build s|>export s|>check s|\
            >build memory|>check memory|verdict|classes and notes";
        Table::new("Each instance", headings, self.rows.iter().map(Row::cells).collect())
    }

    pub(crate) fn totals(&self) -> Table {
        let line = |format| {
            let rows = self.in_format(format);
            let complete = rows.clone().filter(|row| row.is_complete());
            let proved = rows.clone().filter(|row| row.is_proved());
            let is_bounded = |row: &&Row| !row.is_complete() && row.verdict == Judgement::Verified;
            let counts = [rows.clone().count(), complete.clone().count(), proved.count()];
            let mut cells = vec![format.to_string()];
            cells.extend(counts.map(|count| count.to_string()));
            cells.push(rows.filter(is_bounded).count().to_string());
            let sum = |field: fn(&Row) -> Option<u64>| {
                complete.clone().filter_map(field).fold(0, u64::saturating_add)
            };
            cells.extend([sum(|row| row.steps).to_string(), size(sum(|row| row.bytes))]);
            let phases: [fn(&Row) -> Option<Usage>; 3] =
                [|row| row.build, |row| row.export, |row| row.check];
            cells.extend(phases.map(|phase| {
                let times = complete.clone().filter_map(phase).map(|used| used.cpu_seconds);
                or_dash(times.reduce(|one, other| one + other).map(seconds))
            }));
            cells
        };
        let headings = "format|>instances|>complete|>complete and verified|>bounds verified|\
            >steps|>size|>build s|>export s|>check s";
        let title = "Totals (steps, sizes and CPU seconds are those of the complete results)";
        Table::new(title, headings, self.formats().into_iter().map(line).collect())
    }

    /// `None` if no refutation was classified.
    pub(crate) fn classes(&self) -> Option<Table> {
        let mut counts = BTreeMap::<&str, (u64, u64)>::new();
        for (class, &count) in self.rows.iter().flat_map(|row| &row.classes) {
            let (refutations, instances) = counts.entry(class).or_default();
            (*refutations, *instances) = (refutations.saturating_add(count), *instances + 1);
        }
        let line = |(class, (refutations, instances)): (&str, (u64, u64))| {
            vec![class.into(), refutations.to_string(), instances.to_string()]
        };
        let lines: Vec<_> = counts.into_iter().map(line).collect();
        let title = "Refutations in the classic certificates";
        (!lines.is_empty()).then(|| Table::new(title, "class|>refutations|>instances", lines))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let headings: Vec<_> =
            self.columns.iter().map(|&(heading, _)| heading.to_owned()).collect();
        let lines = || [&headings].into_iter().chain(&self.lines);
        let width = |column: usize| lines().map(|line| line[column].chars().count()).max();
        let widths: Vec<_> = (0..headings.len()).filter_map(width).collect();
        writeln!(f, "{}", self.title)?;
        for line in lines() {
            let mut text = String::new();
            for ((cell, &width), &(_, is_numeric)) in line.iter().zip(&widths).zip(&self.columns) {
                let (cell, blanks) = (printable(cell), " ".repeat(width - cell.chars().count()));
                text += &if is_numeric { blanks + &cell } else { cell + &blanks };
                text += "  ";
            }
            writeln!(f, "{}", text.trim_end())?;
        }
        Ok(())
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for table in [Some(self.details()), self.classes(), Some(self.totals())].iter().flatten() {
            writeln!(f, "{table}")?;
        }
        write!(f, "Limits: {}", self.limits)?;
        for (label, messages) in [("Warning", self.warnings()), ("FAULT", self.faults())] {
            messages
                .iter()
                .try_for_each(|message| write!(f, "\n{label}: {}", printable(message)))?;
        }
        Ok(())
    }
}
