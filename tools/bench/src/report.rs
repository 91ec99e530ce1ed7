//! Markdown tables, and the verdict on each target.

use std::fmt;

use anyhow::Result;

/// What a whole run has found.
#[derive(Default)]
pub struct Report {
    verdicts: Vec<Vec<String>>,
    failures: usize,
}

impl Report {
    /// Prints a section's table, and notes whether its figures meet their targets.
    pub fn add(&mut self, table: &Table, targets: &[Target]) {
        if table.rows.is_empty() {
            return;
        }
        println!("\n{table}");
        self.failures += table.failures;
        self.verdicts.extend(targets.iter().map(|target| target.verdict(table.failures)));
    }

    /// Prints the table of all the targets that were measured.
    pub fn print_targets(&self) {
        let table = Table::new("Targets", &["what", "target", "measured", "result"]);
        println!("\n{}", Table { rows: self.verdicts.clone(), ..table });
    }

    /// Whether nothing was measured.
    pub fn is_empty(&self) -> bool {
        self.verdicts.is_empty()
    }

    /// Whether a program failed, or printed the wrong output.
    pub fn has_failures(&self) -> bool {
        self.failures > 0
    }
}

/// What is compared, the bound on the ratio, and the ratio that was measured.
pub struct Target(pub &'static str, pub Bound, pub f64);

/// The ratios that meet a target.
pub enum Bound {
    AtMost(f64),
    Below(f64),
}

impl Target {
    fn verdict(&self, failures: usize) -> Vec<String> {
        let &Target(what, ref bound, measured) = self;
        let (bound, is_within) = match *bound {
            Bound::AtMost(limit) => (format!("at most {limit} ×"), measured <= limit),
            Bound::Below(limit) => (format!("below {limit} ×"), measured < limit),
        };
        let result = match failures {
            0 if is_within => "met".to_owned(),
            0 => "**missed**".to_owned(),
            _ => format!("**missed** ({failures} failed)"),
        };
        vec![what.to_owned(), bound, ratio(measured), result]
    }
}

/// A Markdown table under a heading.
pub struct Table {
    title: &'static str,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    failures: usize,
}

impl Table {
    /// A table with no rows.
    pub fn new(title: &'static str, header: &[&str]) -> Table {
        Table { title, header: header.iter().map(ToString::to_string).collect(), rows: Vec::new(), failures: 0 }
    }

    /// Adds a row.
    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push([name.to_owned()].into_iter().chain(cells).collect());
    }

    /// Takes a measurement. One that fails gets a row that says so, and does not stop the others.
    pub fn attempt<T>(&mut self, name: &str, measure: impl FnOnce() -> Result<T>) -> Option<T> {
        eprintln!("measuring {name}");
        let outcome = measure();
        if let Err(error) = &outcome {
            eprintln!("error: {name}: {error:#}");
            self.row(name, ["failed".to_owned()]);
            self.failures += 1;
        }
        outcome.ok()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| {
            let cells = self.rows.iter().chain([&self.header]).filter_map(|row| row.get(column));
            cells.map(|cell| cell.chars().count()).fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(formatter, "### {}", self.title)?;
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            write!(formatter, "\n|")?;
            for (column, &width) in widths.iter().enumerate() {
                write!(formatter, " {:width$} |", row.get(column).map_or("", String::as_str))?;
            }
        }
        Ok(())
    }
}

/// A cell with a time.
pub fn time(milliseconds: f64) -> String {
    cell(milliseconds, if milliseconds < 100.0 { 1 } else { 0 }, "ms")
}

/// A cell with an amount of memory.
pub fn memory(mebibytes: f64) -> String {
    cell(mebibytes, 1, "MiB")
}

/// A cell with a ratio.
pub fn ratio(value: f64) -> String {
    cell(value, if value < 0.3 { 3 } else { 2 }, "×")
}

fn cell(value: f64, decimals: usize, unit: &str) -> String {
    if value.is_finite() { format!("{value:.decimals$} {unit}") } else { "none".to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_only_within_its_bound_and_without_failures() {
        for (bound, measured, failures, result) in [
            (Bound::AtMost(1.0), 1.0, 0, "met"),
            (Bound::AtMost(1.0), 1.01, 0, "**missed**"),
            (Bound::Below(1.0), 1.0, 0, "**missed**"),
            (Bound::Below(1.0), f64::NAN, 0, "**missed**"),
            (Bound::Below(1.0), 0.5, 2, "**missed** (2 failed)"),
        ] {
            assert_eq!(Target("speed", bound, measured).verdict(failures)[3], result);
        }
    }
}
