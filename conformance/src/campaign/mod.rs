//! Compares back ends on generated programs.

mod features;
mod report;

use std::time::Duration;

use lcc_framework::backend::Backend;
use lcc_framework::diagnostic::Code;
use lcc_framework::passes::Level;
use lcc_framework::{Goal, Language};

use crate::text::{diff, indented};
use crate::{Conformance, Ending, Observation, Recipe, Trial, generate, in_parallel, reduce};
use features::vary;
use report::{case_file, command_for};

/// How many differences are reduced. More are likely to have the same causes.
const MOST_REDUCED: usize = 4;
const TIME_TO_REDUCE: Duration = Duration::from_secs(60);

/// How generated programs fared. It displays as the differences, and then a table of dialects and back ends.
#[derive(Debug)]
pub struct Campaign {
    /// Each back end's name, and why it could not run.
    backends: Vec<(&'static str, Option<String>)>,
    programs: Vec<ProgramResult>,
}

#[derive(Debug)]
struct ProgramResult {
    dialect: String,
    /// The command that writes the program.
    command: String,
    ends_in_error: bool,
    /// One for each back end.
    marks: Vec<Mark>,
    problems: Vec<String>,
    /// The first back end that differed, by its index, and at which level.
    culprit: Option<(usize, Level)>,
    /// The reduced program, as a file of cases.
    case: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Agreed,
    Differed,
    Refused,
    OutOfMemory,
    Skipped,
}

impl Conformance<'_> {
    /// Generates a program for each language and recipe, and compares each back end's output, error line and ending
    /// with the reference's at `-O0`. Each seed switches at random the features that a language leaves at their
    /// defaults, unless `varies_features` is false.
    pub fn run_random(&self, languages: &[Language], recipes: &[Recipe], varies_features: bool) -> Campaign {
        let backends: Vec<_> = self.backends.iter().map(|backend| (backend.name(), backend.missing_tool())).collect();
        let jobs: Vec<_> = recipes.iter().flat_map(|recipe| languages.iter().map(move |it| (it, recipe))).collect();
        let configure = |&(base, recipe): &(&Language, &Recipe)| vary(base, varies_features.then_some(recipe.seed));
        let mut programs = in_parallel(Some("programs"), &jobs, |job| self.compare(configure(job), job.1, &backends));

        let culprits = programs.iter().enumerate().filter_map(|(index, it)| Some((index, it.culprit?)));
        let culprits: Vec<_> = culprits.take(MOST_REDUCED).collect();
        let cases = in_parallel(Some("reducing"), &culprits, |&(index, (backend, level))| {
            self.reduced_case(&configure(&jobs[index]).ok()?, jobs[index].1, self.backends[backend], level)
        });
        culprits.iter().zip(cases).for_each(|(&(index, _), case)| programs[index].case = case);
        Campaign { backends, programs }
    }

    fn compare(
        &self,
        language: Result<Language, String>,
        recipe: &Recipe,
        backends: &[(&str, Option<String>)],
    ) -> ProgramResult {
        let mut result = ProgramResult {
            dialect: language.as_ref().map(|it| it.manifest().name.clone()).unwrap_or_default(),
            command: language.as_ref().map(|it| command_for(it, recipe)).unwrap_or_default(),
            ends_in_error: false,
            marks: vec![Mark::Skipped; backends.len()],
            problems: Vec::new(),
            culprit: None,
            case: None,
        };
        let compiled = match language.and_then(|it| Ok(generate(&it, recipe)?.compile(&it, Goal::Program))) {
            Ok(compiled) => compiled,
            Err(problem) => return ProgramResult { problems: vec![problem + "\n"], ..result },
        };
        let expected = compiled.run(self.reference, Level::Plain, self.limits);
        if !is_definite(&expected) {
            let problem = format!("the reference gave {}\n{}", expected.ending, indented(&expected.error_line));
            return ProgramResult { problems: vec![problem], ..result };
        }
        result.ends_in_error = expected.ending == Ending::RuntimeError;
        for (index, &backend) in self.backends.iter().enumerate().filter(|&(index, _)| backends[index].1.is_none()) {
            result.marks[index] = Mark::Agreed;
            let is_reference = |level| level == Level::Plain && backend.name() == self.reference.name();
            for &level in self.levels.iter().filter(|&&level| !is_reference(level)) {
                let seen = compiled.run(backend, level, self.limits);
                let mark = judge(&expected, &seen);
                if mark == Mark::Differed {
                    result.problems.push(format!("on {}: {}", run_name(backend, level), difference(&expected, &seen)));
                    result.culprit.get_or_insert((index, level));
                }
                if mark == Mark::Differed || result.marks[index] == Mark::Agreed {
                    result.marks[index] = mark;
                }
            }
        }
        result
    }

    fn reduced_case(
        &self,
        language: &Language,
        recipe: &Recipe,
        backend: &dyn Backend,
        level: Level,
    ) -> Option<String> {
        let original = generate(language, recipe).ok()?;
        let run = |trial: &Trial| trial.compile(language, Goal::Program).run(self.reference, Level::Plain, self.limits);
        let original_error = error_code(&run(&original));
        // Many candidates never end.
        let [brief, patient] = [200, 3000].map(|milliseconds| {
            let mut limits = self.limits.clone();
            limits.timeout = Some(Duration::from_millis(milliseconds));
            limits
        });
        let reduced = reduce(language, &original, TIME_TO_REDUCE, |candidate| {
            let compiled = candidate.compile(language, Goal::Program);
            let expected = compiled.run(self.reference, Level::Plain, &brief);
            // A new run-time error could be one that the back end is allowed to miss.
            is_definite(&expected)
                && error_code(&expected).is_none_or(|code| Some(code) == original_error)
                && judge(&expected, &compiled.run(backend, level, &patient)) == Mark::Differed
        });
        let name = format!("{} agrees on the program reduced from seed {}", run_name(backend, level), recipe.seed);
        Some(case_file(language, &name, &reduced, &run(&reduced)))
    }
}

/// Whether every back end must give this same result.
fn is_definite(result: &Observation) -> bool {
    matches!(result.ending, Ending::Success | Ending::RuntimeError) && !result.hit_limit()
}

fn error_code(result: &Observation) -> Option<Code> {
    result.diagnostics.iter().find(|it| it.is_error()).map(|it| it.code)
}

/// Generated programs need little time or stack, so to run out of those is a difference. Memory is another matter,
/// since a target may have no collector.
fn judge(expected: &Observation, seen: &Observation) -> Mark {
    if (&seen.ending, &seen.stdout, &seen.error_line) == (&expected.ending, &expected.stdout, &expected.error_line) {
        return Mark::Agreed;
    }
    match error_code(seen) {
        _ if seen.ending == Ending::Refused => Mark::Refused,
        Some(Code::OutOfMemory) if expected.stdout.starts_with(&seen.stdout) => Mark::OutOfMemory,
        _ => Mark::Differed,
    }
}

fn difference(expected: &Observation, seen: &Observation) -> String {
    if seen.ending != expected.ending || seen.error_line != expected.error_line {
        let lines = indented(&format!("-{}\n+{}", expected.error_line, seen.error_line));
        return format!("expected {}, and got {}\n{lines}", expected.ending, seen.ending);
    }
    let start: Vec<String> = diff(&expected.stdout, &seen.stdout).lines().take(12).map(str::to_owned).collect();
    format!("the output differs\n{}", indented(&start.join("\n")))
}

fn run_name(backend: &dyn Backend, level: Level) -> String {
    format!("{} -O{}", backend.name(), u8::from(level == Level::Optimised))
}
