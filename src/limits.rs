//! Limits, and the watch over a job that has some.

use std::{
    fmt,
    ops::ControlFlow,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError, TryRecvError},
    },
    thread,
    time::{Duration, Instant},
};

use maxcert_common::{Control, Cost};

use crate::{Error, Result};

/// How often the limits are looked at.
const TICK: Duration = Duration::from_millis(20);
/// Waking a thread takes longer than many a small job, so one that waits stays awake for this long.
const SPIN: Duration = Duration::from_micros(300);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

type Callback = dyn FnMut(Progress) -> ControlFlow<()> + Send;

/// When a call is to end early. The default has no limit.
///
/// A search that is stopped returns its bounds, and its certificate proves them. Any other job returns
/// [`Error::Stopped`].
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The time for each call.
    pub time: Option<Duration>,
    /// The resident memory of the whole process, in bytes. For a check it also replaces the default limit on the
    /// certificate's clauses.
    pub memory: Option<u64>,
    /// A handle by which another thread can end the call.
    pub stop: Option<Stop>,
    progress: Option<Arc<Mutex<Callback>>>,
}

/// Where a running call stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the call began.
    pub elapsed: Duration,
    /// No solution costs less. It stays 0 in a job that is no search.
    pub lower: Cost,
    /// The cost of the best solution so far.
    pub upper: Option<Cost>,
}

/// What ended a call early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[non_exhaustive]
pub enum StoppedBy {
    /// [`Limits::time`].
    #[strum(to_string = "the time limit")]
    TimeLimit,
    /// [`Limits::memory`].
    #[strum(to_string = "the memory limit")]
    MemoryLimit,
    /// [`Stop::request`], or the callback of [`Limits::on_progress`].
    #[strum(to_string = "a request")]
    Request,
}

/// Ends calls from another thread. Clones share their state, and a request is not taken back.
#[derive(Clone, Debug, Default)]
pub struct Stop(Control);

impl Stop {
    /// Ends every call that has this handle in its limits, now or later.
    pub fn request(&self) {
        self.0.stop();
    }

    /// For the command, which also watches searches that this crate does not offer.
    #[doc(hidden)]
    pub fn of_control(control: Control) -> Self {
        Self(control)
    }
}

impl Limits {
    /// Has `callback` called about 50 times a second, and with the last bounds of a search. It runs on the thread that
    /// made the call, and ends the call by returning [`ControlFlow::Break`].
    pub fn on_progress(
        &mut self,
        callback: impl FnMut(Progress) -> ControlFlow<()> + Send + 'static,
    ) {
        self.progress = Some(Arc::new(Mutex::new(callback)));
    }

    /// The limit that a call which began at `start` has reached.
    #[doc(hidden)]
    pub fn reached(&self, start: Instant) -> Option<StoppedBy> {
        let resident = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        if self.stop.as_ref().is_some_and(|stop| stop.0.is_stopped()) {
            Some(StoppedBy::Request)
        } else if self.time.is_some_and(|limit| start.elapsed() >= limit) {
            Some(StoppedBy::TimeLimit)
        } else {
            self.memory.is_some_and(|limit| resident() >= limit).then_some(StoppedBy::MemoryLimit)
        }
    }

    fn are_watched(&self) -> bool {
        self.time.is_some() || self.memory.is_some() || self.progress.is_some()
    }

    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch { limits: self, start: Instant::now(), stopped_by: None }
    }

    /// Runs a job that has no partial result. A stop cuts its input off, which is no fault of that.
    pub(crate) fn run<T: Send>(&self, job: impl FnOnce(&Control) -> Result<T> + Send) -> Result<T> {
        let mut watch = self.watch();
        watch.run(job).map_err(|error| watch.stopped_by.map_or(error, Error::Stopped))
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Limits");
        fields.field("time", &self.time).field("memory", &self.memory).field("stop", &self.stop);
        fields.finish_non_exhaustive()
    }
}

/// The limits in force for one call.
pub(crate) struct Watch<'a> {
    limits: &'a Limits,
    start: Instant,
    pub stopped_by: Option<StoppedBy>,
}

/// So that a callback which panics does not wait for the job to end by itself.
struct StopsOnPanic<'a>(&'a Control);

impl Drop for StopsOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
    }
}

/// A message that comes within [`SPIN`].
pub(crate) fn soon<T>(messages: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < SPIN {
        match messages.try_recv() {
            Err(TryRecvError::Empty) => thread::yield_now(),
            received => return received.ok(),
        }
    }
    None
}

pub(crate) fn job_thread() -> thread::Builder {
    thread::Builder::new().name("maxcert".into()).stack_size(STACK_BYTES)
}

impl Watch<'_> {
    /// Runs `job`, on a thread of its own if this one has something to watch.
    pub fn run<T: Send>(&mut self, job: impl FnOnce(&Control) -> Result<T> + Send) -> Result<T> {
        let outer = self.limits.stop.clone().unwrap_or_default().0;
        let result = if !self.limits.are_watched() {
            job(&outer)
        } else {
            let (control, (sender, receiver)) = (&outer.inner(), mpsc::channel());
            self.enforce(control);
            thread::scope(|scope| {
                let thread =
                    job_thread().spawn_scoped(scope, move || _ = sender.send(job(control)))?;
                let result = self.wait(control, &receiver);
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                result.expect("a job that does not panic sends its result")
            })
        };
        self.stopped_by = self.stopped_by.or(outer.is_stopped().then_some(StoppedBy::Request));
        result
    }

    /// Whether [`Watch::run`] would start a thread, and not stop it at once.
    pub fn needs_thread(&self) -> bool {
        self.limits.are_watched() && self.limits.reached(self.start).is_none()
    }

    /// Stops `control` if a limit is reached.
    pub fn enforce(&mut self, control: &Control) {
        self.stopped_by = self.stopped_by.or_else(|| self.limits.reached(self.start));
        if self.stopped_by.is_some() {
            control.stop();
        }
    }

    /// Watches the job that obeys `control` until its result comes. `None` if it ends with none.
    pub fn wait<T>(&mut self, control: &Control, result: &Receiver<T>) -> Option<T> {
        let _guard = StopsOnPanic(control);
        if let Some(result) = soon(result) {
            return Some(result);
        }
        loop {
            let left = self.limits.time.and_then(|limit| limit.checked_sub(self.start.elapsed()));
            match result.recv_timeout(left.map_or(TICK, |left| left.min(TICK))) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return received.ok(),
            }
            // The callback may be slow, and must not put a limit off.
            self.enforce(control);
            if self.report(control.bounds()).is_break() {
                self.stopped_by.get_or_insert(StoppedBy::Request);
                control.stop();
            }
        }
    }

    pub fn report(&self, (lower, upper): (Cost, Option<Cost>)) -> ControlFlow<()> {
        let Some(callback) = &self.limits.progress else { return ControlFlow::Continue(()) };
        let progress = Progress { elapsed: self.start.elapsed(), lower, upper };
        callback.lock().unwrap_or_else(PoisonError::into_inner)(progress)
    }
}
