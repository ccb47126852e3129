use maxcert_builder::{Algorithm, Method, Rules, Story, StoryLimits};
use maxcert_checker::Verdict;
use maxcert_common::{Control, Formula};
use maxcert_testing::optimum;

pub fn built(formula: &Formula, rules: Rules) -> (String, Story) {
    let mut options = maxcert_builder::Options::default();
    (options.rules, options.method) = (rules, Method::Paper);
    if rules == Rules::Linear {
        options.search = [Algorithm::Bnb, Algorithm::Improving][formula.len() % 2];
    }
    options.story = Some(StoryLimits::default());
    let mut bytes = Vec::new();
    let built = maxcert_builder::build(formula, &options, &Control::default(), &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), built.story)
}

pub fn truth(formula: &Formula) -> Verdict {
    optimum(formula).map_or(Verdict::Unsatisfiable, Verdict::Optimum)
}
