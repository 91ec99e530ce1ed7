//! Learns which constructs a language has under its features, by printing a tiny program with each and checking it.

use lcc_framework::Goal;
use lcc_framework::ast::{Function, Mode, Parameter, TypeExpr};

use super::profile::Profile;
use super::tree::*;
use super::types::Type;

/// Something that only some languages have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Construct {
    /// The whole program is one block.
    OuterBlock,
    Initialiser,
    BareDeclaration,
    SeveralNames,
    /// A declaration after a statement of its block.
    LateDeclaration,
    /// A declaration that is marked as hiding another of its own block.
    Hiding,
    Global,
    Empty,
    InnerBlock,
    If,
    Else,
    ElseIf,
    Switch,
    While,
    DoWhile,
    RepeatUntil,
    For,
    Count,
    Step,
    ForEach,
    TypedForEach,
    Break,
    Continue,
    Routine,
    VoidRoutine,
    BareReturn,
    MissingReturn,
    BoolLiteral,
    Conditional,
    Truncation,
    Nil,
    Array,
    Matrix,
    /// `new` makes all the rows of a matrix.
    NewMatrix,
    List,
    Pointer,
    /// A string literal can hold a line end, a tab, a quote and a backslash.
    Escapes,
    /// One statement prints a text and an integer.
    SeveralPrinted,
}

