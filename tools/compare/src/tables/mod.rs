//! The tables that the terminal, the report and LaTeX share.

mod details;
mod families;
mod searches;
mod summary;

use std::fmt;

use crate::Comparison;

/// Cells of plain text.
pub struct Table {
    pub title: String,
    /// Says what the cells are, and which instances they are about.
    pub caption: String,
    /// Each column's heading, and whether it holds numbers.
    pub columns: Vec<(String, bool)>,
    pub lines: Vec<Vec<String>>,
}

impl Table {
    /// `headings` are separated by `|`. Those of numbers start with `>`.
    fn new(title: &str, caption: String, headings: &str, lines: Vec<Vec<String>>) -> Self {
        let column =
            |heading: &str| (heading.trim_start_matches('>').into(), heading.starts_with('>'));
        Self {
            title: title.into(),
            caption,
            columns: headings.split('|').map(column).collect(),
            lines,
        }
    }
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".into())
}

/// A file's name must not move the cursor or start a line.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "?")
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let headings: Vec<_> = self.columns.iter().map(|(heading, _)| heading.clone()).collect();
        let lines = || [&headings].into_iter().chain(&self.lines);
        let width = |column: usize| lines().map(|line| line[column].chars().count()).max();
        let widths: Vec<_> = (0..headings.len()).filter_map(width).collect();
        writeln!(f, "{}", self.title)?;
        self.caption
            .split_inclusive(". ")
            .try_for_each(|sentence| writeln!(f, "{}", sentence.trim_end()))?;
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
        let tables = [
            Some(self.details()),
            self.classes(),
            Some(self.totals()),
            self.ratios(),
            Some(self.main_table()),
        ];
        tables.iter().flatten().try_for_each(|table| writeln!(f, "{table}"))?;
        write!(f, "Limits: {}", self.limits)?;
        for (label, messages) in [("Warning", &self.warnings()), ("FAULT", &self.faults)] {
            messages
                .iter()
                .try_for_each(|message| write!(f, "\n{label}: {}", printable(message)))?;
        }
        Ok(())
    }
}
