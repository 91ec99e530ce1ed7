//! The results of an exam, for other programs.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::{Value, json};

use super::report::{Graded, Grades, Score};
use crate::text::{excerpt, printable};

impl Grades {
    /// The results as one JSON object.
    pub fn to_json(&self) -> String {
        let omitted = self.omissions.iter().map(|it| json!({ "name": it.name, "reason": it.reason.describe() }));
        let report = json!({
            "dialect": self.dialect,
            "command": self.command,
            "passed": self.graded.len() - self.failures(),
            "failed": self.failures(),
            "topics": self.by_topic(),
            "features": self.by_feature(),
            "cases": self.graded.iter().map(case_to_json).collect::<Value>(),
            "left_out": omitted.collect::<Value>(),
        });
        format!("{report:#}\n")
    }

    /// The results as JUnit XML, with a test suite for each topic.
    pub fn to_junit(&self) -> String {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        self.write_junit(&mut writer).expect("writing to memory does not fail");
        String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
    }

    fn write_junit(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let all = Score { passed: self.graded.len() - self.failures(), total: self.graded.len() };
        write_group(writer, "testsuites", &self.dialect, all, |writer| {
            self.by_topic().into_iter().try_for_each(|(topic, score)| {
                let mut cases = self.graded.iter().filter(|it| it.question.topic == topic);
                write_group(writer, "testsuite", topic, score, |writer| {
                    cases.try_for_each(|graded| self.write_case(writer, graded))
                })
            })
        })
    }

    fn write_case(&self, writer: &mut Writer<Vec<u8>>, graded: &Graded) -> io::Result<()> {
        let case = writer.create_element("testcase").with_attributes([
            ("name", &*printable(&graded.question.name)),
            ("classname", &*printable(&format!("{}.{}", self.dialect, graded.question.topic))),
            ("time", &*format!("{:.3}", graded.answer.time.as_secs_f64())),
        ]);
        let Some(fault) = graded.fault else { return case.write_empty().map(drop) };
        let failure = |writer: &mut Writer<Vec<u8>>| {
            let element = writer.create_element("failure").with_attribute(("message", fault.describe()));
            element.write_text_content(BytesText::new(&graded.details())).map(drop)
        };
        case.write_inner_content(failure).map(drop)
    }
}

fn write_group(
    writer: &mut Writer<Vec<u8>>,
    tag: &str,
    name: &str,
    score: Score,
    content: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>,
) -> io::Result<()> {
    let (name, tests, failures) = (printable(name), score.total.to_string(), (score.total - score.passed).to_string());
    let attributes = [("name", &*name), ("tests", &*tests), ("failures", &*failures), ("errors", "0")];
    writer.create_element(tag).with_attributes(attributes).write_inner_content(content).map(drop)
}

fn case_to_json(graded: &Graded) -> Value {
    json!({
        "name": graded.question.name,
        "topic": graded.question.topic,
        "features": graded.question.features,
        "passed": graded.fault.is_none(),
        "seconds": graded.answer.time.as_secs_f64(),
        "failure": graded.fault.map(|_| failure_to_json(graded)),
    })
}

fn failure_to_json(graded: &Graded) -> Value {
    let Graded { question, answer, fault, reduced } = graded;
    json!({
        "reason": fault.map(|fault| fault.describe()),
        "exit": answer.exit.to_string(),
        "files": question.trial.files.iter().map(|(name, text)| json!({ "name": name, "text": text })).collect::<Value>(),
        "stdin": question.trial.stdin,
        "expected_stdout": question.expected.stdout,
        "expected_error": question.expected.error.as_ref().map(|(_, line)| line),
        "stdout": excerpt(&answer.stdout),
        "stderr": excerpt(&answer.stderr),
        "diff": graded.diff().as_deref().map(excerpt),
        "reduced": reduced.as_deref().map(failure_to_json),
    })
}
