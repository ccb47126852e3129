//! `maxcert simplify`

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::Result;
use maxcert_common::wcnf;
use maxcert_simplify::{Options, Reading, Technique, simplify};
use serde_json::json;

use super::search_args::one_of;
use crate::{
    files::{Files, is_stream},
    limits::Limits,
    report::Report,
};

/// Write a simpler formula with the same optimum, and a VeriPB proof of that
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maxcert simplify formula.wcnf -o small.wcnf --proof proof.pbp
  veripb --force-checked-deletion proof.wcnf proof.pbp small.wcnf
  any-solver small.wcnf | maxcert reconstruct formula.wcnf small.wcnf")]
pub struct SimplifyArgs {
    /// The WCNF file, or - for standard input
    formula: PathBuf,
    /// The simplified formula; the endings .gz, .xz, .bz2 and .zst compress it
    #[arg(short, long, value_name = "OUT.wcnf", default_value = "-")]
    output: PathBuf,
    /// Prove that the optimum stays; PROOF.wcnf gets the input as VeriPB can read it
    #[arg(long, value_name = "PROOF.pbp")]
    proof: Option<PathBuf>,
    /// The map that `reconstruct` needs [default: OUT.wcnf.map, if OUT.wcnf is a file]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Switch techniques off
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of::<Technique>())]
    without: Vec<Technique>,
    /// Switch all other techniques off
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of::<Technique>())]
    #[arg(hide_possible_values = true)]
    only: Option<Vec<Technique>>,
    /// Write the statistics as JSON
    #[arg(long, value_name = "FILE.json")]
    stats: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

/// Where the map of a simplified formula is by default. A pipe or a device has no such place.
pub fn map_beside(simplified: &Path) -> Option<PathBuf> {
    let mut path = simplified.as_os_str().to_owned();
    path.push(".map");
    (!is_stream(simplified)).then(|| path.into())
}

impl SimplifyArgs {
    pub fn run(self) -> Result<u8> {
        let mut watch = self.limits.watch()?;
        let mut files = Files::reading(&[&self.formula])?;
        let mut output = files.create(&self.output)?;
        let map = self.map.or_else(|| map_beside(&self.output));
        let mut map = map.map(|path| files.create(&path)).transpose()?;
        let report = Report::plain(self.stats, &mut files, self.limits.quiet)?;
        let Some(formula) = watch.read_formula(&self.formula)? else {
            let summary = json!({"result": "unread", "stopped_by": watch.stopped_by()});
            return report.commit(&mut files, &mut watch, summary, &()).map(|()| 3);
        };
        let formula = formula.as_ref();
        let mut proof = self.proof.map(|path| files.create_proof(&path, formula)).transpose()?;

        let mut options = self.only.as_deref().map(Options::only).unwrap_or_default();
        options.without.extend(self.without);
        options.reading = proof.as_ref().map_or(Reading::Portable, |proof| proof.reading);
        let sink = proof.as_mut().map(|proof| &mut proof.output as &mut dyn Write);
        let simplified = simplify(formula, &options, watch.control(), sink)?;

        wcnf::write(&simplified.formula, &mut output)?;
        map.as_mut().map(|map| simplified.map.write(map)).transpose()?;
        for output in [proof.map(|proof| proof.output), map, Some(output)].into_iter().flatten() {
            files.finish(output)?;
        }

        let (result, code) =
            if simplified.is_complete { ("simplified", 0) } else { ("partial", 3) };
        let stopped_by = watch.stopped_by().filter(|_| !simplified.is_complete);
        let summary = json!({"result": result, "stopped_by": stopped_by});
        report.commit(&mut files, &mut watch, summary, &simplified.statistics).map(|()| code)
    }
}
