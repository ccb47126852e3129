//! The library as a program uses it.

use std::{io, ops::ControlFlow, time::Duration};

use maxcert::{Error, Formula, Limits, Model, Options, Standing, Status, Stop, StoppedBy, Verdict};
use maxcert_common::Weight;
use maxcert_testing::{optimum, pigeonhole, random_formula, veripb};
use rustsat::{instances::OptInstance, types::Assignment};

fn small() -> Formula {
    "h 1 2 0\n3 -1 0\n5 -2 0".parse().unwrap()
}

#[test]
fn each_job_agrees_with_brute_force() {
    let (mut options, limits) = (Options::default(), Limits::default());
    options.limits.time = Some(Duration::MAX);
    for formula in (0..60).map(|seed| Formula::from(random_formula(seed, 7))) {
        let (expected, mut certificate) = (optimum(formula.as_ref()), Vec::new());
        assert_eq!(maxcert::solve(&formula, &options).unwrap().cost, expected);
        let built = maxcert::build(&formula, &options, &mut certificate).unwrap();
        let mut text = Vec::new();
        formula.write(&mut text).unwrap();
        let checked =
            maxcert::check(&Formula::read(&text).unwrap(), &certificate, &limits).unwrap();
        assert_eq!((checked.verdict, built.cost), (built.claim(), expected));
        assert_eq!(maxcert::conflict(&formula, &options).unwrap().is_some(), expected.is_none());

        let (mut proof, mut copy) = (Vec::new(), Vec::new());
        maxcert::export(&formula, &certificate, &mut proof, &mut copy, &limits).unwrap();
        veripb(Formula::read(&copy).unwrap().as_ref(), &proof, None).unwrap();

        let visit = |model| {
            assert_eq!(formula.cost(&model).ok(), expected);
            ControlFlow::Continue(())
        };
        certificate.clear();
        maxcert::enumerate(&formula, None, &options, Some(&mut certificate), visit).unwrap();
        let unproved = maxcert::enumerate(&formula, None, &options, None, visit).unwrap();
        assert_eq!(
            maxcert::check(&formula, &certificate, &limits).unwrap().verdict,
            unproved.claim()
        );
    }
}

#[test]
fn bad_input_is_a_typed_error() {
    let (mut formula, mut options) = (small(), Options::default());
    for refused in
        [formula.add_hard([0]), formula.add_hard([i32::MIN]), formula.add_soft([1], 1 << 63)]
    {
        assert!(matches!(refused, Err(Error::Invalid(_))));
    }
    assert_eq!(formula.clauses().len(), 3);
    assert!(matches!("h 1 0\nh y 0".parse::<Formula>(), Err(Error::Malformed { line: 2, .. })));
    assert!(
        matches!(Formula::read("no such file"), Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound)
    );
    let rejected = maxcert::check(&formula, "\no 3\nv 10".as_bytes(), &options.limits);
    assert!(matches!(rejected, Err(Error::Rejected { line: Some(2), .. })));
    assert!(matches!(maxcert::build(&formula, &options, &mut [0; 3][..]), Err(Error::Io(_))));
    let projected =
        maxcert::enumerate(&formula, Some(&[0]), &options, None, |_| ControlFlow::Break(()));
    assert!(matches!(projected, Err(Error::Invalid(_))));
    options.start = Model::from_literals([-1, -2]).ok();
    assert!(matches!(maxcert::solve(&formula, &options), Err(Error::Invalid(_))));
    formula.add_hard([i32::MAX]).unwrap();
    assert!(matches!(maxcert::solve(&formula, &Options::default()), Err(Error::Invalid(_))));
}

#[test]
fn an_answer_is_judged_by_the_certificate() {
    let (formula, limits, mut certificate) = (small(), Limits::default(), Vec::new());
    maxcert::build(&formula, &Options::default(), &mut certificate).unwrap();
    let checked = maxcert::check(&formula, &certificate, &limits).unwrap();
    let judge =
        |answer: &str| checked.judge(&formula, Model::read(&formula, answer.as_bytes(), &limits)?);
    assert_eq!(judge("v 1 -2").unwrap().standing, Some(Standing::Optimal));
    assert_eq!(judge("v 01").unwrap().verdict, Verdict::Bounds { lower: 3, upper: Some(5) });
    for wrong in ["v 00", "o 3\nv 01", "s UNSATISFIABLE"] {
        assert!(matches!(judge(wrong), Err(Error::Rejected { .. })));
    }
}

#[test]
fn a_stopped_search_has_certified_bounds_and_a_stopped_check_no_verdict() {
    let formula = Formula::from(pigeonhole(30, Weight::Hard));
    let [mut timed, mut called_back, mut stopped] = [(); 3].map(|()| Options::default());
    timed.limits.time = Some(Duration::ZERO);
    (called_back.search, called_back.rules) = (maxcert::Algorithm::Core, maxcert::Rules::Extended);
    called_back.limits.on_progress(|_| ControlFlow::Break(()));
    stopped.limits.stop.insert(Stop::default()).request();
    for (options, cause) in [
        (&timed, StoppedBy::TimeLimit),
        (&called_back, StoppedBy::Request),
        (&stopped, StoppedBy::Request),
    ] {
        let mut certificate = Vec::new();
        let solved = maxcert::build(&formula, options, &mut certificate).unwrap();
        assert_eq!((solved.status, solved.stopped_by), (Status::Bounds, Some(cause)));
        assert_eq!(
            maxcert::check(&formula, &certificate, &Limits::default()).unwrap().verdict,
            solved.claim()
        );
        assert!(matches!(
            maxcert::check(&formula, &certificate, &stopped.limits),
            Err(Error::Stopped(_))
        ));
    }
}

#[test]
fn formulas_and_models_go_to_other_crates_and_back() {
    let mut formula = small();
    formula.add_soft([-1], 1).and_then(|()| formula.add_soft([], 2)).unwrap();
    let back = Formula::try_from(OptInstance::try_from(&formula).unwrap()).unwrap();
    let solved = maxcert::solve(&back, &Options::default()).unwrap();
    let model = solved.model.unwrap();
    assert_eq!((solved.cost, formula.cost(&model).ok()), (Some(6), Some(6)));
    assert_eq!(Model::try_from(&Assignment::try_from(&model).unwrap()).unwrap(), model);
    assert_eq!(
        Model::try_from(&Vec::<varisat::Lit>::try_from(&model).unwrap()[..]).unwrap(),
        model
    );
    let hard = Formula::try_from(&varisat::CnfFormula::try_from(&formula).unwrap()).unwrap();
    assert!(hard.clauses().eq(formula.clauses().take(1)));
    formula.add_hard([i32::MAX]).unwrap();
    assert!(varisat::CnfFormula::try_from(&formula).is_err());
}
