//! The types of source programs.

use crate::ir::{self, ClassId};

/// Arrays of pointers to a base type. There are no pointers to arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub base: Base,
    pub pointers: u32,
    pub dimensions: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    /// A type that the IR has too.
    Value(ir::Base),
    /// The type of the literal nil, below every reference and pointer.
    Nil,
    /// The result of a function that has none.
    Void,
    /// The type of anything with an error in it. It fits everywhere, so that the error is reported once.
    Error,
}

impl Type {
    pub const INT: Type = Type::value(ir::Base::Int);
    pub const BOOL: Type = Type::value(ir::Base::Bool);
    pub const CHAR: Type = Type::value(ir::Base::Char);
    pub const FLOAT32: Type = Type::value(ir::Base::Float32);
    pub const FLOAT64: Type = Type::value(ir::Base::Float64);
    pub const TEXT: Type = Type::value(ir::Base::Text);
    pub const NIL: Type = Type::of(Base::Nil);
    pub const VOID: Type = Type::of(Base::Void);
    pub const ERROR: Type = Type::of(Base::Error);

    pub const fn of(base: Base) -> Type {
        Type { base, pointers: 0, dimensions: 0 }
    }

    pub const fn value(base: ir::Base) -> Type {
        Type::of(Base::Value(base))
    }

    pub const fn object(class: ClassId) -> Type {
        Type::value(ir::Base::Class(class))
    }

    /// The type that a manifest spells as `int`, `text[]` or `void`.
    pub fn from_canonical(spelling: &str) -> Option<Type> {
        let name = spelling.trim_end_matches("[]");
        let dimensions = (spelling.len() - name.len()) as u32 / 2;
        match spelling {
            "void" => Some(Type::VOID),
            "nil" => Some(Type::NIL),
            _ => ir::Type::NAMED
                .iter()
                .find(|(known, _)| *known == name)
                .map(|(_, ty)| Type::value(ty.base).arrays(dimensions)),
        }
    }

    /// The same type in the IR, unless it needs a representation chosen for it.
    pub fn in_ir(self) -> Option<ir::Type> {
        match self.base {
            Base::Value(base) if self.pointers == 0 => Some(ir::Type { base, dimensions: self.dimensions }),
            _ => None,
        }
    }

    /// This type under `count` more array dimensions.
    pub fn arrays(self, count: u32) -> Type {
        if self.is_error() { self } else { Type { dimensions: self.dimensions + count, ..self } }
    }

    pub fn pointer(self) -> Type {
        Type { pointers: self.pointers + 1, ..self }
    }

    /// The type of an array's elements, or of what a pointer refers to.
    pub fn element(self) -> Option<Type> {
        match self {
            Type { dimensions: 1.., .. } => Some(Type { dimensions: self.dimensions - 1, ..self }),
            Type { pointers: 1.., .. } => Some(Type { pointers: self.pointers - 1, ..self }),
            _ => None,
        }
    }

    /// This type without its array dimensions.
    pub fn innermost(self) -> Type {
        Type { dimensions: 0, ..self }
    }

    /// This type with a level of pointer for each array dimension.
    pub fn as_pointer(self) -> Type {
        Type { pointers: self.pointers + self.dimensions, ..self.innermost() }
    }

    pub fn class(self) -> Option<ClassId> {
        self.in_ir()?.class()
    }

    pub fn is_error(self) -> bool {
        self.base == Base::Error
    }

    pub fn is_array(self) -> bool {
        self.dimensions > 0
    }

    pub fn is_pointer(self) -> bool {
        self.pointers > 0 && self.dimensions == 0
    }

    pub fn is_float(self) -> bool {
        self == Type::FLOAT32 || self == Type::FLOAT64
    }

    pub fn is_number(self) -> bool {
        self == Type::INT || self.is_float()
    }

    /// Whether it is a number, a boolean, a character or a text.
    pub fn is_basic(self) -> bool {
        self.in_ir().is_some_and(|ty| !ty.is_reference())
    }
}
