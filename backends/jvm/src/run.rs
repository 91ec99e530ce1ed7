//! Runs a jar on `java`, and turns how it ended into an outcome. `support/supervised.j` is the other side.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use lcc_framework::backend::{Failure, Limits, Streams};
use lcc_framework::diagnostic::Code;
use lcc_framework::ir::Fault;
use lcc_framework::source::Span;

const JAVA_OPTIONS: [&str; 5] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    // The quickest to start, and programs have one thread.
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-XX:-DontCompileHugeMethods",
    "-XX:+DisplayVMOutputToStderr",
];

/// The heaps that `java` can start with.
const HEAP_BYTES: (u64, u64) = (4 << 20, 256 << 30);

/// The program watches its own time, so that it can say where it was. This much later, it is killed.
const GRACE: Duration = Duration::from_secs(3);

// What the program sends on standard error: a byte now and then, to learn whether lcc is still there; one before it
// first reads; and one before the places and the text of a fault.
const HEARTBEAT: char = '\0';
const INPUT_REQUEST: char = '\u{2}';
const REPORT_MARK: char = '\u{1}';

pub fn run(jar: &[u8], streams: Streams, limits: &Limits) -> Result<(), Failure> {
    let jar = save(jar).map_err(|error| Failure::Environment(format!("cannot write a temporary file: {error}")))?;
    let mut java = start_java(&jar, limits)?;
    let (Some(stdin), Some(stdout), Some(stderr)) = (java.stdin.take(), java.stdout.take(), java.stderr.take()) else {
        return Err(Failure::Environment("cannot connect to `java`".into()));
    };
    let Streams { input, output, .. } = streams;
    let (sender, receiver) = mpsc::channel();
    let (ending, status, messages) = std::thread::scope(|scope| {
        scope.spawn(move || sender.send(forward(stdout, output)));
        let messages = scope.spawn(move || listen(stderr, input, stdin));
        let ending = receiver.recv_timeout(limits.timeout.map_or(Duration::MAX, |it| it.saturating_add(GRACE)));
        if !matches!(ending, Ok(Ok(()))) {
            java.kill().ok();
        }
        (ending, java.wait(), messages.join().unwrap_or_default())
    });
    match (ending, status, read_report(&messages)) {
        (Ok(Err(error)), ..) if error.kind() == ErrorKind::BrokenPipe => Err(Failure::OutputClosed),
        (Ok(Err(error)), ..) => Err(Failure::Environment(format!("cannot write the program's output: {error}"))),
        (.., Some(fault)) => Err(fault),
        (_, Ok(status), _) if status.success() => Ok(()),
        (Err(RecvTimeoutError::Timeout), ..) => Err(Fault::standard(Code::TimeLimit).into()),
        (_, status, _) => {
            let status = status.map_or_else(|error| error.to_string(), |status| status.to_string());
            Err(Failure::Environment(format!(
                "`java` failed ({status}): {}",
                messages.replace([HEARTBEAT, INPUT_REQUEST], "").trim()
            )))
        }
    }
}

fn save(jar: &[u8]) -> io::Result<tempfile::TempPath> {
    let mut file = tempfile::Builder::new().prefix("lcc-").suffix(".jar").tempfile()?;
    file.write_all(jar)?;
    Ok(file.into_temp_path())
}

/// Why there is no `java` to start, if there is none.
pub fn missing_java() -> Option<String> {
    let java = find_java();
    Command::new(&java).arg("-version").output().err().map(|error| cannot_start(&java, &error))
}

/// The `java` in `JAVA_HOME`, or else the one on the `PATH`.
fn find_java() -> PathBuf {
    let name = format!("java{}", std::env::consts::EXE_SUFFIX);
    let home = std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let at_home = home.map(|home| PathBuf::from(home).join("bin").join(&name));
    at_home.filter(|java| java.is_file()).unwrap_or(name.into())
}

fn start_java(jar: &Path, limits: &Limits) -> Result<Child, Failure> {
    let java = find_java();
    let heap = format!("-Xmx{}k", limits.max_memory.clamp(HEAP_BYTES.0, HEAP_BYTES.1) >> 10);
    let mut command = Command::new(&java);
    command.args(JAVA_OPTIONS).arg(heap).arg("-jar").arg(jar);
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    started.map_err(|error| Failure::Environment(cannot_start(&java, &error)))
}

fn cannot_start(java: &Path, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => {
            "cannot find `java` through JAVA_HOME or PATH: install Java 8 or later, or use another back end".to_owned()
        }
        _ => format!("cannot start `{}`: {error}", java.display()),
    }
}

/// Collects standard error. The input is left alone until the program asks for it, since it may be somebody else's.
fn listen(stderr: ChildStderr, input: Box<dyn Read + Send>, stdin: ChildStdin) -> String {
    let mut unconnected = Some((input, stdin));
    let mut messages = Vec::new();
    for byte in BufReader::new(stderr).bytes().map_while(Result::ok) {
        if let Some((input, stdin)) = unconnected.take_if(|_| char::from(byte) == INPUT_REQUEST) {
            // This thread may wait for input that never comes, so nothing waits for it.
            std::thread::spawn(move || forward(input, stdin));
        }
        messages.push(byte);
    }
    String::from_utf8_lossy(&messages).into_owned()
}

/// Passes bytes on as soon as they come. A source that fails has ended.
fn forward(mut source: impl Read, mut target: impl Write) -> io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match source.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return Ok(()),
            Ok(length) => target.write_all(&buffer[..length]).and_then(|()| target.flush())?,
        }
    }
}

/// Reads the mark, a line `START-END` for each span of the trace, and `error[CODE]: message`.
fn read_report(messages: &str) -> Option<Failure> {
    let (places, fault) = messages.split_once(REPORT_MARK)?.1.split_once("error[")?;
    let (code, message) = fault.split_once("]: ")?;
    let span = |line: &str| {
        let (start, end) = line.split_once('-')?;
        Some(Span { start: start.parse().ok()?, end: end.parse().ok()? })
    };
    Some(Failure::from(Fault::new(Code::from_id(code)?, message)).at(places.lines().filter_map(span)))
}
