//! A solver from outside: its command, and what checks its proof. No shell ever sees either.

use std::{collections::BTreeSet, ffi::OsString, process::Command, str::FromStr};

use anyhow::{Context, Result, anyhow, bail, ensure};
use maxcert_common::Lines;
use serde::{Deserialize, Serialize};

use crate::Format;

pub const FORMULA: &str = "{formula}";
pub const PROOF: &str = "{proof}";
pub const SECONDS: &str = "{seconds}";
const MAX_NAME: usize = 24;

/// A program that prints the `s`, `o` and `v` lines of the MaxSAT Evaluation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solver {
    /// What its rows are called: up to 24 letters, digits and `-_.+`.
    pub name: String,
    /// The program and its arguments. In them `{formula}` and `{proof}` stand for paths, and `{seconds}` for the
    /// time limit. With no `{formula}`, that path comes last.
    pub command: Vec<String>,
    /// `None` if it writes no proof.
    pub checker: Option<Checker>,
    /// A line for the report, such as its version.
    pub about: String,
}

/// What checks a solver's proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Checker {
    /// The comparison's `veripb`.
    Veripb,
    /// `maxcert check`
    Maxcert,
    /// A program and its arguments. `{formula}` and `{proof}` come last, unless they are among those.
    Command(Vec<String>),
}

/// Quotes and backslashes work as in a shell, and nothing else does.
fn words(line: &str) -> Result<Vec<String>> {
    shell_words::split(line).map_err(|_| anyhow!("a quote is not closed"))
}

/// `NAME=COMMAND`, with no proof and no line about it.
impl FromStr for Solver {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, command) = text.split_once('=').context("expected NAME=COMMAND")?;
        Ok(Self {
            name: name.into(),
            command: words(command)?,
            checker: None,
            about: String::new(),
        })
    }
}

/// `veripb`, `maxcert`, or a command.
impl FromStr for Checker {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        words(text).map(Self::of)
    }
}

impl Checker {
    fn of(command: Vec<String>) -> Self {
        match &Vec::from_iter(command.iter().map(String::as_str))[..] {
            ["veripb"] => Self::Veripb,
            ["maxcert"] | ["maxcert", "check"] => Self::Maxcert,
            _ => Self::Command(command),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    command: Words,
    checker: Option<Words>,
    #[serde(default)]
    about: String,
}

#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
struct Words(Vec<String>);

impl TryFrom<toml::Value> for Words {
    type Error = anyhow::Error;

    fn try_from(value: toml::Value) -> Result<Self> {
        match value {
            toml::Value::String(line) => words(&line).map(Self),
            list => {
                list.try_into().map(Self).ok().context("expected a command, or a list of its words")
            }
        }
    }
}

impl Solver {
    /// Reads TOML, with a table of `command`, `checker` and `about` under each solver's name.
    pub fn read_all(input: impl std::io::Read) -> Result<Vec<Self>> {
        let (mut lines, mut text) = (Lines::new(input)?, String::new());
        while let Some((number, line)) = lines.next_line()? {
            text += std::str::from_utf8(line)
                .ok()
                .with_context(|| format!("line {number}: this is not UTF-8"))?;
            text.push('\n');
        }
        let sections: std::collections::BTreeMap<String, Section> =
            toml::from_str(&text).map_err(|error| {
                let before = error.span().map_or(0, |span| span.start);
                anyhow!(
                    "line {}: {}",
                    1 + text.bytes().take(before).filter(|&byte| byte == b'\n').count(),
                    error.message()
                )
            })?;
        ensure!(!sections.is_empty(), "there is no solver in it");
        let solver = |(name, Section { command, checker, about }): (String, Section)| {
            let solver = Self {
                name,
                command: command.0,
                checker: checker.map(|it| Checker::of(it.0)),
                about,
            };
            solver.validate().map(|()| solver)
        };
        sections.into_iter().map(solver).collect()
    }

    pub(crate) fn runs_as(&self, other: &Self) -> bool {
        (&self.command, &self.checker) == (&other.command, &other.checker)
    }

    pub(crate) fn command_line(&self) -> String {
        line(&self.command)
    }

    fn validate(&self) -> Result<()> {
        let Self { name, command, checker, .. } = self;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.+".contains(c);
        ensure!(
            name.starts_with(|c: char| c.is_ascii_alphanumeric())
                && name.len() <= MAX_NAME
                && name.chars().all(is_plain),
            "a solver's name starts with a letter or digit, and has up to {MAX_NAME} of those and `-_.+`, unlike {name:?}"
        );
        ensure!(
            Format::from_str(name).is_err(),
            "the solver {name} has the name of a format; give it another"
        );
        ensure!(!command.is_empty(), "the solver {name} has no command");
        ensure!(
            *checker != Some(Checker::Command(Vec::new())),
            "the checker of {name} has no command"
        );
        match (has(command, PROOF), checker) {
            (true, None) => bail!("the solver {name} writes a {PROOF}, but has no checker"),
            (false, Some(_)) => {
                bail!("the solver {name} has a checker, but its command has no {PROOF}")
            }
            _ => Ok(()),
        }
    }
}

pub fn validate(solvers: &[Solver]) -> Result<()> {
    let mut names = BTreeSet::new();
    solvers.iter().try_for_each(|solver| {
        // The names become those of files, and some file systems ignore case.
        ensure!(names.insert(solver.name.to_lowercase()), "two solvers are called {}", solver.name);
        solver.validate()
    })
}

/// As a shell would take it.
pub fn line(command: &[String]) -> String {
    shell_words::join(command)
}

pub fn has(command: &[String], placeholder: &str) -> bool {
    command.iter().any(|word| word.contains(placeholder))
}

/// Puts each value in the place of its placeholder. Those of `appended` come last if they have no place.
pub fn fill(command: &[String], values: &[(&str, OsString)], appended: &[&str]) -> Command {
    let missing = appended.iter().copied().filter(|placeholder| !has(command, placeholder));
    let mut words = command.iter().map(String::as_str).chain(missing).map(|mut rest| {
        // In one pass, so that a path with `{proof}` in it stays as it is.
        let mut word = OsString::new();
        while let Some((at, (placeholder, value))) = values
            .iter()
            .filter_map(|pair| Some((rest.find(pair.0)?, pair)))
            .min_by_key(|found| found.0)
        {
            word.push(&rest[..at]);
            word.push(value);
            rest = &rest[at + placeholder.len()..];
        }
        word.push(rest);
        word
    });
    let mut filled = Command::new(words.next().unwrap_or_default());
    filled.args(words);
    filled
}
