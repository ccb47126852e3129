//! `maxcert compare`

use std::{
    env, fs,
    io::{self, Write},
    num::NonZeroUsize,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use anyhow::{Context, Result};
use maxcert_checker::command::{parse_bytes, parse_seconds};
use maxcert_common::Control;
use maxcert_compare::{Comparison, Format, Limit, Plan, Row, Shard};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    iterator::Signals,
};

use super::search_args::one_of;
use crate::{files::Files, report::print_line};

/// Set the sizes and times of the proof formats side by side
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maxcert compare instances/ --time-limit 10 --jobs 4
  maxcert compare instances/ --formats extended,veripb-extended,bnb --shard 1/8 -o shards/1
  maxcert compare --merge shards/* -o all

Exit codes:
  0  every row is there
  1  a checker rejected a proof, or two results contradict each other
  2  a wrong call, or a file that cannot be read or written
  3  interrupted (the same call resumes), or merged with rows missing")]
pub struct CompareArgs {
    /// Formulas, and folders to search for .wcnf and .cnf files, compressed or not
    #[arg(required = true, value_name = "FORMULA_OR_FOLDER")]
    inputs: Vec<PathBuf>,
    /// The folder for results.csv, results.json, report.html and the journal
    #[arg(short, long, value_name = "FOLDER", default_value = "comparison")]
    output: PathBuf,
    /// Run nothing, and join the comparisons whose folders are given
    #[arg(long, conflicts_with = "RunArgs")]
    merge: bool,
    #[command(flatten)]
    run: RunArgs,
    /// Print no progress
    #[arg(short, long)]
    quiet: bool,
}

#[derive(clap::Args)]
struct RunArgs {
    /// The formats to measure
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of::<Format>())]
    #[arg(default_values_t = Format::DEFAULT)]
    formats: Vec<Format>,
    /// Stop each search after this many seconds, with what is proved so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "60")]
    time_limit: Duration,
    /// Stop each search at this much resident memory, such as 500M or 8G
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    memory_limit: Option<u64>,
    /// Kill each check and each export after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "600")]
    check_time_limit: Duration,
    /// Kill each check and each export at this much resident memory [default: --memory-limit]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    check_memory_limit: Option<u64>,
    /// How many processes run at once
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Run only every N-th instance, from the I-th on
    #[arg(long, value_name = "I/N", default_value_t)]
    shard: Shard,
    /// The VeriPB checker
    #[arg(long, value_name = "PROGRAM", default_value = "veripb")]
    veripb: PathBuf,
    /// Keep the certificates and proofs, under FOLDER/files
    #[arg(long)]
    keep: bool,
}

type Writer = fn(&Comparison, &mut dyn Write) -> io::Result<()>;

const REPORTS: [(&str, Writer); 3] = [
    ("results.csv", Comparison::write_csv),
    ("results.json", Comparison::write_json),
    ("report.html", Comparison::write_html),
];

impl CompareArgs {
    pub fn run(self) -> Result<u8> {
        let comparison =
            if self.merge { Comparison::merge(&self.inputs)? } else { self.measure()? };
        let folder = self.output.display();
        fs::create_dir_all(&self.output).with_context(|| format!("cannot make {folder}"))?;
        let mut files = Files::reading(&Vec::from_iter(self.inputs.iter().map(Path::new)))?;
        for (name, write) in REPORTS {
            let mut output = files.create(&self.output.join(name))?;
            write(&comparison, &mut output)?;
            files.finish(output)?;
        }
        files.commit()?;
        print_line(&format!("{comparison}\nReport: {}", self.output.join(REPORTS[2].0).display()))?;
        Ok(match (comparison.is_consistent(), comparison.is_finished()) {
            (false, _) => 1,
            (true, false) => 3,
            (true, true) => 0,
        })
    }

    fn measure(&self) -> Result<Comparison> {
        let maxcert = env::current_exe().context("cannot find the maxcert program")?;
        let (mut plan, args) =
            (Plan::new(maxcert, self.inputs.clone(), self.output.clone()), &self.run);
        plan.formats.clone_from(&args.formats);
        plan.veripb.clone_from(&args.veripb);
        plan.limits.build = Limit::new(Some(args.time_limit), args.memory_limit);
        let check_memory = args.check_memory_limit.or(args.memory_limit);
        plan.limits.check = Limit::new(Some(args.check_time_limit), check_memory);
        (plan.jobs, plan.shard, plan.keeps_files) = (args.jobs, args.shard, args.keep);

        let control = Control::default();
        let mut signals = Signals::new([SIGINT, SIGTERM]).context("cannot catch signals")?;
        let stopper = control.clone();
        thread::spawn(move || signals.forever().for_each(|_| stopper.stop()));
        plan.run(&control, &mut |row: &Row, done, total| {
            if !self.quiet {
                _ = writeln!(io::stderr(), "c {done}/{total} {row}");
            }
        })
    }
}
