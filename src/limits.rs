//! Stops a search at a limit or a signal, and shows its progress meanwhile.

use std::{
    path::Path,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use maxcert_checker::command::{TICK, limit_reached, parse_bytes, parse_seconds};
use maxcert_common::{Control, Formula, Lines, display_name};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{input::Input, progress::Progress};

/// The flags of every command that searches.
#[derive(clap::Args)]
pub struct Limits {
    /// Stop after this many seconds, with what is proved so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    /// Stop at this much resident memory, such as 500M or 8G, with what is proved so far
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory_limit: Option<u64>,
    /// Print no progress and no summary
    #[arg(short, long)]
    pub quiet: bool,
}

impl Limits {
    /// Starts the clock.
    pub fn watch(&self) -> Result<Watch> {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, signalled.clone())
                .context("cannot catch signals")?;
        }
        let watcher = Watcher {
            control: Control::ending_the_program(),
            start: Instant::now(),
            time_limit: self.time_limit,
            memory_limit: self.memory_limit,
            signalled,
            stopped_by: Arc::default(),
        };
        let (alive, ended) = mpsc::channel::<()>();
        let (shared, mut progress) = (watcher.clone(), (!self.quiet).then(Progress::default));
        let thread = thread::spawn(move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                shared.enforce();
                if let Some(progress) = &mut progress {
                    progress.show(shared.start.elapsed(), shared.control.bounds());
                }
            }
        });
        watcher.enforce();
        Ok(Watch { watcher, thread: Some((alive, thread)) })
    }
}

#[derive(Clone)]
struct Watcher {
    control: Control,
    start: Instant,
    time_limit: Option<Duration>,
    memory_limit: Option<u64>,
    signalled: Arc<AtomicBool>,
    stopped_by: Arc<OnceLock<&'static str>>,
}

impl Watcher {
    fn enforce(&self) {
        let signal = self.signalled.load(Ordering::Relaxed).then_some("a signal");
        let limit = || limit_reached(self.start, self.time_limit, self.memory_limit);
        let Some(cause) = signal.or_else(limit) else { return };
        self.stopped_by.get_or_init(|| cause);
        self.control.stop();
    }
}

/// The limits in force, from the start of a command until [`Watch::finish`].
pub struct Watch {
    watcher: Watcher,
    thread: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Watch {
    pub fn control(&self) -> &Control {
        &self.watcher.control
    }

    pub fn seconds(&self) -> f64 {
        self.watcher.start.elapsed().as_secs_f64()
    }

    pub fn stopped_by(&self) -> Option<&'static str> {
        self.watcher.stopped_by.get().copied()
    }

    /// Reads the formula, unless a limit comes first. A pipe may block, so a thread does the reading.
    pub fn read_any_input(&self, path: &Path) -> Result<Option<Input>> {
        let (sender, receiver) = mpsc::channel();
        let owned = path.to_owned();
        thread::spawn(move || _ = sender.send(Input::read(&owned)));
        loop {
            match receiver.recv_timeout(5 * TICK) {
                Err(RecvTimeoutError::Timeout) if self.control().is_stopped() => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
                received => return Ok(Some(received??)),
            }
        }
    }

    /// The same for a search, which must be able to write its solution.
    pub fn read_input(&self, path: &Path) -> Result<Option<Input>> {
        let input = self.read_any_input(path)?;
        let variables = input.as_ref().map_or(0, |input| input.formula.variables());
        ensure!(
            (variables as usize) < Lines::MAX_LENGTH - 64,
            "{}: a solution of {variables} variables does not fit a line of 256 MiB",
            display_name(path),
        );
        Ok(input)
    }

    /// The same for a search that has no use for the comments.
    pub fn read_formula(&self, path: &Path) -> Result<Option<Formula>> {
        Ok(self.read_input(path)?.map(|input| input.formula))
    }

    /// Takes the progress bar away. From now on a signal ends the program at once.
    pub fn finish(&mut self) {
        if let Some((alive, thread)) = self.thread.take() {
            drop(alive);
            _ = thread.join();
            // `timeout` and shells send a signal twice, so a search that one stopped ignores more.
            if !self.watcher.signalled.load(Ordering::Relaxed) {
                for signal in [SIGINT, SIGTERM] {
                    _ = signal_hook::flag::register_conditional_default(
                        signal,
                        Arc::new(true.into()),
                    );
                }
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.finish();
    }
}
