//! The calls that keep no state. Their results are tuples, which the package gives names.

use std::{io::Write, ops::ControlFlow, path::PathBuf, str::FromStr};

use maxcert::{Cost, Model, Output, Solved, Verdict};
use pyo3::{exceptions::PyValueError, prelude::*};

use crate::{
    errors::{detached, raised},
    formula::{Formula, Source, Target, literals},
    limits::Limits,
};

type Literals = Vec<i32>;
/// Status, cost, lower bound, model, and what stopped the search.
pub type Found = (String, Option<Cost>, Cost, Option<Literals>, Option<String>);
/// Line, status, cost, lower bound and count.
type Proved = (String, &'static str, Option<Cost>, Cost, Option<u64>);

pub fn found(solved: Solved) -> Found {
    let Solved { status, cost, lower, model, stopped_by, .. } = solved;
    (
        status.to_string(),
        cost,
        lower,
        model.as_ref().map(listed),
        stopped_by.map(|cause| cause.to_string()),
    )
}

fn listed(model: &Model) -> Literals {
    model.literals().collect()
}

fn proved(verdict: Verdict) -> Proved {
    let (status, count) = match verdict {
        Verdict::Optimum(_) => ("optimum", None),
        Verdict::Unsatisfiable => ("unsatisfiable", None),
        Verdict::Enumeration { count, .. } => ("enumeration", Some(count)),
        Verdict::PartialEnumeration { count, .. } => ("partial-enumeration", Some(count)),
        _ => ("bounds", None),
    };
    let (lower, upper) = verdict.bounds().unwrap_or_default();
    (verdict.to_string(), status, upper, lower, count)
}

fn choice<T: FromStr>(name: &str, value: &str) -> PyResult<T> {
    value.parse().map_err(|_| PyValueError::new_err(format!("{value:?} is no choice for {name}")))
}

fn model(given: &Bound<PyAny>) -> PyResult<Model> {
    Model::from_literals(literals(given)?).map_err(raised)
}

#[pyclass(frozen, module = "maxcert._native")]
pub struct Options(pub maxcert::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(
        rules: &str,
        search: &str,
        threads: usize,
        start: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let mut options = maxcert::Options::default();
        (options.rules, options.search) = (choice("rules", rules)?, choice("search", search)?);
        (options.threads, options.start) = (threads, start.map(model).transpose()?);
        options.validate().map(|()| Self(options)).map_err(raised)
    }
}

impl Options {
    fn within(&self, limits: &Limits) -> maxcert::Options {
        let mut options = self.0.clone();
        options.limits = limits.limits.clone();
        options
    }
}

/// `certificate` is a list with no target or one.
#[pyfunction]
pub fn solve(
    py: Python,
    formula: Formula,
    options: &Options,
    limits: &Limits,
    certificate: Vec<Target>,
) -> PyResult<(Found, Option<Vec<u8>>)> {
    let options = options.within(limits);
    detached(py, || {
        let (solved, bytes) = match certificate.first() {
            Some(target) => target.write(|output| maxcert::build(&formula.0, &options, output))?,
            None => (maxcert::solve(&formula.0, &options)?, None),
        };
        Ok((found(solved), bytes))
    })
}

/// The models, the claim, what stopped it, and the certificate's bytes.
type Listed = (Vec<Literals>, Proved, Option<String>, Option<Vec<u8>>);

#[pyfunction]
pub fn enumerate(
    py: Python,
    formula: Formula,
    projection: Option<Vec<u32>>,
    most: Option<usize>,
    limits: &Limits,
    certificate: Vec<Target>,
) -> PyResult<Listed> {
    let (options, mut models) = (Options(maxcert::Options::default()).within(limits), Vec::new());
    detached(py, || {
        let mut list = |output: Option<&mut (dyn Write + Send)>| {
            maxcert::enumerate(&formula.0, projection.as_deref(), &options, output, |model| {
                models.push(listed(&model));
                if Some(models.len()) == most {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        };
        let (found, bytes) = match certificate.first() {
            Some(target) => target.write(|output| list(Some(output)))?,
            None => (list(None)?, None),
        };
        let (line, status, _, _, count) = proved(found.claim());
        let claim = (line, status, found.optimum, found.lower, count);
        Ok((models, claim, found.stopped_by.map(|cause| cause.to_string()), bytes))
    })
}

/// The verdict, its model and projection, and how the given answer stands.
type Checked = (Proved, Option<Literals>, Option<Vec<u32>>, Option<String>);

/// Judges `output`, which a solver printed, or `given`, a model.
#[pyfunction]
pub fn check(
    py: Python,
    formula: Formula,
    certificate: Source,
    output: Option<Source>,
    given: Option<&Bound<PyAny>>,
    limits: &Limits,
) -> PyResult<Checked> {
    let (formula, limits, given) = (&*formula.0, &limits.limits, given.map(model).transpose()?);
    detached(py, || {
        let mut checked = maxcert::check(formula, certificate.input(), limits)?;
        let printed =
            output.map(|output| Model::read(formula, output.input(), limits)).transpose()?;
        if let Some(answer) = printed.or(given.map(Some)) {
            checked = checked.judge(formula, answer)?;
        }
        let standing = checked.standing.map(|standing| standing.to_string());
        Ok((
            proved(checked.verdict),
            checked.model.as_ref().map(listed),
            checked.projection,
            standing,
        ))
    })
}

/// `name_copy` gets the ending and the contents of the formula's copy, and chooses its path. Returns the verdict, and that path.
#[pyfunction]
pub fn export(
    py: Python,
    formula: Formula,
    certificate: Source,
    proof: PathBuf,
    name_copy: Bound<PyAny>,
    limits: &Limits,
) -> PyResult<(Proved, PathBuf)> {
    let (mut proof, mut text) = (Output::create(&proof)?, Vec::new());
    let exported = detached(py, || {
        maxcert::export(&formula.0, certificate.input(), &mut proof, &mut text, &limits.limits)
    })?;
    let path: PathBuf = name_copy.call1((exported.extension, &text[..]))?.extract()?;
    detached(py, || {
        let mut copy = Output::create(&path)?;
        copy.write_all(&text)?;
        Output::commit_all([proof, copy])?;
        Ok((proved(exported.verdict), path))
    })
}

#[pyfunction]
pub fn explain(
    py: Python,
    formula: Formula,
    certificate: Option<Source>,
    format: &str,
    limits: &Limits,
) -> PyResult<String> {
    let format = choice("format", format)?;
    detached(py, || {
        maxcert::explain(
            &formula.0,
            certificate.as_ref().map(Source::input),
            format,
            &limits.limits,
        )
    })
}
