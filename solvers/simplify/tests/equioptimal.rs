//! Each technique alone and all together, judged by brute force and by VeriPB.

use std::{collections::BTreeMap, io};

use fastrand::Rng;
use maxcert_common::{Control, Formula, Lit, Solution, Weight};
use maxcert_simplify::{Answer, Map, Options, Simplified, Technique, simplify};
use maxcert_testing::{assignments, formula, optimum, random_formula, text, veripb};
use strum::VariantArray;

/// Few and short clauses around an objective, with the structure that random ones seldom have.
fn structured_formula(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let mut vars: Vec<_> = (1..=8).map(|var| Lit::new(var, rng.bool())).collect();
    let mut formula = Formula::default();
    for &lit in &vars[..rng.usize(..=5)] {
        formula.push(Weight::Soft(rng.u128(1..=2).pow(3)), &[!lit]);
    }
    for _ in 0..rng.u8(1..=3) {
        let groups = match rng.u8(..4) {
            0 => vec![(0..4, 0..4)],
            1 => vec![(0..3, 3..rng.usize(6..=8))],
            _ => vec![(0..1, 1..2), (1..2, 2..4)],
        };
        for (ones, others) in groups {
            for (one, other) in ones.flat_map(|one| others.clone().map(move |other| (one, other))) {
                if one < other {
                    formula.push(Weight::Hard, &[vars[one], vars[other]]);
                }
            }
        }
        rng.shuffle(&mut vars);
        vars.iter_mut().for_each(|lit| *lit = Lit::new(lit.var(), rng.bool()));
        let weight = if rng.bool() { Weight::Hard } else { Weight::Soft(1) };
        formula.push(weight, &vars[5..]);
    }
    formula
}

fn samples(count: u64) -> impl Iterator<Item = Formula> {
    (0..count).flat_map(|seed| [random_formula(seed, 6), structured_formula(seed)])
}

/// Every assignment to the variables that occur, unless they are too many.
fn assignments_of(formula: &Formula) -> Option<impl Iterator<Item = Solution>> {
    let mut vars: Vec<_> =
        formula.clauses().flat_map(|clause| clause.lits).map(|lit| lit.var()).collect();
    vars.sort_unstable();
    vars.dedup();
    (vars.len() <= 12).then(|| {
        assignments(vars.len() as u32).map(move |values| {
            let value = |var| {
                vars.binary_search(&var).is_ok_and(|at| values.holds(Lit::new(at as u32 + 1, true)))
            };
            (1..=formula.largest_var()).map(value).collect()
        })
    })
}

/// Returns whether the output was small enough for brute force.
fn judge(input: &Formula, simplified: &Simplified, proof: &[u8]) -> bool {
    let output = &simplified.formula;
    let story = || format!("{}becomes\n{}", text(input), text(output));
    if let Err(error) = veripb(input, proof, Some(output)) {
        panic!("{error:#}\n{}by\n{}", story(), String::from_utf8_lossy(proof));
    }
    assert!(
        proof.ends_with(b"output EQUIOPTIMAL FILE;\nconclusion NONE;\nend pseudo-Boolean proof;\n")
    );

    let Some(candidates) = assignments_of(output) else { return false };
    let mut solutions: Vec<_> =
        candidates.filter_map(|solution| Some((output.cost(&solution).ok()?, solution))).collect();
    solutions.sort_by_key(|&(cost, _)| cost);
    let least = solutions.first().map(|&(cost, _)| cost);
    assert_eq!(least, optimum(input), "{}", story());

    let mut file = Vec::new();
    simplified.map.write(&mut file).unwrap();
    let map = Map::read(&file[..]).unwrap();
    for (cost, solution) in solutions.iter().step_by(1 + solutions.len() / 8) {
        let answer = Answer::read(format!("v {solution}").as_bytes()).unwrap();
        let found = map
            .reconstruct(input, output, &answer)
            .unwrap_or_else(|error| panic!("{error}\n{}", story()));
        assert_eq!(input.cost(&found.solution), Ok(found.cost));
        assert!((least..=Some(*cost)).contains(&Some(found.cost)), "{}", story());
    }
    true
}

fn run(input: &Formula, options: &Options) -> (Simplified, Vec<u8>) {
    let mut proof = Vec::new();
    (simplify(input, options, &Control::default(), Some(&mut proof)).unwrap(), proof)
}

