//! What a student can type.

use anyhow::{Context, Result, anyhow, bail};
use maxcert_common::{Cost, certificate::ClauseNumber};

use crate::notation::{SUBSCRIPTS, printable};

/// How each command is spelled, and what it does.
pub const HELP: [(&str, &str); 12] = [
    ("msres A B", "apply Max-SAT resolution to the clauses numbered A and B"),
    ("split A X", "replace clause A by A ∨ X and A ∨ ¬X, as in `split 1 x3`"),
    ("fold A B", "join two copies of a clause, and add their weights"),
    ("unfold A W", "take a copy of weight W off clause A"),
    ("show", "list the current formula"),
    ("costs", "show the cost of each assignment, for up to six variables"),
    ("undo", "take back the last move"),
    ("hint", "suggest a next move"),
    ("solve", "make the remaining moves"),
    ("save FILE", "write the proof so far, for `maxcert check`"),
    ("help", "print this list"),
    ("quit", "leave"),
];

/// A rule, with clauses named by the numbers that the student sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    MsRes([ClauseNumber; 2]),
    Split(ClauseNumber, u32),
    Fold([ClauseNumber; 2]),
    Unfold(ClauseNumber, Cost),
}

impl Move {
    pub fn premises(&self) -> &[ClauseNumber] {
        match self {
            Self::MsRes(premises) | Self::Fold(premises) => premises,
            Self::Split(premise, _) | Self::Unfold(premise, _) => std::slice::from_ref(premise),
        }
    }

    /// As the student would type it.
    pub fn spelled(self) -> String {
        match self {
            Self::MsRes([one, other]) => format!("msres {one} {other}"),
            Self::Split(premise, var) => format!("split {premise} x{var}"),
            Self::Fold([one, other]) => format!("fold {one} {other}"),
            Self::Unfold(premise, part) => format!("unfold {premise} {part}"),
        }
    }
}

pub enum Command<'a> {
    Nothing,
    Move(Move),
    Show,
    Costs,
    Undo,
    Hint,
    Solve,
    Save(&'a str),
    Help,
    Quit,
}

fn number<T: std::str::FromStr>(word: &str, what: &str) -> Result<T> {
    word.parse().map_err(|_| anyhow!("`{}` is not {what}.", printable(word)))
}

/// Takes `3`, `x3` and `x₃`.
fn variable(word: &str) -> Result<u32> {
    let plain = |c| SUBSCRIPTS.iter().zip('0'..).find(|pair| *pair.0 == c).map_or(c, |pair| pair.1);
    let digits: String = word.strip_prefix('x').unwrap_or(word).chars().map(plain).collect();
    digits.parse().map_err(|_| anyhow!("`{}` is not a variable, such as x3.", printable(word)))
}

pub fn parse(line: &str) -> Result<Command<'_>> {
    let clause = |word| number(word, "the number of a clause");
    let words: Vec<_> = line.split_whitespace().collect();
    Ok(match words[..] {
        [] => Command::Nothing,
        [first, ..] if first.starts_with('#') => Command::Nothing,
        ["msres", one, other] => Command::Move(Move::MsRes([clause(one)?, clause(other)?])),
        ["split", premise, var] => Command::Move(Move::Split(clause(premise)?, variable(var)?)),
        ["fold", one, other] => Command::Move(Move::Fold([clause(one)?, clause(other)?])),
        ["unfold", premise, part] => {
            Command::Move(Move::Unfold(clause(premise)?, number(part, "a weight")?))
        }
        ["show"] => Command::Show,
        ["costs"] => Command::Costs,
        ["undo"] => Command::Undo,
        ["hint"] => Command::Hint,
        ["solve"] => Command::Solve,
        ["save", _, ..] => Command::Save(line.trim()["save".len()..].trim_start()),
        ["help" | "?", ..] => Command::Help,
        ["quit" | "exit"] => Command::Quit,
        [name, ..] => {
            let known = HELP.iter().find(|(usage, _)| usage.split(' ').next() == Some(name));
            let (usage, meaning) = known.with_context(|| {
                format!("There is no command `{}`. Type `help` for the list.", printable(name))
            })?;
            bail!("Type `{usage}` to {meaning}.")
        }
    })
}
