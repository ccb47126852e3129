//! Runs the jobs that the journal lacks, several at a time.

use std::{
    collections::{BTreeMap, BTreeSet},
    process::Command,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use maxcert_common::Control;

use crate::{
    Comparison, Format, Limit, Plan, Row, instances,
    job::{Bench, Job},
    journal::{Journal, Mark},
    process,
};

const SIGNAL_DELAY: Duration = Duration::from_millis(50);
const VERSION_TIME: Duration = Duration::from_secs(60);

impl Plan {
    /// Runs or resumes the comparison, until it is done or `control` is stopped. `progress` sees
    /// each new row, with the number of rows done and the number of all.
    pub fn run(
        &self,
        control: &Control,
        progress: &mut dyn FnMut(&Row, usize, usize),
    ) -> Result<Comparison> {
        ensure!(!self.formats.is_empty(), "there is no format to compare");
        let instances = instances::find(self)?;
        let (mut journal, earlier) = Journal::open(&self.folder, self.limits, self.shard)?;
        let bench = Bench { plan: self, control, veripb: self.veripb_version(control) };
        let mut earlier: BTreeMap<_, _> = earlier.into_iter().map(|row| (row.key(), row)).collect();
        earlier.retain(|_, row| !(row.lacks_checker() && bench.veripb.is_some()));

        let mut by_source = BTreeMap::<Format, BTreeSet<Format>>::new();
        for &format in &self.formats {
            by_source.entry(format.source()).or_default().insert(format);
        }
        let (mut rows, mut jobs) = (Vec::new(), Vec::new());
        for instance in &instances {
            for (&source, formats) in &by_source {
                let find =
                    |&format| earlier.remove(&(instance.name.clone(), instance.crc32, format));
                // The rows of one search must speak of the same run, so they are redone together.
                match formats.iter().map(find).collect::<Option<Vec<_>>>() {
                    Some(done) => rows.extend(done),
                    None => jobs.push(Job {
                        instance,
                        source,
                        formats: Vec::from_iter(formats.clone()),
                    }),
                }
            }
        }

        let total = rows.len() + jobs.iter().map(|job| job.formats.len()).sum::<usize>();
        journal.append(&[Mark::Started])?;
        run_all(&bench, &jobs, |finished| {
            journal.append(&finished)?;
            for row in finished {
                progress(&row, rows.len() + 1, total);
                rows.push(row);
            }
            Ok(())
        })?;
        let missing = total - rows.len();
        if missing == 0 {
            journal.append(&[Mark::Finished])?;
        }
        let gap = format!("interrupted with {missing} rows to go; the same call resumes");
        Ok(Comparison::new(self.limits, rows, Vec::from_iter((missing > 0).then_some(gap))))
    }

    fn veripb_version(&self, control: &Control) -> Option<String> {
        let limit = Limit::new(Some(VERSION_TIME), None);
        let ended =
            process::run(Command::new(&self.veripb).arg("--version"), limit, control).ok()?;
        Some(ended.stdout.lines().last().unwrap_or("veripb").trim().into())
    }
}

/// An error stops the other jobs.
fn run_all(
    bench: &Bench,
    jobs: &[Job],
    mut record: impl FnMut(Vec<Row>) -> Result<()>,
) -> Result<()> {
    let next = &AtomicUsize::new(0);
    let (sender, finished) = mpsc::channel();
    thread::scope(|scope| {
        for sender in vec![sender; bench.plan.jobs.get().min(jobs.len())] {
            scope.spawn(move || {
                while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let rows = bench.run(job);
                    // A job that was cut short is no measurement. A signal goes to the processes as
                    // well, and may end one a moment before it stops the comparison.
                    if !rows.as_ref().is_ok_and(|rows| rows.iter().all(|row| row.notes.is_empty()))
                    {
                        thread::sleep(SIGNAL_DELAY);
                    }
                    if bench.control.is_stopped() || sender.send(rows).is_err() {
                        break;
                    }
                }
            });
        }
        let recorded = finished.into_iter().try_for_each(|rows| record(rows?));
        recorded.inspect_err(|_| bench.control.stop())
    })
}
