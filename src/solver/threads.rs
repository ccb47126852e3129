//! Starting and ending a thread costs as much as solving a small formula, so one that is done waits for the next job.

use std::{
    io, process,
    sync::{Mutex, mpsc},
    time::Duration,
};

use crate::limits::{job_thread, soon};

const IDLE_TIME: Duration = Duration::from_millis(100);

type Job = Box<dyn FnOnce() + Send>;

/// The way to the waiting thread, and its process: the child of a `fork` does not have it. The lock is only ever tried,
/// since a child may inherit it locked.
static IDLE: Mutex<Option<(u32, mpsc::Sender<Job>)>> = Mutex::new(None);

/// Runs `job` on a thread of its own.
pub fn spawn(mut job: Job) -> io::Result<()> {
    match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
        Some((owner, jobs)) if owner == process::id() => match jobs.send(job) {
            Ok(()) => return Ok(()),
            Err(refused) => job = refused.0,
        },
        foreign => std::mem::forget(foreign),
    }
    let work = move || {
        let mut next = Some(job);
        while let Some(job) = next {
            job();
            next = wait_for_job();
        }
    };
    job_thread().spawn(work).map(drop)
}

fn wait_for_job() -> Option<Job> {
    let (sender, jobs) = mpsc::channel();
    *IDLE.try_lock().ok()? = Some((process::id(), sender));
    // It ends only once its sender is gone, so no job is lost on the way to it.
    loop {
        match soon(&jobs).map_or_else(|| jobs.recv_timeout(IDLE_TIME), Ok) {
            Err(mpsc::RecvTimeoutError::Timeout) => _ = IDLE.try_lock().map(|mut idle| idle.take()),
            received => return received.ok(),
        }
    }
}