#[test]
fn each_technique_alone_fires_and_keeps_the_optimum() {
    for &technique in Technique::VARIANTS {
        let mut brute_forced = 0;
        for input in samples(600) {
            let (simplified, proof) = run(&input, &Options::only(&[technique]));
            let counts = &simplified.statistics.techniques;
            let may_count = |other| other == technique || other == Technique::Duplicates;
            assert!(counts.iter().all(|(&other, &count)| count == 0 || may_count(other)));
            if counts[&technique] > 0 && judge(&input, &simplified, &proof) {
                brute_forced += 1;
            }
            if brute_forced == 40 {
                break;
            }
        }
        assert!(brute_forced >= 20, "{technique} fired on only {brute_forced} formulas");
    }
}

#[test]
fn all_techniques_together_keep_the_optimum() {
    let mut brute_forced = 0;
    for input in samples(250) {
        let (simplified, proof) = run(&input, &Options::default());
        brute_forced += usize::from(judge(&input, &simplified, &proof));
        let unproved = simplify(&input, &Options::default(), &Control::default(), None).unwrap();
        assert_eq!(text(&unproved.formula), text(&simplified.formula));
    }
    assert!(brute_forced > 400);
}

#[test]
fn any_mix_of_techniques_keeps_the_optimum() {
    let (rng, mut totals) = (&mut Rng::with_seed(8), BTreeMap::new());
    let larger = (0..150).map(|seed| random_formula(seed, 10));
    for input in samples(250).chain(larger) {
        let mix: Vec<_> =
            Technique::VARIANTS.iter().copied().filter(|_| rng.u8(..3) == 0).collect();
        let (simplified, proof) = run(&input, &Options::only(&mix));
        judge(&input, &simplified, &proof);
        for (technique, count) in simplified.statistics.techniques {
            *totals.entry(technique).or_insert(0) += count;
        }
    }
    assert!(totals.values().all(|&total| total > 0), "{totals:?}");
}

/// Stops the run once the proof has a given length.
struct Interrupter<'a>(Vec<u8>, usize, &'a Control);

impl io::Write for Interrupter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() >= self.1 {
            self.2.stop();
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_stop_at_any_point_leaves_a_valid_result() {
    let (rng, mut partial) = (&mut Rng::with_seed(3), 0);
    for input in samples(100) {
        let (control, length) = (Control::default(), run(&input, &Options::default()).1.len());
        let mut proof = Interrupter(Vec::new(), rng.usize(..length), &control);
        let simplified = simplify(&input, &Options::default(), &control, Some(&mut proof)).unwrap();
        judge(&input, &simplified, &proof.0);
        partial += usize::from(!simplified.is_complete);
    }
    assert!(partial > 100);
}

#[test]
fn a_failed_write_is_an_error() {
    let (input, mut room) = (formula("h 1 0 / h -1 2 0 / 3 -2 0"), [0; 80]);
    let mut proof = &mut room[..];
    assert!(simplify(&input, &Options::default(), &Control::default(), Some(&mut proof)).is_err());
}

#[test]
fn only_soft_clauses_past_the_end_are_renamed() {
    let input = formula("h 1 2 3 0 / h 1 2 3 0 / 2 -1 -2 0 / 3 -2 -3 0 / 4 -1 -3 0");
    let (simplified, proof) = run(&input, &Options::only(&[Technique::Duplicates]));
    assert!(judge(&input, &simplified, &proof));
    assert_eq!(text(&simplified.formula), "h 1 2 3 0\n4 -1 -3 0\n2 -1 -2 0\n3 -2 -3 0\n");
    assert_eq!(simplified.statistics.renamed, 1);
}

#[test]
fn far_apart_variables_keep_their_numbers() {
    let input = formula("h 7 0 / h -7 500000 900000 0 / 2 -500000 0 / 3 -900000 0");
    let (simplified, proof) = run(&input, &Options::only(&[Technique::UnitPropagation]));
    veripb(&input, &proof, Some(&simplified.formula)).unwrap();
    assert_eq!(text(&simplified.formula), "h 500000 900000 0\n2 -500000 0\n3 -900000 0\n");
    let answer = Answer::read(&b"v 500000 -900000"[..]).unwrap();
    assert_eq!(simplified.map.reconstruct(&input, &simplified.formula, &answer).unwrap().cost, 2);
}

#[test]
fn veripb_rejects_another_output() {
    let input = formula("h 1 0 / h -1 2 3 0 / 2 -2 0 / 3 -3 0");
    let proof = run(&input, &Options::only(&[Technique::UnitPropagation])).1;
    assert!(veripb(&input, &proof, Some(&formula("h 2 3 0 / 2 -2 0 / 3 -3 0"))).is_ok());
    assert!(veripb(&input, &proof, Some(&formula("h 2 3 0 / 1 -2 0 / 3 -3 0"))).is_err());
}
