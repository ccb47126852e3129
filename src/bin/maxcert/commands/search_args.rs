//! The flags that choose how the builder searches.

use std::{num::NonZeroUsize, str::FromStr};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use maxcert::{Algorithm, Backend, Options};
use maxcert_builder::Technique;
use strum::{ParseError, VariantArray};

/// Takes the name of any variant of `T`, and lists them in the help.
pub fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantArray + ToString + FromStr<Err = ParseError> + Clone + Send + Sync,
{
    let names = T::VARIANTS.iter().map(T::to_string);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

#[derive(clap::Args)]
pub struct SearchArgs {
    /// The SAT solver
    #[arg(long, value_parser = one_of::<Backend>(), default_value_t)]
    oracle: Backend,
    /// Switch techniques off
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of::<Technique>())]
    without: Vec<Technique>,
}

impl SearchArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.oracle = self.oracle;
        options.without.extend(self.without.iter().map(Technique::to_string));
        options
    }
}

/// The flags of `build` and `solve`, which can run any of the searches.
#[derive(clap::Args)]
pub struct AnySearchArgs {
    /// The search; with auto they take turns, and share their best solution
    #[arg(long, value_parser = one_of::<Algorithm>(), default_value_t)]
    pub search: Algorithm,
    /// Run up to this many searches side by side; with 1, a run that meets no limit is reproducible
    #[arg(long, value_name = "N", default_value_t = NonZeroUsize::MIN)]
    threads: NonZeroUsize,
    /// The SAT solver; bnb and lp use none
    #[arg(long, value_parser = one_of::<Backend>(), default_value_t)]
    oracle: Backend,
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help = without_help())]
    without: Vec<String>,
}

impl AnySearchArgs {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        (options.search, options.threads, options.oracle) =
            (self.search, self.threads.get(), self.oracle);
        options.without.clone_from(&self.without);
        options.unknown_technique().map_or(Ok(options), |fault| bail!("--search {fault}"))
    }
}

fn without_help() -> String {
    let searches = [Algorithm::Core, Algorithm::Improving, Algorithm::Bnb, Algorithm::Lp];
    let lists =
        searches.map(|search| format!("\n{search}: {}", Options::techniques(search).join(", ")));
    format!("Switch techniques off{}", lists.concat())
}
