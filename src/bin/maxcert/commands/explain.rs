//! `maxcert explain`

use std::{
    fs::File,
    io::{self, Seek, Write},
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use maxcert_builder::{Backend, Method, Rules, Story, StoryLimits};
use maxcert_common::{Formula, Output, display_name};
use maxcert_teach::{Explanation, Format, Options, Subject};

use super::{replayable::Replayable, search_args::one_of};
use crate::{
    files::{Files, is_standard_stream},
    limits::{Limits, Watch},
    report::print_line,
};

/// Show a certificate step by step, in the terminal, as a web page or as figures
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maxcert explain data/triangle.wcnf
  maxcert explain data/triangle.wcnf -o triangle.html
  maxcert explain data/triangle.wcnf --rounds 2 --figure max-refutation -o slide.svg
  maxcert explain formula.wcnf formula.cert --rounds 100-120 -o part.html")]
pub struct ExplainArgs {
    /// The WCNF file, or - for standard input
    formula: PathBuf,
    /// The certificate; without it, a classic one is built by the paper's method
    #[arg(value_name = "CERT")]
    certificate: Option<PathBuf>,
    /// The file to write; .txt, .svg, .dot, .gv and .tex choose a format, and any other is HTML
    #[arg(short, long, value_name = "PAGE", default_value = "-")]
    output: PathBuf,
    /// The format, whatever the file's name
    #[arg(long, value_parser = one_of::<Format>())]
    format: Option<Format>,
    /// Show only these rounds, such as 3, 5-9 or 100-
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range)]
    rounds: Option<RangeInclusive<u64>>,
    /// Show only these steps, counted through the whole certificate
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range)]
    steps: Option<RangeInclusive<u64>>,
    /// Draw only this figure of each round
    #[arg(long, value_parser = one_of::<Subject>())]
    figure: Option<Subject>,
    /// The SAT solver, if a certificate is built
    #[arg(long, value_parser = one_of::<Backend>(), default_value_t)]
    oracle: Backend,
    #[command(flatten)]
    limits: Limits,
}

fn parse_range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (from, to) = text.split_once('-').unwrap_or((text, text));
    match (from.parse(), if to.is_empty() { Ok(u64::MAX) } else { to.parse() }) {
        (Ok(from @ 1..), Ok(to)) if from <= to => Ok(from..=to),
        _ => Err("expected a number from 1 on, or a range such as 5-9 or 100-".into()),
    }
}

/// A file for an explanation.
pub struct Page {
    output: Output,
    format: Format,
    options: Options,
}

impl Page {
    /// The file's name gives the format, and the formula's name the title.
    pub fn create(files: &mut Files, path: &Path, formula: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            _ if is_standard_stream(path) => Format::Text,
            Some("txt") => Format::Text,
            Some("svg") => Format::Svg,
            Some("dot" | "gv") => Format::Dot,
            Some("tex") => Format::Latex,
            _ => Format::Html,
        };
        let mut options = Options::default();
        // A page is handed out, so it should not tell where the lecturer keeps the formula.
        options.title = display_name(formula.file_name().map_or(formula, Path::new));
        Ok(Self { output: files.create(path)?, format, options })
    }

    /// Explains a certificate that was just built.
    pub fn tell(
        self,
        formula: &Formula,
        mut copy: &File,
        story: &Story,
        files: &mut Files,
    ) -> Result<Explanation> {
        copy.rewind()?;
        let explanation = Explanation::new(formula, copy, Some(story), &self.options);
        self.write(explanation.context("cannot read the certificate back")?, files)
    }

    fn write(mut self, explanation: Explanation, files: &mut Files) -> Result<Explanation> {
        self.output.write_all(explanation.render(self.format).as_bytes())?;
        files.finish(self.output)?;
        Ok(explanation)
    }
}

impl ExplainArgs {
    pub fn run(self) -> Result<u8> {
        let inputs: Vec<_> =
            [&*self.formula].into_iter().chain(self.certificate.as_deref()).collect();
        let mut files = Files::reading(&inputs)?;
        let mut page = Page::create(&mut files, &self.output, &self.formula)?;
        page.format = self.format.unwrap_or(page.format);
        page.options.rounds.clone_from(&self.rounds);
        page.options.steps.clone_from(&self.steps);
        (page.options.figure, page.options.memory_limit) = (self.figure, self.limits.memory_limit);
        ensure!(
            self.certificate.is_none() || self.figure != Some(Subject::Refutation),
            "a certificate does not hold its refutations; leave it out, or use `adapt --explain`"
        );

        let mut watch = self.limits.watch()?;
        let explanation = match &self.certificate {
            Some(path) => self.replay(path, page, &mut watch, &mut files)?,
            None => self.build(page, &mut watch, &mut files)?,
        };
        let Some(explanation) = explanation else {
            let input = if self.certificate.is_some() { "certificate" } else { "formula" };
            _ = writeln!(io::stderr(), "c stopped before the {input} was read; nothing is written");
            return Ok(3);
        };
        files.commit()?;
        if !files.writes_standard_output() && !self.limits.quiet {
            print_line(&explanation.summary())?;
        }
        Ok(explanation.verdict().map_or(1, |verdict| if verdict.is_complete() { 0 } else { 3 }))
    }

    /// `None` if a limit came before the formula was read.
    fn build(
        &self,
        page: Page,
        watch: &mut Watch,
        files: &mut Files,
    ) -> Result<Option<Explanation>> {
        let Some(formula) = watch.read_formula(&self.formula)? else { return Ok(None) };
        let mut options = maxcert_builder::Options::default();
        (options.rules, options.method) = (Rules::Classic, Method::Paper);
        (options.oracle, options.story) = (self.oracle, Some(StoryLimits::default()));
        let mut certificate = Replayable::new(None, true)?;
        let built =
            maxcert_builder::build(formula.as_ref(), &options, watch.control(), &mut certificate)?;
        watch.finish();
        let copy = certificate.finish(files)?;
        copy.map(|copy| page.tell(formula.as_ref(), &copy, &built.story, files)).transpose()
    }

    /// `None` if a limit came before the certificate at `path` was read to its end.
    fn replay(
        &self,
        path: &Path,
        page: Page,
        watch: &mut Watch,
        files: &mut Files,
    ) -> Result<Option<Explanation>> {
        let certificate = watch.open(path)?;
        let inputs = watch.read_any_formula(&self.formula)?.zip(certificate);
        let Some((formula, certificate)) = inputs else { return Ok(None) };
        let explanation = Explanation::new(formula.as_ref(), certificate, None, &page.options);
        watch.finish();
        // A stop cuts the certificate off, which is no fault of it.
        if watch.control().is_stopped() {
            return Ok(None);
        }
        page.write(
            explanation.with_context(|| format!("cannot explain {}", display_name(path)))?,
            files,
        )
        .map(Some)
    }
}
