//! Generates large programs, line for line the same in a dialect and in C.
//!
//! Every statement is random, and the printed checksum covers every variable and array cell.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const TABLE_SIZE: usize = 64;
const LINES_PER_FUNCTION: usize = 20;
const LINES_PER_VARIABLE: usize = 50;

/// The files of a generated program.
pub struct Generated {
    pub source: PathBuf,
    pub in_c: PathBuf,
    pub input: PathBuf,
}

impl Generated {
    /// Writes a program of exactly `lines` lines, at least 100. The same arguments give the same text.
    pub fn write(shape: Shape, lines: usize, folder: &Path) -> io::Result<Generated> {
        let file = |extension| folder.join(format!("{}{lines}.{extension}", shape.name()));
        let files = Generated { source: file(shape.extension()), in_c: file("c"), input: folder.join("input") };
        fs::write(&files.input, "12345\n")?;
        let (source, in_c) = (BufWriter::new(File::create(&files.source)?), BufWriter::new(File::create(&files.in_c)?));
        let mut writer = Writer { shape, source, in_c, lines: 0, depth: 0, variables: 0, seed: 1 };
        match shape {
            Shape::Functions => writer.many_functions(lines)?,
            Shape::Flat => writer.flat_program(lines)?,
        }
        writer.source.flush()?;
        writer.in_c.flush()?;
        Ok(files)
    }
}

/// How a large program is laid out.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Thousands of small Cinc functions, each called from `main`.
    Functions,
    /// One stacklang program with thousands of variables, whose values come from the input.
    Flat,
}

impl Shape {
    /// Every shape.
    pub const ALL: [Shape; 2] = [Shape::Functions, Shape::Flat];

    /// The program's name in the report.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Functions => "functions",
            Shape::Flat => "flat",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Shape::Functions => "cinc",
            Shape::Flat => "stk",
        }
    }
}

struct Writer {
    shape: Shape,
    source: BufWriter<File>,
    in_c: BufWriter<File>,
    lines: usize,
    depth: usize,
    /// Statements may use `v0` and the following variables, this many in all.
    variables: usize,
    seed: u64,
}

impl Writer {
    fn many_functions(&mut self, lines: usize) -> io::Result<()> {
        let functions = lines / LINES_PER_FUNCTION - 1;
        self.variables = 4;
        self.line("// Many small functions.", "int printf(const char *, ...);")?;
        self.line("int[] table;", &format!("int table[{TABLE_SIZE}];"))?;
        for index in 0..functions {
            self.function(index)?;
        }
        self.open("func main: void -> void :", "int main(void) {")?;
        self.shared("int v0, v1, v2, v3, i, sum;")?;
        self.line(&format!("table = new int[{TABLE_SIZE}];"), ";")?;
        self.shared("v0 = 1; v1 = 2; v2 = 3; v3 = 4; sum = 0;")?;
        for index in 0..functions {
            self.shared(&format!("sum = sum * 31 + f{index}(sum, v{});", index % 4))?;
        }
        self.statements_until(lines - 8)?;
        self.shared("sum = sum + v0 + v1 + v2 + v3;")?;
        self.print_checksum("print sum;")?;
        self.close()
    }

    /// Writes all of a function's lines but the one that calls it.
    fn function(&mut self, index: usize) -> io::Result<()> {
        let end = self.lines + LINES_PER_FUNCTION - 1;
        self.open(&format!("func f{index}: int v0, int v1 -> int :"), &format!("int f{index}(int v0, int v1) {{"))?;
        self.shared("int v2, v3, i;")?;
        self.shared(&format!("v2 = v0 + {index}; v3 = v1 - v0; i = 0;"))?;
        self.statements_until(end - 2)?;
        self.shared("return v0 + v1 + v2 + v3;")?;
        self.close()
    }

