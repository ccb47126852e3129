//! The verified checker must end as `maxcert check` does. `.ci/verified` builds it, and runs this.

mod agreement;
mod command;
#[path = "../mutation/mod.rs"]
mod mutation;
mod pair;
mod walk;

use std::{fs, path::PathBuf};

fn in_checkout(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../..", path].iter().collect()
}

fn frozen(name: &str) -> String {
    fs::read_to_string(in_checkout("tests/frozen").join(name)).unwrap()
}
