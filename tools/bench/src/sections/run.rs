//! Time and memory on the JIT, from source text to exit, beside precompiled Java and C.

use anyhow::Result;

use super::Bench;
use crate::measure::Samples;
use crate::programs::Program;
use crate::report::Bound::{AtMost, Below};
use crate::report::{Report, Table, Target, memory, ratio, time};
use crate::statistics::{geometric_mean, maximum};

pub fn measure(bench: &Bench, programs: &[Program], report: &mut Report) {
    let mut table = Table::new(
        "Run time and peak memory",
        &["program", "dialect", "lcc", "Java", "C", "lcc / Java", "lcc / C", "lcc peak", "Java peak", "C peak"],
    );
    let (mut to_java, mut to_c, mut memory_to_java) = (Vec::new(), Vec::new(), Vec::new());
    for program in programs {
        let Some(peers) = table.attempt(&program.name, || race(bench, program)) else { continue };
        let times @ [lcc, java, c] = peers.each_ref().map(Samples::milliseconds);
        let peaks @ [lcc_peak, java_peak, _] = peers.each_ref().map(Samples::mebibytes);
        to_java.push(lcc / java);
        to_c.push(lcc / c);
        memory_to_java.push(lcc_peak / java_peak);
        let cells = [program.extension()].into_iter().chain(times.map(time));
        table.row(&program.name, cells.chain([lcc / java, lcc / c].map(ratio)).chain(peaks.map(memory)));
    }
    report.add(
        &table,
        &[
            Target("run time against Java, geometric mean", AtMost(0.9), geometric_mean(&to_java)),
            Target("run time against `gcc -O2`, geometric mean", AtMost(1.3), geometric_mean(&to_c)),
            Target("run time against Java, worst program", AtMost(1.5), maximum(&to_java)),
            Target("peak memory against Java, worst program", Below(1.0), maximum(&memory_to_java)),
        ],
    );
}

fn race(bench: &Bench, program: &Program) -> Result<[Samples; 3]> {
    let input = program.file("input");
    let lcc = bench.tools.lcc().arg("run").arg(&program.source).reading(&input);
    let java = bench.tools.javac_classes(program)?.reading(&input);
    let c = bench.tools.native(&program.name, &program.file("main.c"))?.reading(&input);
    let [lcc, java, c] = bench.stopwatch.race([&lcc, &java, &c], bench.runs)?;
    java.check_output(&c)?;
    lcc.check_output(&c)?;
    Ok([lcc, java, c])
}
