//! The thread that holds a solver's searches. An oracle cannot move between threads, and a `Solver` should.

use std::{
    process,
    sync::{Arc, Mutex, mpsc},
};

use maxcert_builder::{Incremental, Options};
use maxcert_common::{Control, Formula, Lit, Outcome};

use super::threads;
use crate::{
    Error, Result,
    limits::{Watch, soon},
};

struct Call {
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    reply: mpsc::Sender<Result<Outcome>>,
}

pub struct Worker {
    control: Control,
    /// The second hangs up once the searches are freed. A mutex makes it `Sync`.
    thread: Option<(mpsc::Sender<Call>, Mutex<mpsc::Receiver<()>>)>,
    process: u32,
}

impl Worker {
    pub fn start(options: &Options) -> Result<Self> {
        let (control, (calls, received)) = (Control::default(), mpsc::channel());
        let (options, shared) = (options.clone(), control.clone());
        let (alive, ended) = mpsc::channel();
        threads::spawn(Box::new(move || {
            let _alive = alive;
            let mut searches = Incremental::new(&options, &shared);
            while let Some(Call { formula, assumptions, reply }) =
                soon(&received).or_else(|| received.recv().ok())
            {
                let outcome = searches.solve(&formula, &assumptions);
                // While it is shared, the next clause would have to copy it.
                drop(formula);
                _ = reply.send(outcome.map_err(Error::of_search));
            }
        }))?;
        Ok(Self { control, thread: Some((calls, ended.into())), process: process::id() })
    }

    /// False in the child of a `fork`, which has the worker's memory but not its thread.
    pub fn is_usable(&self) -> bool {
        self.process == process::id()
    }

    pub fn solve(
        &self,
        formula: &Arc<Formula>,
        assumptions: Vec<Lit>,
        watch: &mut Watch,
    ) -> Result<Outcome> {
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
            Some((calls, ended)) if self.is_usable() => {
                self.control.stop();
                drop(calls);
                _ = ended.into_inner().map(|ended| soon(&ended).or_else(|| ended.recv().ok()));
            }
            absent => std::mem::forget(absent),
        }
    }
}
