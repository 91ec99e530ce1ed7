//! How time and memory grow from 10,000 lines to 100,000.
//!
//! `--timings` gives the time of each phase. The system knows only a whole process's peak memory, so that is taken
//! from commands that stop after the checker, after the optimiser, and at the end.

use anyhow::{Result, ensure};

use super::Bench;
use crate::generate::{Generated, Shape};
use crate::measure::Samples;
use crate::report::Bound::AtMost;
use crate::report::{Report, Table, Target, memory, ratio, time};
use crate::statistics::{maximum, median};

const COMMANDS: [&[&str]; 3] = [&["check"], &["-O1", "emit", "ir"], &["--timings", "run"]];

/// A phase that takes fewer milliseconds than this on the larger program is mostly noise, and is not judged.
const NOISE: f64 = 1.0;

/// One quantity, on the smaller and the larger program.
struct Growth {
    what: String,
    values: [f64; 2],
}

pub fn measure(bench: &Bench, report: &mut Report) {
    let mut table = Table::new("Ten times the source", &["program", "what", "10,000 lines", "100,000 lines", "ratio"]);
    let (mut time_ratios, mut memory_ratios) = (Vec::new(), Vec::new());
    for shape in bench.shapes() {
        let Some((times, peaks)) = table.attempt(shape.name(), || race(bench, shape)) else { continue };
        for Growth { what, values: [small, large] } in times {
            let is_judged = large >= NOISE;
            time_ratios.extend(is_judged.then_some(large / small));
            let growth = if is_judged { ratio(large / small) } else { "too short to tell".to_owned() };
            table.row(shape.name(), [what, time(small), time(large), growth]);
        }
        for Growth { what, values: [small, large] } in peaks {
            memory_ratios.push(large / small);
            table.row(shape.name(), [what, memory(small), memory(large), ratio(large / small)]);
        }
    }
    report.add(
        &table,
        &[
            Target("time for ten times the source, worst phase", AtMost(12.0), maximum(&time_ratios)),
            Target("memory for ten times the source, worst command", AtMost(12.0), maximum(&memory_ratios)),
        ],
    );
}

/// Gives the times and the peaks of memory.
fn race(bench: &Bench, shape: Shape) -> Result<(Vec<Growth>, Vec<Growth>)> {
    let folder = bench.tools.folder(shape.name())?;
    let programs = [Generated::write(shape, 10_000, &folder)?, Generated::write(shape, 100_000, &folder)?];
    let (mut times, mut peaks) = (Vec::new(), Vec::new());
    for command in COMMANDS {
        let job = |program: &Generated| bench.tools.lcc().args(command).arg(&program.source).reading(&program.input);
        let sizes = bench.stopwatch.race(programs.each_ref().map(job).each_ref(), bench.runs)?;
        let name = format!("`lcc {}`", command.join(" "));
        times.push(Growth { what: name.clone(), values: sizes.each_ref().map(Samples::milliseconds) });
        peaks.push(Growth { what: format!("peak of {name}"), values: sizes.each_ref().map(Samples::mebibytes) });
        if command.contains(&"--timings") {
            times.extend(phases(&sizes)?);
        }
    }
    Ok((times, peaks))
}

fn phases(sizes: &[Samples; 2]) -> Result<Vec<Growth>> {
    let mut phases: Vec<Growth> = Vec::new();
    for (name, _) in sizes.iter().flat_map(Samples::diagnostics).flat_map(timings) {
        if phases.iter().all(|phase| phase.what != name) {
            let values = sizes.each_ref().map(|size| median(size.diagnostics().filter_map(|run| time_of(name, run))));
            phases.push(Growth { what: name.to_owned(), values });
        }
    }
    ensure!(!phases.is_empty(), "`lcc --timings` printed no line of the form `NAME  12.345 ms`");
    Ok(phases)
}

/// The total of a phase, which may have run more than once.
fn time_of(phase: &str, diagnostics: &str) -> Option<f64> {
    timings(diagnostics).filter(|&(name, _)| name == phase).map(|(_, time)| time).reduce(|total, time| total + time)
}

fn timings(diagnostics: &str) -> impl Iterator<Item = (&str, f64)> {
    diagnostics.lines().filter_map(|line| {
        let (name, milliseconds) = line.trim_end().strip_suffix(" ms")?.rsplit_once(' ')?;
        // The passes are one phase. Most take so little time each that their ratios would be noise.
        Some((if name.starts_with("pass ") { "passes" } else { name.trim() }, milliseconds.parse().ok()?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phases_are_read_among_other_diagnostics() {
        let diagnostics =
            "warning: slow by many ms\nparse      12.500 ms\n  dead code  1.000 ms\n  dead code  0.250 ms\n";
        assert_eq!(timings(diagnostics).count(), 3);
        assert_eq!(time_of("parse", diagnostics), Some(12.5));
        assert_eq!(time_of("dead code", diagnostics), Some(1.25));
        assert_eq!(time_of("code", diagnostics), None);
    }
}
