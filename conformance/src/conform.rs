//! Runs cases on back ends.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::time::Duration;

use lcc_framework::backend::{Backend, Limits};
use lcc_framework::passes::Level;

use crate::text::tally;
use crate::{Case, Compiled, Ending, Observation, in_parallel};

/// Where and how to run cases.
#[derive(Clone, Copy)]
pub struct Conformance<'a> {
    /// The back ends to test.
    pub backends: &'a [&'a dyn Backend],
    /// The levels to test each one at.
    pub levels: &'a [Level],
    /// The back end that the others must match, word for word, in their run-time errors.
    pub reference: &'a dyn Backend,
    /// What each run may use up.
    pub limits: &'a Limits,
}

/// How cases fared. It displays as the failures, and then a table of dialects and back ends.
#[derive(Debug)]
pub struct Results {
    /// Each back end's name, and why it could not run.
    backends: Vec<(&'static str, Option<String>)>,
    cases: Vec<CaseResult>,
}

#[derive(Debug)]
struct CaseResult {
    dialect: String,
    title: String,
    /// One for each back end.
    marks: Vec<Mark>,
    /// Each thing that went wrong, and the runs in which it did.
    faults: BTreeMap<String, Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Passed,
    Failed,
    Refused,
    Skipped,
}

impl Conformance<'_> {
    /// Runs the cases, in parallel.
    pub fn run(&self, cases: &[Case]) -> Results {
        let backends: Vec<_> = self.backends.iter().map(|backend| (backend.name(), backend.missing_tool())).collect();
        let is_missing: Vec<bool> = backends.iter().map(|(_, missing)| missing.is_some()).collect();
        Results { cases: in_parallel(Some("cases"), cases, |case| self.run_case(case, &is_missing)), backends }
    }

    fn run_case(&self, case: &Case, is_missing: &[bool]) -> CaseResult {
        let compiled = case.trial.compile(&case.language, case.goal);
        let can_compare = case.ending == Ending::RuntimeError && !skips(case, self.reference);
        let reference = can_compare.then(|| compiled.run(self.reference, Level::Plain, self.limits));
        let mut faults: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let mark = |(&backend, &is_missing): (&&dyn Backend, &bool)| {
            if is_missing {
                return Mark::Skipped;
            }
            if skips(case, backend) {
                return if self.is_refused(&compiled, backend) { Mark::Refused } else { Mark::Skipped };
            }
            let mut mark = Mark::Passed;
            for &level in self.levels {
                let seen = match &reference {
                    Some(seen) if level == Level::Plain && backend.name() == self.reference.name() => seen.clone(),
                    _ => compiled.run(backend, level, self.limits),
                };
                if let Some(fault) = case.fault_in(&seen).or_else(|| self.disagreement(reference.as_ref()?, &seen)) {
                    let run = format!("{} -O{}", backend.name(), u8::from(level == Level::Optimised));
                    faults.entry(fault).or_default().extend(compiled.is_runnable().then_some(run));
                    mark = Mark::Failed;
                }
            }
            mark
        };
        let marks = self.backends.iter().zip(is_missing).map(mark).collect();
        let (dialect, title) = (case.language.manifest().name.clone(), format!("{}: {}", case.place, case.name));
        CaseResult { dialect, title, marks, faults }
    }

    /// A refusal comes before the program starts, so the program gets no time.
    fn is_refused(&self, compiled: &Compiled, backend: &dyn Backend) -> bool {
        let mut limits = self.limits.clone();
        limits.timeout = Some(Duration::from_millis(1));
        self.levels.iter().any(|&level| compiled.run(backend, level, &limits).ending == Ending::Refused)
    }

    fn disagreement(&self, reference: &Observation, seen: &Observation) -> Option<String> {
        let agrees = reference.error_line == seen.error_line || reference.hit_limit() && seen.hit_limit();
        let (name, expected, actual) = (self.reference.name(), &reference.error_line, &seen.error_line);
        (!agrees).then(|| format!("the error is not that of {name} -O0:\n    -{expected}\n    +{actual}\n"))
    }
}

fn skips(case: &Case, backend: &dyn Backend) -> bool {
    case.skip.iter().any(|name| name == backend.name())
}

impl Results {
    /// How many cases failed, on any back end.
    pub fn failures(&self) -> usize {
        self.cases.iter().filter(|case| !case.faults.is_empty()).count()
    }
}

impl Display for Results {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for case in self.cases.iter().filter(|case| !case.faults.is_empty()) {
            writeln!(out, "FAIL {}", case.title)?;
            for (fault, runs) in &case.faults {
                let place = if runs.is_empty() { "in the front end".into() } else { format!("on {}", runs.join(", ")) };
                writeln!(out, "  {place}: {fault}")?;
            }
        }
        let marks = self.cases.iter().map(|it| (it.dialect.as_str(), &it.marks[..]));
        let word = |mark| format!("{mark:?}");
        out.write_str(&tally(&self.backends, marks, word))?;
        let plural = if self.cases.len() == 1 { "" } else { "s" };
        writeln!(out, "{} case{plural}, {} failed", self.cases.len(), self.failures())
    }
}
