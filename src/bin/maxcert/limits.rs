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

use anyhow::{Context, Result};
use maxcert::{Formula, Stop, Stoppable};
use maxcert_checker::command::{TICK, parse_bytes, parse_seconds, warn};
use maxcert_common::{Control, display_name};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::progress::Progress;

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
        let mut limits = maxcert::Limits::default();
        (limits.time, limits.memory) = (self.time_limit, self.memory_limit);
        let watcher = Watcher {
            control: Control::ending_the_program(),
            start: Instant::now(),
            limits,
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
    limits: maxcert::Limits,
    signalled: Arc<AtomicBool>,
    stopped_by: Arc<OnceLock<String>>,
}

impl Watcher {
    fn enforce(&self) {
        let signal = self.signalled.load(Ordering::Relaxed).then(|| "a signal".into());
        let limit = || self.limits.reached(self.start).map(|limit| limit.to_string());
        let Some(cause) = signal.or_else(limit) else { return };
        self.stopped_by.get_or_init(|| cause);
        self.control.stop();
    }
}

fn obeying(control: Control) -> maxcert::Limits {
    let mut limits = maxcert::Limits::default();
    limits.stop = Some(Stop::of_control(control));
    limits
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

    /// The limits for a call of the library. They count from the start of the command, and not from that call.
    pub fn limits(&self) -> maxcert::Limits {
        obeying(self.control().clone())
    }

    /// The same for the last thing that the program needs memory for.
    pub fn last_limits(&self) -> maxcert::Limits {
        obeying(self.control().for_last_job())
    }

    pub fn seconds(&self) -> f64 {
        self.watcher.start.elapsed().as_secs_f64()
    }

    pub fn stopped_by(&self) -> Option<&str> {
        self.watcher.stopped_by.get().map(String::as_str)
    }

    /// Opens an input, unless a limit comes first.
    pub fn open(&self, path: &Path) -> Result<Option<Stoppable>> {
        Stoppable::open(path, self.control())
            .with_context(|| format!("cannot read {}", display_name(path)))
    }

    /// Runs `read`, unless a limit comes first. What is read at once is read even so.
    pub fn read<T: Send + 'static>(
        &self,
        path: &Path,
        read: fn(&Path) -> Result<T>,
    ) -> Result<Option<T>> {
        let (sender, receiver) = mpsc::channel();
        let owned = path.to_owned();
        thread::spawn(move || _ = sender.send(read(&owned)));
        loop {
            match receiver.recv_timeout(5 * TICK) {
                Err(RecvTimeoutError::Timeout) if self.control().is_stopped() => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
                received => return received?.map(Some),
            }
        }
    }

    /// Reads the formula so, and prints its warnings.
    pub fn read_any_formula(&self, path: &Path) -> Result<Option<Formula>> {
        let formula = self.read(path, |path| Ok(Formula::read(path)?))?;
        formula.iter().flat_map(Formula::warnings).for_each(|warning| warn(warning));
        Ok(formula)
    }

    /// The same for a search, which must be able to write its solution.
    pub fn read_formula(&self, path: &Path) -> Result<Option<Formula>> {
        let formula = self.read_any_formula(path)?;
        formula
            .as_ref()
            .map_or(Ok(()), Formula::ensure_solvable)
            .with_context(|| display_name(path))?;
        Ok(formula)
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
