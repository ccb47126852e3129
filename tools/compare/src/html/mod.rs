//! The report: one HTML file with no script, and nothing to fetch. `maud` escapes every text in it.

mod plot;
mod plots;
mod setup;

use std::io::{self, Write};

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::{
    Comparison,
    tables::{Table, printable},
};

/// A heading with a longer word may be broken anywhere.
const LONG_WORD: usize = 9;

impl Comparison {
    /// Writes `report.html`.
    pub fn write_html(&self, output: &mut dyn Write) -> io::Result<()> {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { "Proof formats compared" }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body { (self.body()) }
            }
        };
        writeln!(output, "{}", page.into_string())
    }

    /// Each plot of the report as an SVG file of its own: a name such as `cactus-build.svg`, and the contents.
    pub fn plots(&self) -> Vec<(String, String)> {
        let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && !"-_.+".contains(c);
        let file = |plot: plot::Plot| {
            (plot.name.replace(is_unsafe, "_") + ".svg", plot.svg(true).into_string() + "\n")
        };
        self.sections().into_iter().flat_map(|section| section.plots).map(file).collect()
    }

    fn body(&self) -> Markup {
        let summary =
            [Some(self.main_table()), self.ratios(), Some(self.totals()), Some(self.rest())];
        let families = self.by_family();
        html! {
            h1 { "Proof formats compared" }
            @for (class, messages) in [("fault", &self.faults), ("warning", &self.warnings())] {
                @for message in messages { p.(class) { b { (class) ":" } " " (printable(message)) } }
            }
            p {
                "An instance is " i { "solved" } " if a format finds its optimum, or that it has no solution, within "
                "the time limit, and no checked result or known optimum contradicts that. It is " i { "verified" } " if a checker confirmed the "
                "same result from the proof. Sizes are in kB of 1,000 bytes, plain and under zstd at level 3."
            }
            h2 { "Formats" }
            (self.entrants_explained())
            @for shown in summary.iter().flatten() { h2 { (shown.title) } (table(shown)) }
            h2 { "Setup" }
            (self.setup())
            @for section in self.sections().iter().filter(|section| !section.plots.is_empty()) {
                h2 { (section.title) }
                p { (section.explanation) }
                div.plots { @for plot in &section.plots { (plot.svg(false)) "\n" } }
            }
            @for shown in [self.classes(), self.provers()].iter().flatten() { h2 { (shown.title) } (table(shown)) }
            @for parts in families.chunk_by(|one, other| one.title == other.title) {
                h2 { (parts[0].title) }
                @for part in parts { (table(part)) }
            }
            (details(&self.details()))
        }
    }
}

fn headings(columns: &[(String, bool)]) -> Markup {
    html! { thead { tr { @for (heading, is_numeric) in columns { th.number[*is_numeric].long[heading.split([' ', '-']).any(|word| word.len() > LONG_WORD)] { (printable(heading)) } } } } }
}

/// On a narrow screen a line becomes a block, in which each cell has its heading beside it.
fn line(cells: &[String], columns: &[(String, bool)]) -> Markup {
    html! {
        tr {
            th scope="row" { (printable(&cells[0])) }
            @for (cell, (heading, is_numeric)) in cells.iter().zip(columns).skip(1) {
                td.number[*is_numeric] data-heading=(heading) {
                    @match cell.split_once(" ×/ ") {
                        Some((mean, spread)) if *is_numeric => { (mean) " " small { "×/ " (spread) } },
                        _ => (printable(cell)),
                    }
                }
            }
        }
        "\n"
    }
}

fn table(table: &Table) -> Markup {
    html! {
        p.caption { (printable(&table.caption)) }
        table { (headings(&table.columns)) tbody { @for cells in &table.lines { (line(cells, &table.columns)) } } }
    }
}

/// The first and the last column can be long, so each gets the whole width, on a line of its own.
fn details(table: &Table) -> Markup {
    let last = table.columns.len() - 1;
    let columns = &table.columns[1..last];
    html! {
        h2 { (table.title) }
        table.details {
            (headings(columns))
            @for group in table.lines.chunk_by(|one, other| one[0] == other[0]) {
                tbody {
                    tr.instance { th scope="rowgroup" colspan=(columns.len()) { (printable(&group[0][0])) } }
                    @for cells in group {
                        (line(&cells[1..last], columns))
                        @if !cells[last].is_empty() { tr.remark { td colspan=(columns.len()) { (printable(&cells[last])) } } }
                    }
                }
            }
        }
    }
}
