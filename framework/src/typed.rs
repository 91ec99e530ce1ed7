//! The typed tree: a program after checking. Names are resolved, conversions and copies are explicit, and sugar
//! is gone, so lowering has no decisions left that depend on the dialect.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::ast::Mode;
use crate::ir::{self, ClassId, Fault, FieldId, FunctionId, FunctionKind};
use crate::manifest::Action;
use crate::source::Span;
use crate::types::Type;

/// Classes, fields and functions keep their indices in the IR.
#[derive(Default)]
pub(crate) struct Program {
    pub classes: PrimaryMap<ClassId, ir::Class>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub variables: PrimaryMap<VariableId, Variable>,
    pub entry: Option<FunctionId>,
    /// The types of the places that may change while a caller is waiting. A reference parameter of any other type
    /// cannot tell its argument from the argument's value, so it needs no address.
    pub volatile_types: FxHashSet<Type>,
}

pub(crate) struct Field {
    pub name: SmolStr,
    pub class: ClassId,
    pub ty: Type,
    pub span: Span,
}

pub(crate) struct Function {
    pub name: SmolStr,
    pub kind: FunctionKind,
    /// With the receiver first, if there is one.
    pub parameters: Vec<VariableId>,
    pub result: Type,
    pub body: Vec<Stmt>,
    pub name_span: Span,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VariableId(u32);
entity_impl!(VariableId);

pub(crate) struct Variable {
    /// None if the checker made it up.
    pub name: Option<SmolStr>,
    pub ty: Type,
    pub span: Span,
    pub owner: FunctionId,
    /// How it was passed, if it is a parameter.
    pub mode: Option<Mode>,
    /// A reference parameter that is one only by default also takes a value, in a temporary.
    pub is_mode_written: bool,
    /// The size of each dimension, if it is a fixed array.
    pub shape: Vec<i32>,
    pub scope_position: Option<u32>,
    pub is_mentioned: bool,
    /// Another function uses it.
    pub is_shared: bool,
    /// A pointer may refer to it.
    pub is_addressed: bool,
    /// It is an argument that is not passed by value.
    pub is_referenced: bool,
    /// Some read of it, or of an element, has to check that it was assigned.
    pub is_tracked: bool,
}

pub(crate) enum Stmt {
    /// Makes a new variable, which starts as the value or else as zero and unassigned.
    Declare(VariableId, Option<Expr>),
    Assign(Place, Expr),
    Evaluate(Expr),
    /// Runs the first arm whose condition holds, or else the last statements.
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// Runs `body` and then `update`, again and again.
    Loop {
        body: Vec<Stmt>,
        update: Vec<Stmt>,
    },
    /// Leaves the innermost loop unless the condition has this value.
    Require(Expr, bool),
    Break(Span),
    /// Goes to the innermost loop's update.
    Continue(Span),
    Return(Option<Expr>, Span),
}

pub(crate) struct Expr {
    pub kind: Box<ExprKind>,
    pub ty: Type,
    /// The operation itself, which is where its run-time errors are reported.
    pub span: Span,
}

pub(crate) enum ExprKind {
    Constant(Constant),
    Read(Place),
    Apply(Action, Vec<Expr>),
    /// A character of a text.
    CharacterAt(Expr, Expr),
    Conditional(Expr, Expr, Expr),
    /// To the type of the whole expression. It cannot fail.
    Convert(Expr),
    /// Down to the type of the whole expression, which has this name.
    Cast(Expr, String),
    /// An array with new elements at every level.
    Copy(Expr),
    /// A method gets its receiver as the first argument.
    Call {
        function: FunctionId,
        arguments: Vec<Argument>,
        is_virtual: bool,
    },
    /// An object of the type of the whole expression. Only the root class has no constructor.
    Construct(Option<FunctionId>, Vec<Argument>),
    /// With the size of each dimension that is to be made, and the first elements.
    NewArray(Vec<Expr>, Option<Initialiser>),
    AddressOf(Place),
    /// Evaluates the operands and raises the fault. Without a fault of its own, one of the operands fails.
    Fail(Vec<Expr>, Option<Fault>),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Constant {
    Int(i32),
    Bool(bool),
    Char(u16),
    /// Exactly a single, if that is the expression's type.
    Float(f64),
    Text(String),
    Nil,
}

pub(crate) enum Initialiser {
    Value(Expr),
    List(Vec<Initialiser>),
}

pub(crate) enum Argument {
    Value(Expr),
    Place(Place),
}

/// Something that can be read and assigned.
pub(crate) struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

pub(crate) enum PlaceKind {
    Variable {
        variable: VariableId,
        may_be_unassigned: bool,
    },
    Field(Expr, FieldId),
    /// Of an array, or counted from a pointer.
    Element(Expr, Expr),
    /// Of a fixed array, with an index for each dimension.
    Cell(VariableId, Vec<Expr>),
    /// Of a text. Assigning it gives the inner place a new text.
    Character(Box<Place>, Expr),
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind: Box::new(kind), ty, span }
    }

    pub fn int(value: i32, span: Span) -> Expr {
        Expr::new(ExprKind::Constant(Constant::Int(value)), Type::INT, span)
    }

    pub fn apply(action: Action, operands: impl Into<Vec<Expr>>, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Apply(action, operands.into()), ty, span)
    }

    /// Stands for an expression with an error that was reported already, perhaps in one of `operands`.
    pub fn error(operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
        Expr::new(ExprKind::Fail(operands.into(), None), Type::ERROR, span)
    }

    pub fn constant(&self) -> Option<&Constant> {
        match &*self.kind {
            ExprKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i32> {
        match self.constant()? {
            Constant::Int(value) => Some(*value),
            _ => None,
        }
    }
}

impl Place {
    pub fn read(self) -> Expr {
        let (ty, span) = (self.ty, self.span);
        match self.kind {
            PlaceKind::Character(text, index) => Expr::new(ExprKind::CharacterAt(text.read(), index), ty, span),
            _ => Expr::new(ExprKind::Read(self), ty, span),
        }
    }
}
