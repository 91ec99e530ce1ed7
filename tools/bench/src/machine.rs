//! Describes the machine and the peers, since figures mean little without them.

use std::env::consts::{ARCH, OS};

use anyhow::Result;

use crate::measure::Job;

/// One sentence on the processor, the system, Java and gcc.
pub fn describe() -> Result<String> {
    let processor = processor().unwrap_or_else(|| "unknown processor".to_owned());
    let cores = std::thread::available_parallelism()?;
    let java = first_line(&Job::new("java").arg("--version"))?;
    let gcc = first_line(&Job::new("gcc").arg("--version"))?;
    Ok(format!("Measured on {processor} ({cores} cores, {ARCH} {OS}), with {java} and {gcc}."))
}

fn processor() -> Option<String> {
    match OS {
        "windows" => std::env::var("PROCESSOR_IDENTIFIER").ok(),
        "macos" => first_line(&Job::new("sysctl").args(["-n", "machdep.cpu.brand_string"])).ok(),
        _ => {
            let facts = std::fs::read_to_string("/proc/cpuinfo").ok()?;
            let (_, model) = facts.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
            Some(model.trim().to_owned())
        }
    }
}

fn first_line(job: &Job) -> Result<String> {
    Ok(job.run()?.lines().next().unwrap_or_default().to_owned())
}
