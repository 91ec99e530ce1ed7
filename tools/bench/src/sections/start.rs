//! Hello world from source text to exit, beside a precompiled Java one.

use anyhow::Result;

use super::Bench;
use crate::programs::Program;
use crate::report::Bound::AtMost;
use crate::report::{Report, Table, Target, ratio, time};
use crate::statistics::maximum;

/// Short runs are noisy, and cheap.
const EXTRA_RUNS: usize = 10;

pub fn measure(bench: &Bench, programs: &[Program], report: &mut Report) {
    let mut table = Table::new("Hello world, with ten times the runs", &["program", "lcc", "Java", "ratio"]);
    let mut ratios = Vec::new();
    for program in programs {
        let name = format!("{}{}", program.name, program.extension());
        let Some((lcc, java)) = table.attempt(&name, || race(bench, program)) else { continue };
        ratios.push(lcc / java);
        table.row(&name, [time(lcc), time(java), ratio(lcc / java)]);
    }
    report.add(&table, &[Target("hello world against Java, worst dialect", AtMost(0.1), maximum(&ratios))]);
}

fn race(bench: &Bench, program: &Program) -> Result<(f64, f64)> {
    let lcc = bench.tools.lcc().arg("run").arg(&program.source);
    let [lcc, java] = bench.stopwatch.race([&lcc, &bench.tools.javac_classes(program)?], bench.runs * EXTRA_RUNS)?;
    lcc.check_output(&java)?;
    Ok((lcc.milliseconds(), java.milliseconds()))
}
