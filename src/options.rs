//! What the caller of a search can choose.

use std::{collections::BTreeSet, str::FromStr};

use maxcert_builder::Technique;
use strum::VariantArray;

use crate::{Algorithm, Backend, Error, Formula, Limits, Method, Model, Result, Rules};

/// The choices for a search. The defaults are those of `maxcert build`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// When to stop with the bounds so far, and whom to tell of them.
    pub limits: Limits,
    /// The strongest rules that a certificate may use.
    pub rules: Rules,
    /// The search.
    pub search: Algorithm,
    /// How many searches may run side by side. With more than one, the result is not reproducible.
    pub threads: usize,
    /// The SAT solver.
    pub oracle: Backend,
    /// How a classic certificate's refutations are found and adapted.
    pub method: Method,
    /// Techniques to switch off, each in every search that has it. [`Options::techniques`] has the names.
    pub without: Vec<String>,
    /// A solution to start from.
    pub start: Option<Model>,
}

impl Options {
    /// The names of the techniques that `search` can do without.
    pub fn techniques(search: Algorithm) -> Vec<String> {
        fn names<T: VariantArray + ToString>() -> Vec<String> {
            T::VARIANTS.iter().map(T::to_string).collect()
        }
        match search {
            Algorithm::Core => names::<Technique>(),
            Algorithm::Improving => names::<maxcert_improving::Technique>(),
            Algorithm::Bnb => names::<maxcert_bnb::Technique>(),
            Algorithm::Lp => names::<maxcert_lp::Technique>(),
            _ => {
                let single = Algorithm::VARIANTS.iter().copied().filter(|&other| other != search);
                BTreeSet::from_iter(single.flat_map(Self::techniques)).into_iter().collect()
            }
        }
    }

    /// Fails if the choices contradict each other. Each search does so too.
    pub fn validate(&self) -> Result<()> {
        self.for_builder().map(drop)
    }

    /// A sentence that starts with the name of the search.
    #[doc(hidden)]
    pub fn unknown_technique(&self) -> Option<String> {
        let known = || Self::techniques(self.search);
        let name = self.without.iter().find(|name| !known().contains(name))?;
        Some(format!("{} has no technique '{name}'; it has {}", self.search, known().join(", ")))
    }

    /// The same choices but for the limits and the start.
    #[doc(hidden)]
    pub fn for_builder(&self) -> Result<maxcert_builder::Options> {
        if let Some(fault) = self.unknown_technique() {
            return Err(Error::Invalid(format!("the search {fault}")));
        }
        let mut options = maxcert_builder::Options::default();
        (options.rules, options.search, options.method) = (self.rules, self.search, self.method);
        (options.threads, options.oracle) = (self.threads, self.oracle);
        (options.without, options.bnb_without) = (self.switched_off(), self.switched_off());
        (options.improving_without, options.lp_without) =
            (self.switched_off(), self.switched_off());
        options.validate().map_err(|error| Error::Invalid(format!("{error:#}")))?;
        Ok(options)
    }

    /// The builder's choices for a search on `formula`.
    pub(crate) fn for_formula(&self, formula: &Formula) -> Result<maxcert_builder::Options> {
        formula.ensure_solvable()?;
        let mut options = self.for_builder()?;
        if let Some(start) = &self.start {
            formula
                .cost(start)
                .map_err(|fault| Error::Invalid(format!("cannot start there: {fault}")))?;
            options.start = Some(start.solution(formula.variables()));
        }
        Ok(options)
    }

    fn switched_off<T: FromStr>(&self) -> Vec<T> {
        self.without.iter().filter_map(|name| name.parse().ok()).collect()
    }
}
