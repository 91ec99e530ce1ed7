//! Checking and running 100,000 lines, beside gcc on the same program in C.

use anyhow::Result;

use super::Bench;
use crate::generate::{Generated, Shape};
use crate::measure::Samples;
use crate::report::Bound::{AtMost, Below};
use crate::report::{Report, Table, Target, ratio, time};
use crate::statistics::maximum;

pub fn measure(bench: &Bench, report: &mut Report) {
    let mut table = Table::new(
        "100,000 lines",
        &["program", "`lcc check`", "`gcc -fsyntax-only`", "ratio", "`lcc run`", "`gcc -O0 -c`", "ratio"],
    );
    let (mut checks, mut runs) = (Vec::new(), Vec::new());
    for shape in bench.shapes() {
        let Some([check, syntax, run, compile]) = table.attempt(shape.name(), || race(bench, shape)) else { continue };
        checks.push(check / syntax);
        runs.push(run / compile);
        let cells = |lcc, gcc| [time(lcc), time(gcc), ratio(lcc / gcc)];
        table.row(shape.name(), [cells(check, syntax), cells(run, compile)].concat());
    }
    report.add(
        &table,
        &[
            Target("`lcc check` on 100,000 lines against `gcc -fsyntax-only`, worst", Below(1.0), maximum(&checks)),
            Target("`lcc run` on 100,000 lines against `gcc -O0 -c`, worst", AtMost(0.25), maximum(&runs)),
        ],
    );
}

fn race(bench: &Bench, shape: Shape) -> Result<[f64; 4]> {
    let tools = &bench.tools;
    let program = Generated::write(shape, 100_000, &tools.folder(shape.name())?)?;
    let object = program.in_c.with_extension("o");
    let check = tools.lcc().arg("check").arg(&program.source);
    let syntax = tools.gcc().arg("-fsyntax-only").arg(&program.in_c);
    let run = tools.lcc().arg("run").arg(&program.source).reading(&program.input);
    let compile = tools.gcc().args(["-O0", "-c"]).arg(&program.in_c).arg("-o").arg(&object);
    let [check, syntax, run, compile] = bench.stopwatch.race([&check, &syntax, &run, &compile], bench.runs)?;

    let [native] = bench.stopwatch.race([&tools.native(shape.name(), &object)?.reading(&program.input)], 1)?;
    run.check_output(&native)?;
    Ok([check, syntax, run, compile].each_ref().map(Samples::milliseconds))
}
