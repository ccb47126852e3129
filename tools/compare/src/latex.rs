//! The main table for a paper.

use std::io::{self, Write};

use crate::Comparison;

const SIGN: &str = r" ${\times}{/}$ ";
const SMALL_SIGN: &str = r"\,\tiny${\times}{/}$";

/// Text stays text. A journal can bring any name, so what is not ASCII becomes a question mark.
/// `between` stands for the sign between a mean and its spread.
fn escaped(text: &str, between: &str) -> String {
    let letter = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' | '^' | '~' | '<' | '>' | '|' | '"' | '`' | '[' | '*' => {
            format!(r"\texttt{{\char{}}}", c as u32)
        }
        ' '..='~' => c.into(),
        _ => "?".into(),
    };
    let parts = text.split(" ×/ ").map(|part| part.chars().map(letter).collect::<String>());
    Vec::from_iter(parts).join(between)
}

impl Comparison {
    /// Writes `table.tex`: the report's main table as a `table` environment, which needs the package `booktabs`.
    pub fn write_latex(&self, output: &mut dyn Write) -> io::Result<()> {
        let table = self.main_table();
        let line = |cells: &[String]| {
            Vec::from_iter(cells.iter().map(|cell| escaped(cell, SMALL_SIGN))).join(" & ") + r" \\"
        };
        let alignment =
            String::from_iter(table.columns.iter().map(|column| if column.1 { 'r' } else { 'l' }));
        writeln!(
            output,
            "% Needs \\usepackage{{booktabs}}.\n\\begin{{table}}\n\\centering\\footnotesize"
        )?;
        writeln!(
            output,
            "\\caption{{{} The limits are {}.}}",
            escaped(&table.caption, SIGN),
            escaped(&self.limits.to_string(), SIGN)
        )?;
        writeln!(
            output,
            "\\smallskip\\setlength{{\\tabcolsep}}{{3pt}}\n\\begin{{tabular}}{{{alignment}}}\n\\toprule"
        )?;
        writeln!(
            output,
            "{}",
            line(&Vec::from_iter(table.columns.into_iter().map(|column| column.0)))
        )?;
        for (index, cells) in table.lines.iter().enumerate() {
            if index == 0 || index == self.entrants.len() {
                writeln!(output, "\\midrule")?;
            }
            writeln!(output, "{}", line(cells))?;
        }
        writeln!(output, "\\bottomrule\n\\end{{tabular}}\n\\end{{table}}")
    }
}
