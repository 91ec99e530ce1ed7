//! lcc's class files beside javac's, both precompiled and on the same JVM.

use anyhow::Result;

use super::Bench;
use crate::programs::Program;
use crate::report::Bound::AtMost;
use crate::report::{Report, Table, Target, ratio, time};
use crate::statistics::geometric_mean;

pub fn measure(bench: &Bench, programs: &[Program], report: &mut Report) {
    let mut table = Table::new("Class files", &["program", "dialect", "lcc's", "javac's", "ratio"]);
    let mut ratios = Vec::new();
    for program in programs {
        let Some((ours, theirs)) = table.attempt(&program.name, || race(bench, program)) else { continue };
        ratios.push(ours / theirs);
        table.row(&program.name, [program.extension(), time(ours), time(theirs), ratio(ours / theirs)]);
    }
    report.add(&table, &[Target("class files against javac's, geometric mean", AtMost(1.1), geometric_mean(&ratios))]);
}

fn race(bench: &Bench, program: &Program) -> Result<(f64, f64)> {
    let input = program.file("input");
    let ours = bench.tools.lcc_jar(program)?.reading(&input);
    let theirs = bench.tools.javac_jar(program)?.reading(&input);
    let [ours, theirs] = bench.stopwatch.race([&ours, &theirs], bench.runs)?;
    ours.check_output(&theirs)?;
    Ok((ours.milliseconds(), theirs.milliseconds()))
}
