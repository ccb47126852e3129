//! The tables on how maxcert's own searches came to their results.

use std::collections::BTreeSet;

use super::Table;
use crate::{Comparison, Row, row::CLASSES, units};

impl Comparison {
    /// `None` if no refutation was classified.
    pub(crate) fn classes(&self) -> Option<Table> {
        let caption = "Each column counts the refutations in all classic certificates of that format, the partial ones too.";
        let count = |row: &Row, class: &str| row.classes.get(class).copied().unwrap_or(0);
        self.shares(["Classes of refutations", caption, "class"], &CLASSES, count, 1)
    }

    /// `None` unless some format has more than one search to choose from.
    pub(crate) fn provers(&self) -> Option<Table> {
        let searches =
            BTreeSet::from_iter(self.rows.iter().filter_map(|row| row.proved_by.as_deref()));
        let caption = "Each column counts the instances that this format solved, by the search that finished.";
        let count = |row: &Row, search: &str| {
            u64::from(row.is_solved && row.proved_by.as_deref() == Some(search))
        };
        self.shares(["Searches", caption, "search"], &Vec::from_iter(searches), count, 2)
    }

    /// A line for each kind, and a column for each entrant that has `min_kinds` of them.
    fn shares(
        &self,
        [title, caption, heading]: [&str; 3],
        kinds: &[&str],
        count: impl Fn(&Row, &str) -> u64,
        min_kinds: usize,
    ) -> Option<Table> {
        let mut table = Table::new(
            title,
            caption.into(),
            heading,
            kinds.iter().map(|&kind| vec![kind.into()]).collect(),
        );
        for entrant in &self.entrants {
            let total = |kind: &&str| {
                self.rows_of(entrant).map(|row| count(row, kind)).fold(0, u64::saturating_add)
            };
            let counts = Vec::from_iter(kinds.iter().map(total));
            if counts.iter().filter(|&&count| count > 0).count() >= min_kinds {
                let all: f64 = counts.iter().map(|&count| count as f64).sum();
                table.columns.push((entrant.to_string(), true));
                for (line, count) in table.lines.iter_mut().zip(counts) {
                    line.push(format!(
                        "{} ({:.1}%)",
                        units::count(count),
                        100.0 * count as f64 / all
                    ));
                }
            }
        }
        (table.columns.len() > 1).then_some(table)
    }
}
