//! What must hold for any bytes. Each function panics if it does not, and says whether the bytes
//! were accepted. `tests/fuzz/run` searches for such a panic, and the tests replay `tests/fuzz/seeds`.

mod truth;

use std::io;

use maxcert_builder::{Method, Options, Rules, adapt};
use maxcert_checker::{Replay, Verdict, check};
use maxcert_common::{Answer, Control, Formula, ReadError, Solution, wcnf};
use maxcert_convert::{Annotations, Source, convert};
use maxcert_pb::Export;

pub use truth::is_true;

/// Brute force is to take microseconds.
const MAX_VARIABLES: u32 = 8;

/// A formula that is read can be written, and then reads the same. Its comments can be used.
pub fn formula(bytes: &[u8]) -> bool {
    let Ok((formula, annotations)) = read_annotated(bytes) else { return false };
    _ = (
        annotations.projection(),
        annotations.objective(7),
        annotations.assignment(&Solution::default()),
    );
    let mut text = Vec::new();
    wcnf::write(&formula, &mut text).expect("memory can be written");
    let (again, _) = wcnf::read(text.as_slice()).expect("what is written can be read");
    assert!(formula.clauses().eq(again.clauses()));
    true
}

fn read_annotated(bytes: &[u8]) -> Result<(Formula, Annotations), ReadError> {
    let mut annotations = Annotations::default();
    let read =
        wcnf::read_with_comments(bytes, &mut |line, text| annotations.read_comment(line, text));
    Ok((read?.0, annotations))
}

/// What is converted reads back the same, and gives every cost an objective. A formula that needs no
/// conversion keeps its clauses.
pub fn conversion(bytes: &[u8]) -> bool {
    let Ok(converted) = convert(bytes, &Default::default()) else { return false };
    let mut text = Vec::new();
    converted.write(&mut text).expect("memory can be written");
    let (again, annotations) = read_annotated(&text).expect("what is written can be read");
    assert!(converted.formula.clauses().eq(again.clauses()));
    let solution = Solution::default();
    assert_eq!(annotations.assignment(&solution), converted.annotations.assignment(&solution));
    assert!(annotations.objective(0).is_some());
    assert_eq!(annotations.objective(1), converted.annotations.objective(1));
    if let (Ok((plain, _)), Source::Wcnf) = (wcnf::read(bytes), converted.source) {
        assert!(plain.clauses().eq(again.clauses().take(plain.len())));
    }
    true
}

/// A formula, `#`, and a solver's output. A solution that is accepted has the cost that is given for it.
pub fn answer(bytes: &[u8]) -> bool {
    // A solution has a byte for each variable.
    let formula_and_log =
        formula_and_rest(bytes).filter(|(formula, _)| formula.variables() < 1 << 20);
    let Some((formula, log)) = formula_and_log else { return false };
    let Ok(answer) = Answer::read(log) else { return false };
    let Ok((cost, solution)) = answer.solution(&formula) else { return false };
    assert!(solution.variables() >= formula.largest_var() as usize);
    assert_eq!(formula.cost(&solution), Ok(cost));
    answer.check_cost(cost).is_ok()
}

/// A formula, `#`, and a certificate. A verdict is true, and can be exported.
pub fn certificate(bytes: &[u8]) -> bool {
    let Some((formula, certificate)) = formula_and_rest(bytes) else { return false };
    let Ok(mut replay) = Replay::new(&formula, certificate) else { return false };
    let Ok(verdict) = replay.finish() else { return false };
    if formula.variables() <= MAX_VARIABLES {
        let projection = replay.checker().projection().unwrap_or_default();
        assert!(is_true(verdict, &formula, projection), "{verdict}");
    }
    let export = Export::read(&formula, certificate).expect("the checker has accepted it");
    export.write_proof(&mut io::sink()).expect("what is accepted can be exported");
    true
}

/// A formula, `#`, and a TraceCheck, LRAT or DRUP file. What is adapted proves what `adapt` says.
pub fn refutation(bytes: &[u8]) -> bool {
    let Some((formula, trace)) = formula_and_rest(bytes) else { return false };
    let ways = [
        (Rules::Extended, Method::Paper),
        (Rules::Classic, Method::Paper),
        (Rules::Classic, Method::Steered),
    ];
    ways.into_iter().all(|way| {
        let (mut options, mut certificate) = (Options::default(), Vec::new());
        (options.rules, options.method) = way;
        let Ok(built) = adapt(&formula, trace, &options, &Control::default(), &mut certificate)
        else {
            return false;
        };
        let claim = match built.outcome.infeasible {
            true => Verdict::Unsatisfiable,
            false => Verdict::Bounds { lower: built.outcome.lower, upper: None },
        };
        assert_eq!(check(&formula, certificate.as_slice()).expect("it is valid"), claim);
        true
    })
}

fn formula_and_rest(bytes: &[u8]) -> Option<(Formula, &[u8])> {
    let mut parts = bytes.splitn(2, |&byte| byte == b'#');
    Some((wcnf::read(parts.next()?).ok()?.0, parts.next()?))
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    #[test]
    fn seeds_are_accepted_unless_named_refused() {
        let targets = [
            ("wcnf", super::formula as fn(&[u8]) -> bool),
            ("certificate", super::certificate),
            ("tracecheck", super::refutation),
            ("lrat", super::refutation),
            ("drup", super::refutation),
            ("answer", super::answer),
            ("pysat", super::conversion),
            ("opb", super::conversion),
            ("gcnf", super::conversion),
            ("blackboard", super::conversion),
        ];
        for (format, accepts) in targets {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(format);
            let seeds: Vec<_> = fs::read_dir(folder).unwrap().map(Result::unwrap).collect();
            assert!(!seeds.is_empty());
            for seed in seeds {
                let is_refused = seed.file_name().to_string_lossy().starts_with("refused-");
                assert_eq!(accepts(&fs::read(seed.path()).unwrap()), !is_refused, "{seed:?}");
            }
        }
    }
}
