//! Runs a shell command under limits, and ends everything that it started.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// How long to wait for the pipes to close. Only a process that has left its group keeps them open.
const GRACE: Duration = Duration::from_secs(2);

/// What a command did.
#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub exit: Exit,
    pub stdout: String,
    pub stderr: String,
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Status(i32),
    /// With the number of the signal, or on Windows of the exception.
    Crash(i32),
    NotStarted,
    TimedOut,
    TooMuchOutput,
}

pub(super) fn run(line: &str, folder: &Path, input: &str, timeout: Duration, max_output: usize) -> io::Result<Answer> {
    let mut command = system::shell(line);
    command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut group = Group::start(command)?;
    if let Some(mut pipe) = group.leader.stdin().take() {
        let input = input.to_owned();
        std::thread::spawn(move || pipe.write_all(input.as_bytes()));
    }
    let (reading, closed) = mpsc::channel::<()>();
    let stdout = Capture::start(group.leader.stdout().take(), max_output, reading.clone());
    let stderr = Capture::start(group.leader.stderr().take(), max_output, reading);
    let is_flooded = || stdout.bytes().len() > max_output || stderr.bytes().len() > max_output;
    let exit = loop {
        match group.leader.try_wait()? {
            Some(status) => break system::exit(status),
            None if is_flooded() => break Exit::TooMuchOutput,
            None if start.elapsed() > timeout => break Exit::TimedOut,
            None => std::thread::sleep((start.elapsed() / 8).min(LONGEST_PAUSE)),
        }
    };
    let time = start.elapsed();
    drop(group);
    _ = closed.recv_timeout(GRACE);
    let exit = if is_flooded() { Exit::TooMuchOutput } else { exit };
    Ok(Answer { exit, stdout: stdout.text(), stderr: stderr.text(), time })
}

/// A process and its descendants, all of which end when this is dropped.
struct Group {
    leader: Box<dyn ChildWrapper>,
    guard: Option<std::process::Child>,
}

impl Group {
    fn start(command: Command) -> io::Result<Group> {
        let leader = CommandWrap::from(command).wrap(system::grouping()).spawn()?;
        Ok(Group { guard: system::guard(leader.id()), leader })
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Each of these fails only if there is nothing left to end.
        _ = self.leader.start_kill();
        _ = self.guard.as_mut().map(|guard| (guard.kill(), guard.wait()));
        _ = self.leader.wait();
    }
}

/// What a thread has read from a pipe so far.
struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// Reads to the end, or to just past `limit`, and then drops `reading`.
    fn start(pipe: Option<impl Read + Send + 'static>, limit: usize, reading: mpsc::Sender<()>) -> Capture {
        let capture = Capture(Arc::default());
        let mut sink = Capture(capture.0.clone());
        std::thread::spawn(move || {
            _ = pipe.map(|pipe| io::copy(&mut pipe.take((limit as u64).saturating_add(1)), &mut sink));
            drop(reading);
        });
        capture
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A JVM on Windows may print in the system's code page, so output is decoded as a source file is.
    fn text(&self) -> String {
        lcc_framework::source::decode(&self.bytes())
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    use super::{Command, Exit, ExitStatus, Stdio};

    pub fn shell(line: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", line]);
        command
    }

    pub fn grouping() -> process_wrap::std::ProcessGroup {
        process_wrap::std::ProcessGroup::leader()
    }

    /// Ctrl-C does not reach another process group. This process ends the group when its input closes, which happens
    /// however lcc is stopped.
    pub fn guard(group: u32) -> Option<std::process::Child> {
        let mut guard = shell(&format!("read line; kill -s KILL -- -{group}"));
        guard.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
    }

    pub fn exit(status: ExitStatus) -> Exit {
        match status.code() {
            None => Exit::Crash(status.signal().unwrap_or_default()),
            Some(126 | 127) => Exit::NotStarted,
            // This is how a shell says that a signal ended its child.
            Some(code @ 129..=159) => Exit::Crash(code - 128),
            Some(code) => Exit::Status(code),
        }
    }
}

#[cfg(windows)]
mod system {
    use std::os::windows::process::CommandExt;

    use super::{Command, Exit, ExitStatus};

    pub fn shell(line: &str) -> Command {
        let mut command = Command::new("cmd");
        command.args(["/D", "/S", "/C"]).raw_arg(format!("\"{line}\""));
        command
    }

    pub fn grouping() -> process_wrap::std::JobObject {
        process_wrap::std::JobObject
    }

    /// Ctrl-C reaches every process of a console.
    pub fn guard(_group: u32) -> Option<std::process::Child> {
        None
    }

    pub fn exit(status: ExitStatus) -> Exit {
        match status.code().unwrap_or(-1) {
            9009 => Exit::NotStarted,
            code if code as u32 >> 28 == 0xC => Exit::Crash(code),
            code => Exit::Status(code),
        }
    }
}

impl std::fmt::Display for Exit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Exit::Status(status) => write!(formatter, "exit status {status}"),
            Exit::Crash(code) if cfg!(windows) => write!(formatter, "exception {code:#x}"),
            Exit::Crash(signal) => write!(formatter, "signal {signal}"),
            Exit::NotStarted => formatter.write_str("not found or not executable"),
            Exit::TimedOut => formatter.write_str("stopped by --timeout"),
            Exit::TooMuchOutput => formatter.write_str("stopped by --max-output"),
        }
    }
}
