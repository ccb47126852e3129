//! Writes a problem as OPB, with the names and the constraint numbers that its WCNF gets.

use std::io::{self, Write};

use maxcert_common::{Cost, Lit};

use crate::{Constraint, Problem};

/// What the file asks for.
pub enum Goal<'a> {
    /// The least value of the objective.
    Minimise,
    /// The solutions, as seen on the variables of these literals.
    Enumerate(&'a [Lit]),
}

/// `extra` follows the problem's own constraints.
pub fn write(
    problem: &Problem,
    goal: Goal,
    extra: Option<&Constraint>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let constraints = problem.clauses().len() + usize::from(extra.is_some());
    writeln!(output, "* #variable= {} #constraint= {constraints}", problem.variables())?;
    let mut text = Vec::new();
    let mut line =
        |head: &str, terms: &mut dyn Iterator<Item = (Option<Cost>, Lit)>, tail: &str| {
            text.clear();
            text.extend_from_slice(head.as_bytes());
            for (factor, lit) in terms {
                factor.map_or(Ok(()), |factor| write!(text, " {factor}"))?;
                problem.spell(lit, &mut text);
            }
            writeln!(text, "{tail} ;")?;
            output.write_all(text.trim_ascii_start())
        };
    let weighted = |&(factor, lit): &(Cost, Lit)| (Some(factor), lit);
    match goal {
        Goal::Minimise => {
            let constant = Some(problem.constant()).filter(|&constant| constant > 0);
            let constant = constant.map(|constant| format!(" {constant}")).unwrap_or_default();
            line("min:", &mut problem.objective().iter().map(weighted), &constant)?;
        }
        Goal::Enumerate(vars) => line("preserved:", &mut vars.iter().map(|&var| (None, var)), "")?,
    }
    for (_, clause) in problem.clauses() {
        line("", &mut clause.iter().map(|&lit| (Some(1), lit)), " >= 1")?;
    }
    extra.map_or(Ok(()), |Constraint { terms, degree }| {
        line("", &mut terms.iter().map(weighted), &format!(" >= {degree}"))
    })
}
