//! Runs one process under a limit, and measures it.

use std::{
    fs,
    io::{self, Read, Seek},
    process::{Command, ExitStatus, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use maxcert_common::Control;
use wait4::Wait4;

use crate::{Limit, row::Usage};

const TICK: Duration = Duration::from_millis(20);
const LONGEST_COMPLAINT: usize = 300;

/// A process that has ended.
pub struct Ended {
    pub usage: Usage,
    pub stdout: String,
    stderr: String,
    status: ExitStatus,
    killed_at: Option<&'static str>,
}

impl Ended {
    /// The exit code, unless it was killed.
    pub fn code(&self) -> Option<i32> {
        self.status.code().filter(|_| self.killed_at.is_none())
    }

    /// Why it gave no result, on one line.
    pub fn complaint(&self) -> String {
        if let Some(limit) = self.killed_at {
            return format!("killed at {limit}");
        }
        let said = if self.stderr.trim().is_empty() { &self.stdout } else { &self.stderr };
        let lines = said.lines().filter(|line| !line.starts_with("c "));
        let words: Vec<_> = lines.flat_map(str::split_whitespace).collect();
        let said: String = words.join(" ").chars().take(LONGEST_COMPLAINT).collect();
        if said.is_empty() { self.status.to_string() } else { format!("{said} ({})", self.status) }
    }
}

/// Kills the process at `limit`, or when `control` is stopped.
pub fn run(command: &mut Command, limit: Limit, control: &Control) -> io::Result<Ended> {
    let mut errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn()?;

    // The end of its output tells at once that it has ended, and leaves it for `wait4` to measure.
    let (sender, output) = mpsc::channel();
    let pipe = child.stdout.take();
    thread::spawn(move || sender.send(pipe.map(text_of).unwrap_or_default()));
    let (stdout, killed_at) = loop {
        match output.recv_timeout(TICK) {
            Err(RecvTimeoutError::Timeout) => {}
            received => break (received.unwrap_or_default(), None),
        }
        let cause = if control.is_stopped() {
            "a signal"
        } else if limit.seconds.is_some_and(|most| start.elapsed().as_secs_f64() > most) {
            "the time limit"
        } else if limit.bytes.is_some_and(|most| resident_bytes(child.id()) > Some(most)) {
            "the memory limit"
        } else {
            continue;
        };
        child.kill()?;
        break (String::new(), Some(cause));
    };
    let wait4::ResUse { status, rusage } = child.wait4()?;
    let usage = Usage {
        wall_seconds: start.elapsed().as_micros() as f64 / 1e6,
        cpu_seconds: (rusage.utime + rusage.stime).as_micros() as f64 / 1e6,
        peak_bytes: rusage.maxrss,
    };
    errors.rewind()?;
    Ok(Ended { usage, stdout, stderr: text_of(errors), status, killed_at })
}

fn text_of(mut source: impl Read) -> String {
    let mut bytes = Vec::new();
    // What came before an error is all that there is to report.
    _ = source.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Known where there is a `/proc`, as on Linux.
fn resident_bytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(field.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
}
