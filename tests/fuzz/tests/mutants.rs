//! Changes valid certificates of every format. Whatever the checker still accepts must be true.
//!
//! `MAXCERT_MUTANTS=1000000 cargo test --workspace --test mutants -- --nocapture` is the long run.

use std::borrow::Cow;

use fastrand::Rng;
use maxcert_builder::{Algorithm, Method, Options, Rules, build, enumerate};
use maxcert_checker::Replay;
use maxcert_common::{Control, Formula, wcnf};
use maxcert_fuzz::is_true;
use maxcert_testing::{FAMILIES, generate, random_formula, text};

const MUTANTS_PER_CERTIFICATE: u64 = 100;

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

fn mutate(text: &str, rng: &mut Rng) -> String {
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

#[test]
fn no_mutant_of_a_resolution_certificate_gets_a_false_verdict() {
    judge_mutants(|seed| {
        let formula = random_formula(seed, 6);
        (certificate(&formula, seed % 4), formula)
    });
}

#[test]
fn no_mutant_of_a_linear_certificate_gets_a_false_verdict() {
    judge_mutants(|seed| {
        let formulas = (0..).map(|attempt| match (seed / 2 % 8) as usize {
            family @ ..6 => generate(FAMILIES[family], 4, seed + attempt),
            _ => random_formula(seed + (attempt << 32), 6),
        });
        let mut built = formulas.map(|formula| (certificate(&formula, 4 + seed % 2), formula));
        built.find(|(certificate, _)| certificate.starts_with("p maxcert linear")).unwrap()
    });
}

fn judge_mutants(valid: impl Fn(u64) -> (String, Formula)) {
    let mutants = std::env::var("MAXCERT_MUTANTS").map_or(20_000, |count| count.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..mutants / MUTANTS_PER_CERTIFICATE {
        let rng = &mut Rng::with_seed(seed);
        let (valid, original) = valid(seed);
        for _ in 0..MUTANTS_PER_CERTIFICATE {
            // A changed formula makes it a certificate for another one, whose optimum may be lower.
            let changed = (rng.u8(..4) == 0)
                .then(|| wcnf::read(mutate(&text(&original), rng).as_bytes()).ok())
                .flatten();
            let changed =
                changed.map(|(formula, _)| formula).filter(|formula| formula.variables() <= 9);
            let changes = rng.usize(usize::from(changed.is_none())..=2);
            let mutant = (0..changes).fold(valid.clone(), |mutant, _| mutate(&mutant, rng));
            let formula = changed.as_ref().unwrap_or(&original);
            let mut replay = Replay::new(formula, mutant.as_bytes()).unwrap();
            if let Ok(verdict) = replay.finish() {
                let projection = replay.checker().projection().unwrap_or_default();
                assert!(
                    is_true(verdict, formula, projection),
                    "{verdict} for\n{}\n{mutant}",
                    text(formula)
                );
                accepted += 1;
            }
        }
    }
    println!("{mutants} mutants, {accepted} accepted, none of them false");
    assert!(0 < accepted && accepted < mutants / 2);
}
