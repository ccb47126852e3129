//! The report: one HTML file with no script, and nothing to fetch.

mod plot;
mod plots;

use std::io::{self, Write};

use crate::{Comparison, table::Table};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Proof formats compared</title>"#;

/// Text for the inside of an element.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(char::is_control, "\u{fffd}")
}

impl Comparison {
    /// Writes `report.html`.
    pub fn write_html(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(
            output,
            "{HEAD}\n<style>\n{}</style>\n</head>\n<body>",
            include_str!("report.css")
        )?;
        writeln!(output, "<h1>Proof formats compared</h1>")?;
        let (instances, limits) = (self.by_instance().count(), self.limits);
        writeln!(
            output,
            "<p>Instances: {instances}. Limits: {limits}. Times are CPU seconds.</p>"
        )?;
        for (class, messages) in [("fault", self.faults()), ("warning", self.warnings())] {
            for message in messages {
                writeln!(
                    output,
                    r#"<p class="{class}"><b>{class}:</b> {}</p>"#,
                    escaped(&message)
                )?;
            }
        }
        write_table(&self.totals(), output)?;
        for plots::Section { title, explanation, plots } in plots::sections(self) {
            if !plots.is_empty() {
                writeln!(output, "<h2>{title}</h2>\n<p>{explanation}</p>\n<div class=\"plots\">")?;
                plots.iter().try_for_each(|plot| write!(output, "{plot}"))?;
                writeln!(output, "</div>")?;
            }
        }
        self.classes().map(|classes| write_table(&classes, output)).transpose()?;
        write_table(&self.details(), output)?;
        writeln!(output, "</body>\n</html>")
    }
}

/// The first cell of a line also heads the lines below that repeat it.
fn write_table(table: &Table, output: &mut dyn Write) -> io::Result<()> {
    let class = |is_numeric| if is_numeric { r#" class="number""# } else { "" };
    write!(output, "<h2>{}</h2>\n<div class=\"table\"><table>\n<thead><tr>", table.title)?;
    for &(heading, is_numeric) in &table.columns {
        write!(output, "<th{}>{heading}</th>", class(is_numeric))?;
    }
    writeln!(output, "</tr></thead>")?;
    for group in table.lines.chunk_by(|one, other| one[0] == other[0]) {
        let (name, span) = (escaped(&group[0][0]), group.len());
        write!(output, r#"<tbody><tr><th scope="rowgroup" rowspan="{span}">{name}</th>"#)?;
        for (index, line) in group.iter().enumerate() {
            write!(output, "{}", if index > 0 { "<tr>" } else { "" })?;
            for (cell, &(_, is_numeric)) in line.iter().zip(&table.columns).skip(1) {
                write!(output, "<td{}>{}</td>", class(is_numeric), escaped(cell))?;
            }
            writeln!(output, "</tr>")?;
        }
        writeln!(output, "</tbody>")?;
    }
    writeln!(output, "</table></div>")
}