impl Profile<'_> {
    pub fn probe(&mut self) -> Result<(), &'static str> {
        let int = self.probe_type(Type::INT);
        let declares =
            |profile: &Self, value| profile.accepts(vec![], vec![], vec![declaration(int.clone(), &x(), value)]);
        if !declares(self, None) && !declares(self, Some(natural(1))) {
            self.constructs.push(Construct::OuterBlock);
        }
        for (construct, value) in [(Construct::BareDeclaration, None), (Construct::Initialiser, Some(natural(1)))] {
            if declares(self, value) {
                self.constructs.push(construct);
            }
        }
        if !self.accepts(vec![], vec![], vec![self.declare(Type::INT, "x"), assignment()]) {
            return Err("the printer writes no valid program that declares and assigns an integer");
        }
        for (construct, statements) in self.statement_probes().into_iter().chain(self.type_probes()) {
            let main = std::iter::once(self.declare(Type::INT, "x")).chain(statements).collect();
            if self.accepts(vec![], vec![], main) {
                self.constructs.push(construct);
            }
        }
        self.probe_routines();
        Ok(())
    }

    /// Whether `inner` can be an operand of `operator` without parentheses.
    pub fn groups(&self, operator: &Ident, inner: &Expr, is_left: bool) -> bool {
        let (shape, sample) = match &*inner.kind {
            E::Binary(_, other, _) => (format!("x {other}"), Expr::binary(name(&x()), other.clone(), name(&x()))),
            E::Unary(other, _) => (other.to_string(), Expr::unary(other.clone(), name(&x()))),
            _ => return false,
        };
        *self.groupings.borrow_mut().entry(format!("{operator} {is_left} {shape}")).or_insert_with(|| {
            let (left, right) = if is_left { (sample, name(&x())) } else { (name(&x()), sample) };
            let main = vec![stmt(S::Assign(name(&x()), Expr::binary(left, operator.clone(), right)))];
            self.language.print(&self.unit(vec![], vec![], main, false)).is_some()
        })
    }

    fn statement_probes(&self) -> Vec<(Construct, Vec<Stmt>)> {
        use Construct::*;
        let (test, body) = (|| self.probe_condition(), || block([assignment()]));
        let when = |other| stmt(S::If(test(), body(), other));
        let count = |step| S::Count { variable: x(), start: natural(1), limit: natural(2), step, body: body() };
        let in_loop = |jump| S::While(test(), block([stmt(jump)]));
        let declare = |names, hides| {
            let value = (!self.constructs.contains(&BareDeclaration)).then(|| natural(1));
            S::Declare { ty: self.probe_type(Type::INT), names, value, hides }
        };
        let print = self.operation("print", &[Type::INT]).map_or(x(), |it| it.name.clone());
        let probes = [
            (SeveralPrinted, S::Print(print, vec![text("x"), natural(1)])),
            (SeveralNames, declare(vec![Ident::new("y"), Ident::new("z")], false)),
            (Hiding, declare(vec![x()], true)),
            (Empty, S::Empty),
            (InnerBlock, S::Block(vec![assignment()])),
            (If, S::If(test(), body(), None)),
            (Else, S::If(test(), body(), Some(body()))),
            (ElseIf, S::If(test(), body(), Some(when(None)))),
            (Switch, S::Switch { subject: name(&x()), equals: "", cases: vec![(natural(1), body())], default: None }),
            (While, S::While(test(), body())),
            (DoWhile, S::DoWhile(body(), test())),
            (RepeatUntil, S::RepeatUntil(body(), test())),
            (For, S::For { start: assignment(), condition: test(), update: assignment(), body: body() }),
            (Count, count(None)),
            (Step, count(Some(natural(1)))),
            (Break, in_loop(S::Break)),
            (Continue, in_loop(S::Continue)),
            (BoolLiteral, S::If(expr(E::Bool(true)), body(), None)),
            (Conditional, S::Assign(name(&x()), expr(E::Conditional(enclosed(test()), natural(1), natural(2))))),
            (
                Truncation,
                S::Assign(name(&x()), expr(E::Cast(expr(E::Float("1.5".into())), self.probe_type(Type::INT)))),
            ),
        ];
        let late = (LateDeclaration, vec![assignment(), self.declare(Type::INT, "y")]);
        probes.into_iter().map(|(construct, kind)| (construct, vec![stmt(kind)])).chain([late]).collect()
    }

    fn type_probes(&self) -> Vec<(Construct, Vec<Stmt>)> {
        use Construct::*;
        let (array, y) = (Type::INT.array(), Ident::new("y"));
        let with = |ty, kind| vec![self.declare(ty, "y"), stmt(kind)];
        let set = |value| S::Assign(name(&y), expr(value));
        let for_each = |ty| S::ForEach { ty, variable: x(), array: name(&y), body: block([assignment()]) };
        let first = element(&name(&y), natural(0));
        let nullable = if self.has_sized_arrays() { Type::INT.pointer() } else { array };
        let list = declaration(self.probe_type(array), &y, Some(expr(E::List(vec![natural(1)]))));
        vec![
            (Array, with(array, S::Assign(first.clone(), natural(1)))),
            (Matrix, with(array.array(), S::Assign(element(&first, natural(0)), natural(1)))),
            (NewMatrix, with(array.array(), set(E::NewArray(self.probe_type(Type::INT), vec![natural(1); 2])))),
            (ForEach, with(array, for_each(None))),
            (TypedForEach, with(array, for_each(Some(self.probe_type(Type::INT))))),
            (Pointer, with(Type::INT.pointer(), set(E::AddressOf(name(&x()))))),
            (Nil, with(nullable, set(E::Nil))),
            (Escapes, with(Type::TEXT, set(E::Text("\n\t\"\\".into())))),
            (List, vec![list]),
        ]
    }

    fn probe_routines(&mut self) {
        let int = self.probe_type(Type::INT);
        let define = |mode, result: Option<TypeExpr>, body: Stmt| {
            let parameters = vec![Parameter { mode, ty: int.clone(), name: x() }];
            vec![function(Ident::new("f"), parameters, result, block([body]))]
        };
        let give = || stmt(S::Return(Some(natural(1))));
        let maybe_give = stmt(S::If(self.probe_condition(), block([give()]), None));
        let probes = [
            (Construct::Routine, vec![], define(None, Some(int.clone()), give())),
            (Construct::VoidRoutine, vec![], define(None, self.void(), assignment())),
            (Construct::BareReturn, vec![], define(None, self.void(), stmt(S::Return(None)))),
            (Construct::MissingReturn, vec![], define(None, Some(int.clone()), maybe_give)),
            (
                Construct::Global,
                vec![declaration(int.clone(), &Ident::new("y"), None)],
                define(None, Some(int.clone()), give()),
            ),
        ];
        for (construct, globals, functions) in probes {
            if self.accepts(globals, functions, vec![]) {
                self.constructs.push(construct);
            }
        }
        let modes = [Mode::Value, Mode::Constant, Mode::Reference, Mode::Result, Mode::ValueResult];
        let is_accepted = |mode: &Mode| self.accepts(vec![], define(Some(*mode), Some(int.clone()), give()), vec![]);
        self.modes = modes.into_iter().filter(is_accepted).collect();
    }

    fn accepts(&self, globals: Vec<Stmt>, functions: Vec<Function>, main: Vec<Stmt>) -> bool {
        let no_files: Vec<(&str, &str)> = Vec::new();
        let check = |text| lcc_framework::compile(self.language, "<probe>", text, &no_files, Goal::Check);
        self.language
            .print(&self.unit(globals, functions, main, false))
            .is_some_and(|it| !check(it).report.has_errors())
    }

    fn probe_type(&self, ty: Type) -> TypeExpr {
        self.spell(ty, None, || self.has_sized_arrays().then(|| natural(1)))
    }

    fn declare(&self, ty: Type, name: &str) -> Stmt {
        let value = match ty {
            _ if self.constructs.contains(&Construct::BareDeclaration) => None,
            Type::INT => Some(natural(1)),
            Type::TEXT => Some(text("")),
            _ => Some(expr(E::NewArray(self.probe_type(ty.element().unwrap_or(ty)), vec![natural(1)]))),
        };
        declaration(self.probe_type(ty), &Ident::new(name), value)
    }

    fn probe_condition(&self) -> Expr {
        let comparison = ["lt", "ne"].into_iter().find_map(|does| self.operation(does, &[Type::INT; 2]));
        comparison.map_or(name(&x()), |it| Expr::binary(name(&x()), it.name.clone(), natural(1)))
    }
}

/// The integer variable that every probe has.
fn x() -> Ident {
    Ident::new("x")
}

fn assignment() -> Stmt {
    stmt(S::Assign(name(&x()), natural(1)))
}
