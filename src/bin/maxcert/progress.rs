//! Shows the bounds of a running search: a bar on a terminal, and otherwise a line now and then.

use std::{
    io::{self, IsTerminal, Write},
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use maxcert_common::Cost;

const FIRST_PROGRESS: Duration = Duration::from_secs(1);
const PROGRESS_LINE_EVERY: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Progress {
    bar: Option<ProgressBar>,
    last_line: Duration,
}

impl Progress {
    const STEPS: u64 = 1000;

    pub fn show(&mut self, elapsed: Duration, (lower, upper): (Cost, Option<Cost>)) {
        if elapsed < FIRST_PROGRESS {
            return;
        }
        let upper_text = upper.map_or("INF".into(), |upper| upper.to_string());
        let bounds = format!("lower bound {lower}, upper bound {upper_text}");
        if io::stderr().is_terminal() {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("c {elapsed:>4} [{bar:24}] {wide_msg}");
                let style = style.expect("the template is well formed").progress_chars("=> ");
                ProgressBar::new(Self::STEPS).with_style(style)
            });
            let share = upper.map_or(0.0, |upper| lower as f64 / upper.max(1) as f64);
            bar.set_position((share * Self::STEPS as f64) as u64);
            bar.set_message(bounds);
        } else if elapsed >= self.last_line + PROGRESS_LINE_EVERY {
            self.last_line = elapsed;
            _ = writeln!(io::stderr(), "c {} s: {bounds}", elapsed.as_secs());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
