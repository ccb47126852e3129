//! What a student can type.

use anyhow::{Context, Result, anyhow, bail};
use maxcert_common::{
    ReadError,
    certificate::{Line, Reader},
};

use crate::{
    board::{Move, Spelled},
    names::{Names, numbered},
    notation::printable,
};

/// How each command is spelled, and what it does.
pub const HELP: [(&str, &str); 17] = [
    ("msres A B", "apply Max-SAT resolution to the clauses numbered A and B"),
    ("split A X", "replace clause A by A ∨ X and A ∨ ¬X, as in `split 1 x3`"),
    ("fold A B", "join two copies of a clause, and add their weights"),
    ("unfold A W", "take a copy of weight W off clause A"),
    ("t …", "make a step as a certificate has it, as in `t msres < 1 1 2 | 1 -1 3 >`"),
    ("show", "list the current formula"),
    ("costs", "show the cost of each assignment, for up to six variables"),
    ("undo", "take back the last move"),
    ("hint", "suggest a next move"),
    ("why", "suggest it with the reason"),
    ("solve", "make the remaining moves"),
    ("add CLAUSE", "add a clause to the input, as in `add 2: x1 | ~x3` or `add hard: x2`"),
    ("load FILE", "replace the proof by the steps of a classic certificate"),
    ("save FILE", "write the proof so far, for `maxcert check`"),
    ("wcnf FILE", "write the input as WCNF, with the clauses that were added"),
    ("help", "print this list"),
    ("quit", "leave"),
];

pub enum Command<'a> {
    Nothing,
    Move(Move),
    Line(Spelled),
    Show,
    Costs,
    Undo,
    Hint,
    Why,
    Solve,
    Add(&'a str),
    Load(&'a str),
    Save(&'a str),
    Wcnf(&'a str),
    Help,
    Quit,
}

fn number<T: std::str::FromStr>(word: &str, what: &str) -> Result<T> {
    word.parse().map_err(|_| anyhow!("`{}` is not {what}.", printable(word)))
}

/// Takes a name, `x3`, `x₃` and `3`.
fn variable(word: &str, names: &Names) -> Result<u32> {
    let var = names.find(word).or_else(|| numbered(&format!("x{word}")));
    var.with_context(|| {
        format!("`{}` is not a variable, such as {}.", printable(word), names.typed(3))
    })
}

/// The cause of an error in a text of one line.
pub fn cause(error: &ReadError) -> String {
    match error {
        ReadError::Malformed { cause, .. } => printable(cause),
        other => other.to_string(),
    }
}

fn step(line: &str) -> Result<Spelled> {
    let unreadable = |error| anyhow!("The step cannot be read: {}.", cause(&error));
    match Reader::new(line.as_bytes()).map_err(unreadable)?.next_line().map_err(unreadable)? {
        Some((_, Line::Classic(step))) => Ok(Spelled::new(step)),
        _ => bail!("That is not a step of a classic certificate."),
    }
}

pub fn parse<'a>(line: &'a str, names: &Names) -> Result<Command<'a>> {
    let clause = |word| number(word, "the number of a clause");
    let words: Vec<_> = line.split_whitespace().collect();
    let rest = || line.trim()[words[0].len()..].trim_start();
    Ok(match words[..] {
        [] => Command::Nothing,
        [first, ..] if first.starts_with('#') => Command::Nothing,
        ["t", ..] => Command::Line(step(line.trim())?),
        ["msres" | "split" | "fold" | "unfold", ..]
            if line.trim_end().ends_with('>') && words.contains(&"<") =>
        {
            Command::Line(step(&format!("t {}", line.trim()))?)
        }
        ["msres", one, other] => Command::Move(Move::MsRes([clause(one)?, clause(other)?])),
        ["split", premise, var] => {
            Command::Move(Move::Split(clause(premise)?, variable(var, names)?))
        }
        ["fold", one, other] => Command::Move(Move::Fold([clause(one)?, clause(other)?])),
        ["unfold", premise, part] => {
            Command::Move(Move::Unfold(clause(premise)?, number(part, "a weight")?))
        }
        ["show"] => Command::Show,
        ["costs"] => Command::Costs,
        ["undo"] => Command::Undo,
        ["hint"] => Command::Hint,
        ["why"] => Command::Why,
        ["solve"] => Command::Solve,
        ["add", _, ..] => Command::Add(rest()),
        ["load", _, ..] => Command::Load(rest()),
        ["save", _, ..] => Command::Save(rest()),
        ["wcnf", _, ..] => Command::Wcnf(rest()),
        ["o" | "v", ..] => {
            bail!("The tutor finds the `o` and `v` lines itself, once the steps are complete.")
        }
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
