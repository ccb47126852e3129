//! `maxcert solve`

use std::path::PathBuf;

use anyhow::{Context, Result};
use maxcert_common::{Control, Outcome};
use maxcert_oracle::Backend;
use maxcert_pb::{Problem, Proof};
use serde::Serialize;
use serde_json::{Value, json};
use strum::{Display, VariantArray};

use super::search_args::one_of;
use crate::{files::Files, limits::Limits, report::ReportArgs};

#[derive(Clone, Copy, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
enum Search {
    Improving,
}

/// Solve a formula with the named search and write a VeriPB proof
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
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
    /// The SAT solver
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

impl Search {
    fn techniques(self) -> String {
        match self {
            Self::Improving => names::<maxcert_improving::Technique>(),
        }
    }
}

impl SolveArgs {
    fn solver(&self) -> Result<Solver> {
        Ok(match self.search {
            Search::Improving => {
                let mut options = maxcert_improving::Options::default();
                (options.oracle, options.without) = (self.oracle, self.without()?);
                Box::new(move |problem, proof, control| {
                    as_json(maxcert_improving::solve(problem, proof, &options, control)?)
                })
            }
        })
    }

    /// `--without`, as techniques of the chosen search.
    fn without<T: VariantArray + ToString + Copy>(&self) -> Result<Vec<T>> {
        let technique = |name: &String| {
            T::VARIANTS.iter().copied().find(|known| known.to_string() == *name).with_context(
                || {
                    format!(
                        "--search {} has no technique '{name}'; it has {}",
                        self.search,
                        names::<T>()
                    )
                },
            )
        };
        self.without.iter().map(technique).collect()
    }

    pub fn run(self) -> Result<u8> {
        let solver = self.solver()?;
        let mut watch = self.limits.watch()?;
        let mut files = Files::reading(&[&self.formula])?;
        let report = self.report.open(&mut files, self.limits.quiet)?;
        let mut statistics = json!({ "search": self.search.to_string() });
        let Some(formula) = watch.read_formula(&self.formula)? else {
            // With no formula there is nothing for a proof to speak of.
            return report.finish(&files, &mut watch, &Outcome::default(), &statistics);
        };

        let problem = Problem::new(&formula);
        let (outcome, details) = if self.no_proof {
            solver(&problem, None, watch.control())?
        } else {
            let mut output = files.create_proof(&self.output, &formula)?;
            let mut proof = Proof::new(&problem, &mut output.proof)?;
            let solved = solver(&problem, Some(&mut proof), watch.control())?;
            statistics["steps"] = proof.statements().into();
            statistics["bytes"] = proof.bytes().into();
            output.commit()?;
            solved
        };
        if let (Value::Object(all), Value::Object(own)) = (&mut statistics, details) {
            all.extend(own);
        }
        report.finish(&files, &mut watch, &outcome, &statistics)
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
