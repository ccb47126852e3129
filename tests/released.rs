//! A program as it was written against the first release, which passes one crate's types to
//! another. Add to it, and change nothing.

use maxcert_common::{Control, Outcome};
use maxcert_pb::{Problem, Proof};
use maxcert_testing::{formula, veripb};

type Solve = fn(&Problem, Option<&mut Proof>, &Control) -> anyhow::Result<Outcome>;

#[test]
fn the_searches_take_the_problem_and_the_proof_of_maxcert_pb() {
    let searches: [Solve; 2] = [
        |problem, proof, control| {
            Ok(maxcert_bnb::solve(problem, proof, &Default::default(), control)?.0)
        },
        |problem, proof, control| {
            Ok(maxcert_improving::solve(problem, proof, &Default::default(), control)?.0)
        },
    ];
    for solve in searches {
        let (input, mut bytes) = (formula("h 1 2 0 / 3 -1 0 / 5 -2 0"), Vec::new());
        let problem = Problem::new(&input);
        let mut proof = Proof::new(&problem, &mut bytes).unwrap();
        let outcome = solve(&problem, Some(&mut proof), &Control::default()).unwrap();
        assert_eq!(outcome.optimum(), Some(3));
        assert_eq!(veripb(&input, &bytes, None).unwrap(), "BOUNDS 3 3");
    }
}
