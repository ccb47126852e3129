//! Formulas of thousands of small parts, whose cores are found region by region.

use maxcert_builder::{Backend, Options, Rules, Statistics, Technique, build};
use maxcert_checker::{Verdict, check};
use maxcert_common::Control;
use maxcert_testing::patchwork;
use strum::VariantArray;

fn build_and_check(rules: Rules, oracle: Backend, without: &[Technique]) -> Statistics {
    let ((formula, truth), mut options) = (patchwork(600), Options::default());
    (options.rules, options.oracle, options.without) = (rules, oracle, without.into());
    let mut certificate = Vec::new();
    let built = build(&formula, &options, &Control::default(), &mut certificate).unwrap();
    assert_eq!(check(&formula, certificate.as_slice()).unwrap(), Verdict::Optimum(truth));
    built.statistics
}

#[test]
fn many_cores_of_an_extended_certificate_come_from_regions() {
    for &oracle in Backend::VARIANTS {
        let search = build_and_check(Rules::Extended, oracle, &[]).search.unwrap();
        assert!(search.regional_cores > 100, "{search:?}");
    }
    let plain = build_and_check(Rules::Extended, Backend::default(), &[Technique::Regions]);
    assert_eq!(plain.search.unwrap().regional_cores, 0);
}

#[test]
fn many_rounds_of_a_classic_certificate_come_from_regions() {
    let regional = |without| {
        build_and_check(Rules::Classic, Backend::default(), without).refutations.unwrap().regional
    };
    assert!(regional(&[]) > 100);
    assert_eq!(regional(&[Technique::Regions]), 0);
}
