//! All processes of one run of an outside program, so that none escapes its limits or outlives it.
//!
//! The program gets a process group of its own. Where there is a `/proc`, a process that leaves the group
//! is still known by a variable in its environment.

use std::{
    fs,
    process::Command,
    sync::atomic::{AtomicU64, Ordering},
};

const VARIABLE: &str = "MAXCERT_COMPARE_RUN";

pub struct Descendants {
    /// The entry of the environment.
    mark: String,
}

#[derive(Clone, Copy)]
pub enum Signal {
    Terminate,
    Kill,
}

impl Descendants {
    /// Call it before `command` is started.
    pub fn of(command: &mut Command) -> Self {
        static RUNS: AtomicU64 = AtomicU64::new(0);
        let run = format!("{}-{}", std::process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
        command.env(VARIABLE, &run);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        Self { mark: format!("{VARIABLE}={run}") }
    }

    /// Those that are alive, each with whether it is in the group of `leader`.
    fn list(&self, leader: u32) -> Vec<(u32, bool)> {
        let member = |entry: fs::DirEntry| {
            let process: u32 = entry.file_name().to_str()?.parse().ok()?;
            let status = fs::read(entry.path().join("stat")).ok()?;
            // The program's name comes first, in brackets, and may have any letters.
            let fields = String::from_utf8_lossy(status.rsplit(|&byte| byte == b')').next()?);
            let [state, _, group] = *Vec::from_iter(fields.split_whitespace().take(3)) else {
                return None;
            };
            let is_in_group = group.parse() == Ok(leader);
            let is_marked = || {
                let environment = fs::read(entry.path().join("environ")).unwrap_or_default();
                environment.split(|&byte| byte == 0).any(|entry| entry == self.mark.as_bytes())
            };
            (state != "Z" && (is_in_group || is_marked())).then_some((process, is_in_group))
        };
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(member).collect()
    }

    pub fn resident_bytes(&self, leader: u32) -> u64 {
        self.list(leader).into_iter().filter_map(|(process, _)| resident_bytes(process)).sum()
    }

    /// Returns how many were alive, as far as `/proc` tells.
    pub fn signal(&self, leader: u32, signal: Signal) -> usize {
        let alive = self.list(leader);
        send(leader, true, signal);
        alive
            .iter()
            .filter(|found| !found.1)
            .for_each(|&(process, _)| send(process, false, signal));
        alive.len()
    }
}

#[cfg(unix)]
fn send(process: u32, is_group: bool, signal: Signal) {
    use rustix::process::{self, Pid};
    let Some(process) = Pid::from_raw(process as i32) else { return };
    let signal = match signal {
        Signal::Terminate => process::Signal::TERM,
        Signal::Kill => process::Signal::KILL,
    };
    // It may have ended meanwhile.
    _ = if is_group {
        process::kill_process_group(process, signal)
    } else {
        process::kill_process(process, signal)
    };
}

#[cfg(not(unix))]
fn send(_: u32, _: bool, _: Signal) {}

/// Known where there is a `/proc`, as on Linux.
pub fn resident_bytes(process: u32) -> Option<u64> {
    let status = fs::read(format!("/proc/{process}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(field.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
}