    fn flat_program(&mut self, lines: usize) -> io::Result<()> {
        self.variables = lines / LINES_PER_VARIABLE;
        self.line("// One flat program.", "int printf(const char *, ...), scanf(const char *, ...);")?;
        self.open("{", "int main(void) {")?;
        self.line("var i, sum;", "int i, sum;")?;
        self.line(&format!("ref table; table = new {TABLE_SIZE};"), &format!("int table[{TABLE_SIZE}] = {{0}};"))?;
        self.line("read sum;", r#"scanf("%d", &sum);"#)?;
        for index in 0..self.variables {
            self.line(&format!("var v{index}; v{index} = sum + {index};"), &format!("int v{index} = sum + {index};"))?;
        }
        self.statements_until(lines - self.variables - 7)?;
        for index in 0..self.variables {
            self.shared(&format!("sum = sum * 31 + v{index};"))?;
        }
        self.print_checksum("write sum; writeln;")?;
        self.close()
    }

    /// Takes six lines.
    fn print_checksum(&mut self, print: &str) -> io::Result<()> {
        self.counting_loop(TABLE_SIZE, |writer| writer.shared("sum = sum * 31 + table[i];"))?;
        self.line(print, r#"printf("%d\n", sum);"#)
    }

    fn statements_until(&mut self, end: usize) -> io::Result<()> {
        while self.lines < end {
            match (self.random(10), end - self.lines) {
                (0, 6..) => self.array_loop()?,
                (1, 5..) => self.conditional(true)?,
                (2, 3..) => self.conditional(false)?,
                _ => self.assignment()?,
            }
        }
        Ok(())
    }

    fn array_loop(&mut self) -> io::Result<()> {
        let (rounds, offset, total) = (2 + self.random(14), self.random(TABLE_SIZE - 16), self.variable());
        self.counting_loop(rounds, |writer| {
            writer.shared(&format!("{total} = {total} + table[i + {offset}];"))?;
            let value = writer.expression();
            writer.shared(&format!("table[i] = {value} + i;"))
        })
    }

    fn counting_loop(&mut self, rounds: usize, body: impl FnOnce(&mut Writer) -> io::Result<()>) -> io::Result<()> {
        self.shared("i = 0;")?;
        self.open_test("while", &format!("i < {rounds}"))?;
        body(self)?;
        self.shared("i = i + 1;")?;
        self.close()
    }

    fn conditional(&mut self, has_else: bool) -> io::Result<()> {
        let comparison = ["<", ">", "<=", ">=", "!="][self.random(5)];
        let condition = format!("{} {comparison} {}", self.variable(), self.expression());
        self.open_test("if", &condition)?;
        self.assignment()?;
        if has_else {
            self.depth -= 1;
            self.open(if self.shape == Shape::Functions { ". else :" } else { "} else {" }, "} else {")?;
            self.assignment()?;
        }
        self.close()
    }

    /// Adds to the target's old value, so that no earlier statement is dead.
    fn assignment(&mut self) -> io::Result<()> {
        let target = if self.random(6) == 0 { format!("table[{}]", self.random(TABLE_SIZE)) } else { self.variable() };
        let value = self.expression();
        self.shared(&format!("{target} = {target} + {value};"))
    }

    fn expression(&mut self) -> String {
        let (left, right, constant) = (self.variable(), self.variable(), 2 + self.random(98));
        match self.random(8) {
            0 => format!("{left} / {constant} + {right}"),
            1 => format!("({left} + {right}) % {constant}"),
            2 => format!("table[{left} % {half} + {half}]", half = TABLE_SIZE / 2),
            3 => format!("{left} - table[{}]", constant % TABLE_SIZE),
            4 => format!("{left} * {constant} + {right}"),
            5 => format!("{left} * {right} + {constant}"),
            _ => format!("{left} + {constant}"),
        }
    }

    fn variable(&mut self) -> String {
        format!("v{}", self.random(self.variables))
    }

    /// Knuth's linear congruential generator: no update of a crate can change the programs.
    fn random(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn open_test(&mut self, keyword: &str, condition: &str) -> io::Result<()> {
        let in_c = format!("{keyword} ({condition}) {{");
        match self.shape {
            Shape::Functions => self.open(&format!("{keyword} {condition} :"), &in_c),
            Shape::Flat => self.open(&in_c, &in_c),
        }
    }

    fn open(&mut self, source: &str, in_c: &str) -> io::Result<()> {
        self.line(source, in_c)?;
        self.depth += 1;
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.depth -= 1;
        self.line(if self.shape == Shape::Functions { "." } else { "}" }, "}")
    }

    fn shared(&mut self, text: &str) -> io::Result<()> {
        self.line(text, text)
    }

    fn line(&mut self, source: &str, in_c: &str) -> io::Result<()> {
        let remainder = if self.shape == Shape::Functions { "mod" } else { "%" };
        let indent = "  ".repeat(self.depth);
        self.lines += 1;
        writeln!(self.source, "{indent}{}", source.replace('%', remainder))?;
        writeln!(self.in_c, "{indent}{in_c}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(shape: Shape, lines: usize) -> [String; 2] {
        let folder = tempfile::tempdir().unwrap();
        let files = Generated::write(shape, lines, folder.path()).unwrap();
        [files.source, files.in_c].map(|path| fs::read_to_string(path).unwrap())
    }

    #[test]
    fn programs_have_the_stated_size() {
        for shape in Shape::ALL {
            for lines in [100, 1234, 10_000, 100_000] {
                assert_eq!(texts(shape, lines).map(|text| text.lines().count()), [lines, lines], "{}", shape.name());
            }
        }
    }

    #[test]
    fn programs_are_the_same_each_time() {
        for shape in Shape::ALL {
            assert_eq!(texts(shape, 1000), texts(shape, 1000));
        }
    }
}
