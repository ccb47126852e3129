//! An output that fails.

use std::io::{self, Write};

/// Fails one write and takes all others, so that an error which is dropped does not come again.
struct FailsOnce {
    writes: usize,
    failing: usize,
}

impl Write for FailsOnce {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writes += 1;
        if self.writes == self.failing { Err(io::Error::other("no room")) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `write` once for each of its writes, with that one failing, and expects that error each time.
pub fn assert_each_failed_write_is_reported(write: impl Fn(&mut dyn Write) -> anyhow::Result<()>) {
    let mut whole = FailsOnce { writes: 0, failing: 0 };
    write(&mut whole).unwrap();
    assert!(whole.writes > 10, "there are only {} writes", whole.writes);
    for failing in 1..=whole.writes {
        let error = write(&mut FailsOnce { writes: 0, failing }).err().map(|e| format!("{e:#}"));
        assert!(error.is_some_and(|error| error.contains("no room")), "write {failing} is lost");
    }
}
