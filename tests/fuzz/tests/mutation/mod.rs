//! Valid certificates of every format, and small changes to them.

use std::borrow::Cow;

use fastrand::Rng;
use maxcert_builder::{Algorithm, Method, Options, Rules, build, enumerate};
use maxcert_common::{Control, Formula};
use maxcert_testing::{FAMILIES, generate, random_formula};

pub const MUTANTS_PER_CERTIFICATE: u64 = 100;

pub fn number_of_mutants(default: u64) -> u64 {
    std::env::var("MAXCERT_MUTANTS").map_or(default, |count| count.parse().unwrap())
}

/// A classic or extended certificate, or an enumeration, with its formula.
pub fn resolution_certificate(seed: u64) -> (String, Formula) {
    let formula = random_formula(seed, 6);
    (certificate(&formula, seed % 4), formula)
}

pub fn linear_certificate(seed: u64) -> (String, Formula) {
    let formulas = (0..).map(|attempt| match (seed / 2 % 8) as usize {
        family @ ..6 => generate(FAMILIES[family], 4, seed + attempt),
        _ => random_formula(seed + (attempt << 32), 6),
    });
    let mut built = formulas.map(|formula| (certificate(&formula, 4 + seed % 2), formula));
    built.find(|(certificate, _)| certificate.starts_with("p maxcert linear")).unwrap()
}

fn certificate(formula: &Formula, format: u64) -> String {
    let (mut options, mut bytes, control) = (Options::default(), Vec::new(), Control::default());
    (options.rules, options.search) = match format {
        2 => (Rules::Extended, Algorithm::Core),
        4 => (Rules::Linear, Algorithm::Bnb),
        5 => (Rules::Linear, Algorithm::Improving),
        _ => (Rules::Classic, Algorithm::Core),
    };
    options.method = if format == 1 { Method::Paper } else { Method::Steered };
    if format == 3 {
        let vars: Vec<_> = (1..=formula.variables()).step_by(2).collect();
        enumerate(formula, &vars, &options, &control, &mut bytes, &mut |_| Ok(true)).unwrap();
    } else {
        build(formula, &options, &control, &mut bytes).unwrap();
    }
    String::from_utf8(bytes).unwrap()
}

/// One change to a word, a number or a line, or the text cut off.
pub fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<Cow<str>>> =
        text.lines().map(|line| line.split(' ').map(Into::into).collect()).collect();
    let Some(borrowed) = rng.choice(lines.concat()) else { return String::new() };
    let (row, other_row) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let column = rng.usize(..lines[row].len());
    let number: i128 = lines[row][column].parse().unwrap_or(1);
    match rng.u8(..13) {
        0 => return text[..rng.usize(..text.len())].into(),
        1 => _ = lines.remove(row),
        2 => lines.insert(other_row, lines[row].clone()),
        3 => lines.swap(row, other_row),
        4 => _ = lines[row].remove(column),
        5 => lines[row].insert(column, borrowed),
        6 => lines[row][column] = borrowed,
        7 => lines[row][column] = "h".into(),
        8 => lines[row][column] = (-number).to_string().into(),
        9 => {
            lines[row][column] =
                (number + (1 << [31, 32, 63, 64][rng.usize(..4)])).to_string().into()
        }
        10 => {
            lines[row][column] =
                lines[row][column].chars().map(|_| if rng.bool() { '1' } else { '0' }).collect()
        }
        _ => lines[row][column] = (number + rng.i128(-2..=2)).to_string().into(),
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}
