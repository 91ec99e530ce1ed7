//! `lcc explore`: its server over HTTP, and its page in a browser.
#![allow(clippy::unwrap_used)]

// Chromium is driven through two pipes, which `sh` gives the numbers that it expects.
#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod page;
mod server;

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::support::Project;

/// A running `lcc explore`.
struct Served {
    url: String,
    process: Child,
    project: Project,
}

impl Served {
    fn new(files: &[(&str, &str)], arguments: &str) -> Served {
        let project = Project::new(files);
        let mut command = project.command("lcc");
        command.args(["explore", "--quiet"]).args(arguments.split_whitespace()).stdout(Stdio::piped());
        let mut served = Served { url: String::new(), process: command.spawn().unwrap(), project };
        served.url = BufReader::new(served.process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        served
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
