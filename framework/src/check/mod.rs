//! The checker: resolves names and types as the manifest's rules say, and builds the typed tree.
//!
//! It goes on after an error. The faulty expression gets the error type, which fits everywhere, so that nothing
//! is reported twice. Where the dialect defers errors, that same expression is the code that stops the program.

mod arguments;
mod calls;
mod classes;
mod conversions;
mod declarations;
mod expressions;
mod flow;
mod functions;
mod loops;
mod operators;
mod places;
mod report;
mod scope;
mod statements;
mod string_class;
mod symbols;
mod type_names;

use crate::ast::{Item, Unit};
use crate::index::Index;
use crate::ir::{ClassKind, EntityRef, FunctionId};
use crate::manifest::Entry;
use crate::source::{Sources, Span};
use crate::syntax::Findings;
use crate::typed::{Program, Stmt};
use crate::{Goal, Language, Loader, ir};

/// The function or method at which a program starts, in the dialects that have one.
pub(crate) const MAIN: &str = "main";

/// How deeply statements may nest, and expressions too.
const MAX_NESTING: u32 = 10_000;

pub(crate) struct Checked {
    pub program: Program,
    pub sources: Sources,
    pub findings: Findings,
    pub index: Index,
}

struct Checker<'a> {
    language: &'a Language,
    loader: &'a dyn Loader,
    goal: Goal,
    sources: Sources,
    findings: Findings,
    index: Index,
    program: Program,
    classes: classes::ClassTable,
    scopes: scope::Scopes,
    /// The function whose body is being checked.
    body: Body,
    /// The variables that are surely assigned at this point.
    assigned: flow::Assigned,
    is_main_called: bool,
    fresh_names: usize,
    error_count: usize,
}

struct Body {
    function: FunctionId,
    is_top_level: bool,
    /// The declarations that a flat scope moves to the start.
    hoisted: Vec<Stmt>,
    has_return: bool,
    loop_depth: u32,
    statement_depth: u32,
    expression_depth: u32,
    /// Where a literal would stand directly after a minus sign.
    after_minus: Span,
}

pub(crate) fn check(
    language: &Language,
    loader: &dyn Loader,
    goal: Goal,
    unit: Option<Unit>,
    sources: Sources,
    findings: Findings,
) -> Checked {
    let mut checker = Checker {
        language,
        loader,
        goal,
        sources,
        findings,
        index: Index::default(),
        program: Program::default(),
        classes: classes::ClassTable::default(),
        scopes: scope::Scopes::default(),
        body: Body::new(FunctionId::new(0), false),
        assigned: flow::Assigned::default(),
        is_main_called: false,
        fresh_names: 0,
        error_count: 0,
    };
    checker.program.classes.push(ir::Class::new("Object".into(), ClassKind::BuiltIn, None));
    checker.add_built_in_classes();
    if let Some(unit) = unit {
        checker.unit(unit);
    }
    let Checker { program, sources, findings, index, .. } = checker;
    Checked { program, sources, findings, index }
}

impl Checker<'_> {
    fn unit(&mut self, unit: Unit) {
        let (mut classes, mut items) = (Vec::new(), unit.items);
        // In place, since a flat program has an item for each statement, and a second list of them is megabytes.
        for item in items.extract_if(.., |item| matches!(item, Item::Class(_))) {
            if let Item::Class(class) = item {
                classes.push(class);
            }
        }
        if let Some(class) = classes.first().filter(|_| self.language.manifest().classes.is_none()) {
            return self.report_missing_from_manifest("a `[classes]` table", class.name.span);
        }
        if self.language.rules.entry == Entry::ClassMain && !items.is_empty() {
            let what = "an `entry` that allows code outside classes";
            return self.report_missing_from_manifest(what, self.start_of_file());
        }
        let main_class = self.add_main_classes(classes);
        if self.language.rules.entry != Entry::ClassMain {
            self.top_level(items);
        }
        self.check_classes();
        if let Some(class) = main_class.filter(|_| self.language.rules.entry == Entry::ClassMain) {
            self.start_at_main_of(class);
        } else if self.program.entry.is_none() && self.goal == Goal::Program {
            self.report_missing_main("the program has no `main` to start at", self.start_of_file());
        }
    }

    fn start_of_file(&self) -> Span {
        self.sources.files()[0].span_of(0..0)
    }
}

impl Body {
    fn new(function: FunctionId, is_top_level: bool) -> Body {
        Body {
            function,
            is_top_level,
            hoisted: Vec::new(),
            has_return: false,
            loop_depth: 0,
            statement_depth: 0,
            expression_depth: 0,
            after_minus: Span::NONE,
        }
    }
}
