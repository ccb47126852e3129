//! A program as it was written against the first release. It names each public struct, and uses the one
//! that this crate has from `maxcert-common`. Add to it, and change nothing.

use std::{
    fmt::Debug,
    panic::{RefUnwindSafe, UnwindSafe},
};

use maxcert_common::ReadError;
use maxcert_simplify::{Answer, Map, Options, Reconstructed, Simplified, Size, Statistics};

fn is_plain_data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

#[test]
fn the_answer_has_its_released_methods() -> Result<(), ReadError> {
    is_plain_data::<(Answer, Map, Options, Reconstructed, Simplified, Size, Statistics)>();
    assert!(Answer::read("s OPTIMUM FOUND\nv 1".as_bytes())?.claims_optimum());
    assert!(!Answer::default().claims_optimum());
    Ok(())
}
