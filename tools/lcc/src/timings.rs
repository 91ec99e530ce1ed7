//! `--timings`.

use std::time::{Duration, Instant};

use crate::error::print_error;

/// Times phases that follow one another, and prints them when it is dropped.
pub(crate) struct Timings {
    is_wanted: bool,
    since: Instant,
    phases: Vec<(String, Duration)>,
}

impl Timings {
    pub fn start(is_wanted: bool) -> Timings {
        Timings { is_wanted, since: Instant::now(), phases: Vec::new() }
    }

    /// Ends a phase. One that runs several times is listed once, with the sum.
    pub fn finished(&mut self, phase: &str) {
        let now = Instant::now();
        let spent = now - std::mem::replace(&mut self.since, now);
        match self.phases.iter_mut().find(|(name, _)| name == phase) {
            Some((_, total)) => *total += spent,
            None => self.phases.push((phase.to_owned(), spent)),
        }
    }
}

impl Drop for Timings {
    fn drop(&mut self) {
        for (name, spent) in self.phases.iter().filter(|_| self.is_wanted) {
            print_error(&format!("{name:<22}{:>10.3} ms\n", spent.as_secs_f64() * 1000.0));
        }
    }
}
