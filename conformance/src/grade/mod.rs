//! Tests somebody else's implementation of a language.
//!
//! An [`Exam`] turns cases, a teacher's programs and generated ones into `question`s. A [`Candidate`] is the command
//! that answers them, `judge` marks each answer, and [`Grades`] is the report.

mod candidate;
mod export;
mod judge;
mod process;
mod question;
mod report;
mod template;

use std::time::Duration;

use lcc_framework::Language;
use lcc_framework::backend::Backend;

pub use candidate::Candidate;
use judge::{Fault, Judge};
use question::{Examiner, Omission, Question};
use report::Graded;
pub use report::Grades;

use crate::{Case, Recipe, Trial, generate, in_parallel, reduce};

/// What is judged.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marking {
    /// Whether wording, warnings and the cases that only lcc decides count.
    pub is_strict: bool,
    /// Whether nothing counts but which programs are accepted.
    pub checks_only: bool,
}

/// One of a teacher's own programs.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Its name in the report.
    pub name: String,
    /// The group that it is counted in.
    pub topic: String,
    /// Its files and its input.
    pub trial: Trial,
    /// What it must print, if not what it prints under lcc.
    pub stdout: Option<String>,
}

/// The programs to put to a [`Candidate`].
pub struct Exam<'a> {
    examiner: Examiner<'a>,
    questions: Vec<Question>,
    omissions: Vec<Omission>,
}

impl<'a> Exam<'a> {
    /// An empty exam on a language, whose meaning `reference` gives.
    pub fn new(language: &'a Language, reference: &'a dyn Backend, marking: Marking) -> Exam<'a> {
        Exam { examiner: Examiner { language, reference, marking }, questions: Vec::new(), omissions: Vec::new() }
    }

    /// Adds those of the cases that mean the same in the exam's language as in their own.
    pub fn add_cases(&mut self, cases: &[Case]) {
        self.add(in_parallel(Some("choosing cases"), cases, |case| self.examiner.ask_case(case)));
    }

    /// Adds a teacher's programs.
    pub fn add_samples(&mut self, samples: &[Sample]) {
        self.add(in_parallel(Some("reading programs"), samples, |sample| self.examiner.ask_sample(sample)));
    }

    /// Adds generated programs. An error says why the language has none.
    pub fn add_random(&mut self, first_seed: u64, count: u32) -> Result<(), String> {
        let seeds: Vec<u64> = (0..count).map(|offset| first_seed.wrapping_add(offset.into())).collect();
        let questions = in_parallel(Some("generating"), &seeds, |&seed| {
            let trial = generate(self.examiner.language, &Recipe::new(seed))?;
            Ok(self.examiner.ask(&format!("seed {seed}"), "random", trial))
        });
        self.add(questions.into_iter().collect::<Result<_, String>>()?);
        Ok(())
    }

    /// Runs the candidate on every program, and then spends about `reduce_for` on shrinking those that it failed.
    /// An error says why there can be no result.
    pub fn grade(self, candidate: &Candidate, reduce_for: Duration) -> Result<Grades, String> {
        if self.questions.is_empty() {
            return Err(format!("there is no {} program to grade with", self.examiner.language.manifest().name));
        }
        let correct = self.questions.iter().find(|question| question.expected.error.is_none());
        let candidate = &candidate.calibrated(correct.map(|question| &question.trial))?;
        let judge = Judge::new(self.examiner.language, self.examiner.marking, candidate)?;
        let answer = |question: &Question| {
            let answer = candidate.run(&question.trial)?;
            let fault = judge.fault_in(&answer, &question.expected);
            Ok(Graded { question: question.clone(), answer, fault, reduced: None })
        };
        let graded = in_parallel(Some("grading"), &self.questions, answer);
        let mut graded = graded.into_iter().collect::<Result<Vec<Graded>, String>>()?;
        if graded.iter().all(|it| it.fault == Some(Fault::NotStarted)) {
            return Err(format!("the command cannot be started: {}", graded[0].answer.stderr.trim()));
        }

        let mut failed: Vec<&mut Graded> = graded.iter_mut().filter(|it| it.fault.is_some()).collect();
        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        let time_each = reduce_for / failed.len().div_ceil(processors).max(1) as u32;
        let reduced = in_parallel(Some("reducing"), &failed, |it| self.reduce(it, candidate, &judge, time_each));
        failed.iter_mut().zip(reduced).for_each(|(graded, reduced)| graded.reduced = reduced.map(Box::new));

        let dialect = self.examiner.language.manifest().name.clone();
        Ok(Grades { dialect, command: candidate.to_string(), graded, omissions: self.omissions })
    }

    fn add(&mut self, questions: Vec<Result<Question, Omission>>) {
        for question in questions {
            match question {
                Ok(question) => self.questions.push(question),
                Err(omission) => self.omissions.push(omission),
            }
        }
    }

    /// A smaller program that lcc ends in the same way, and that the candidate fails in the same way.
    fn reduce(&self, failed: &Graded, candidate: &Candidate, judge: &Judge, time: Duration) -> Option<Graded> {
        let original = &failed.question;
        if time.is_zero() || original.lcc_differs {
            return None;
        }
        let mut smallest = None;
        let mut attempt = |trial: &Trial| {
            let question = self.examiner.ask_variant(original, trial.clone())?;
            let answer = candidate.run(trial).ok()?;
            let fault = judge.fault_in(&answer, &question.expected);
            (fault == failed.fault).then(|| smallest = Some(Graded { question, answer, fault, reduced: None }))
        };
        reduce(self.examiner.language, &original.trial, time, |trial| attempt(trial).is_some());
        smallest.filter(|it| it.question.trial != original.trial)
    }
}
