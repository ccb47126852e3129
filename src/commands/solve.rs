//! `maxcert solve`

use std::{path::PathBuf, str::FromStr};

use anyhow::{Context, Result};
use maxcert_common::{Control, Outcome};
use maxcert_oracle::Backend;
use maxcert_pb::{Problem, Proof, Reading};
use serde::Serialize;
use serde_json::{Value, json};
use strum::{Display, EnumString, VariantArray};

use super::{
    export::export_built,
    replayable::{Replayable, verdict_of},
    search_args::one_of,
};
use crate::{
    files::Files,
    limits::Limits,
    report::{ReportArgs, add_fields},
};

#[derive(Clone, Copy, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
enum Search {
    Core,
    Improving,
    Bnb,
}

/// Solve a formula with the named search and write a VeriPB proof
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maxcert solve formula.wcnf --search core -o proof.pbp
  maxcert solve formula.wcnf.xz --search improving -o proof.pbp && veripb proof.wcnf proof.pbp
  maxcert solve formula.wcnf --search improving --no-proof --without trimming --time-limit 60")]
pub struct SolveArgs {
    /// The WCNF file, or - for standard input
    formula: PathBuf,
    /// The search
    #[arg(long, value_parser = one_of::<Search>())]
    search: Search,
    /// The proof; the formula for VeriPB is written beside it, as PROOF.wcnf
    #[arg(short, long, value_name = "PROOF.pbp", default_value = "-")]
    output: PathBuf,
    /// Solve, and write no proof
    #[arg(long, conflicts_with = "output")]
    no_proof: bool,
    /// The SAT solver; bnb uses none
    #[arg(long, value_parser = one_of::<Backend>(), default_value_t)]
    oracle: Backend,
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help = without_help())]
    without: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    report: ReportArgs,
}

/// A search with its options. It concludes the proof, and returns its own statistics.
type Solver = Box<dyn FnOnce(&Problem, Option<&mut Proof>, &Control) -> Result<(Outcome, Value)>>;

/// How a search comes by its proof.
enum Method {
    Direct(Solver),
    /// It builds an extended certificate, which is then exported.
    Exported(maxcert_builder::Options),
}

impl Search {
    fn techniques(self) -> String {
        match self {
            Self::Core => names::<maxcert_builder::Technique>(),
            Self::Improving => names::<maxcert_improving::Technique>(),
            Self::Bnb => names::<maxcert_bnb::Technique>(),
        }
    }
}

impl SolveArgs {
    fn method(&self) -> Result<Method> {
        Ok(Method::Direct(match self.search {
            Search::Core => {
                let mut options = maxcert_builder::Options::default();
                (options.oracle, options.without) = (self.oracle, self.without()?);
                options.rules = maxcert_builder::Rules::Extended;
                return Ok(Method::Exported(options));
            }
            Search::Improving => {
                let mut options = maxcert_improving::Options::default();
                (options.oracle, options.without) = (self.oracle, self.without()?);
                Box::new(move |problem, proof, control| {
                    as_json(maxcert_improving::solve(problem, proof, &options, control)?)
                })
            }
            Search::Bnb => {
                let mut options = maxcert_bnb::Options::default();
                options.without = self.without()?;
                Box::new(move |problem, proof, control| {
                    as_json(maxcert_bnb::solve(problem, proof, &options, control)?)
                })
            }
        }))
    }

    /// `--without`, as techniques of the chosen search.
    fn without<T: VariantArray + ToString + FromStr>(&self) -> Result<Vec<T>> {
        let technique = |name: &String| {
            name.parse().ok().with_context(|| {
                format!(
                    "--search {} has no technique '{name}'; it has {}",
                    self.search,
                    names::<T>()
                )
            })
        };
        self.without.iter().map(technique).collect()
    }

    pub fn run(self) -> Result<u8> {
        let method = self.method()?;
        let mut watch = self.limits.watch()?;
        let mut files = Files::reading(&[&self.formula])?;
        let mut report = self.report.open(&mut files, self.limits.quiet)?;
        let mut statistics = json!({ "search": self.search.to_string() });
        let Some(input) = watch.read_input(&self.formula)? else {
            // With no formula there is nothing for a proof to speak of.
            return report.finish(&mut files, &mut watch, &Outcome::default(), &statistics);
        };
        let formula = &input.formula;

        let mut output =
            (!self.no_proof).then(|| files.create_proof(&self.output, formula)).transpose()?;
        let (outcome, details, size) = match method {
            Method::Direct(solver) => {
                let reading = output.as_ref().map_or(Reading::Portable, |file| file.reading);
                let problem = Problem::with_reading(formula, reading);
                let start = output.as_mut().map(|file| Proof::new(&problem, &mut file.output));
                let mut proof = start.transpose()?;
                let (outcome, details) = solver(&problem, proof.as_mut(), watch.control())?;
                let size = proof.map(|proof| (proof.statements(), proof.bytes()));
                output.map(|file| files.finish(file.output)).transpose()?;
                (outcome, details, size)
            }
            Method::Exported(options) => {
                let mut certificate = Replayable::new(None, output.is_some())?;
                let built = match output {
                    Some(_) => maxcert_builder::build(
                        formula,
                        &options,
                        watch.control(),
                        &mut certificate,
                    )?,
                    None => maxcert_builder::solve(formula, &options, watch.control())?,
                };
                watch.finish();
                let copy = certificate.finish(&mut files)?;
                let export = |(copy, output)| {
                    export_built(formula, &copy, verdict_of(&built.outcome), output, &mut files)
                };
                let size = copy.zip(output).map(export).transpose()?;
                let details = serde_json::to_value(built.statistics.search)?;
                (built.outcome, details, size.map(|size| (size.steps, size.bytes)))
            }
        };
        if let Some((steps, bytes)) = size {
            (statistics["steps"], statistics["bytes"]) = (steps.into(), bytes.into());
        }
        add_fields(&mut statistics, details);
        report.describe_solution(&input, &outcome);
        report.finish(&mut files, &mut watch, &outcome, &statistics)
    }
}

fn as_json((outcome, statistics): (Outcome, impl Serialize)) -> Result<(Outcome, Value)> {
    Ok((outcome, serde_json::to_value(statistics)?))
}

fn names<T: VariantArray + ToString>() -> String {
    T::VARIANTS.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
}

fn without_help() -> String {
    let lists =
        Search::VARIANTS.iter().map(|search| format!("\n{search}: {}", search.techniques()));
    format!("Switch techniques of the search off{}", lists.collect::<String>())
}
