//! The thread that holds a solver's searches. An oracle cannot move between threads, and a `Solver` should.

use std::{
    process,
    sync::{Arc, mpsc},
    thread::JoinHandle,
};

use maxcert_builder::{Incremental, Options};
use maxcert_common::{Control, Formula, Lit, Outcome};

use crate::{Error, Result, limits::{Watch, job_thread}};

struct Call {
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    reply: mpsc::Sender<Result<Outcome>>,
}

pub struct Worker {
    control: Control,
    thread: Option<(mpsc::Sender<Call>, JoinHandle<()>)>,
    process: u32,
}

impl Worker {
    pub fn start(options: &Options) -> Result<Self> {
        let (control, (calls, received)) = (Control::default(), mpsc::channel());
        let (options, shared) = (options.clone(), control.clone());
        let thread = job_thread().spawn(move || {
            let mut searches = Incremental::new(&options, &shared);
            for Call { formula, assumptions, reply } in received {
                let outcome = searches.solve(&formula, &assumptions);
                // While it is shared, the next clause would have to copy it.
                drop(formula);
                _ = reply.send(outcome.map_err(Error::of_search));
            }
        })?;
        Ok(Self { control, thread: Some((calls, thread)), process: process::id() })
    }

    /// False in the child of a `fork`, which has the worker's memory but not its thread.
    pub fn is_usable(&self) -> bool {
        self.process == process::id()
    }

    pub fn solve(&self, formula: &Arc<Formula>, assumptions: Vec<Lit>, watch: &mut Watch) -> Result<Outcome> {
        let (reply, result) = mpsc::channel();
        self.control.reset();
        watch.enforce(&self.control);
        if let Some((calls, _)) = &self.thread {
            _ = calls.send(Call { formula: formula.clone(), assumptions, reply });
        }
        let lost = || Err(Error::Failed("the search ended with no result, which is a bug".into()));
        watch.wait(&self.control, &result).unwrap_or_else(lost)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        match self.thread.take() {
            Some((calls, thread)) if self.is_usable() => {
                self.control.stop();
                drop(calls);
                _ = thread.join();
            }
            absent => std::mem::forget(absent),
        }
    }
}
