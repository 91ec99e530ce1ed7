//! The types of IR values.

use super::{ClassId, Module};

/// A base type under some number of array dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type {
    /// What the innermost elements are.
    pub base: Base,
    /// How many array dimensions there are: 0 for the base type itself.
    pub dimensions: u32,
}

/// A type that is not an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Base {
    /// A 32-bit integer that wraps.
    Int,
    /// False or true, in that order.
    Bool,
    /// A UTF-16 unit.
    Char,
    /// An IEEE 754 single.
    Float32,
    /// An IEEE 754 double.
    Float64,
    /// An immutable sequence of UTF-16 units, without identity. It is not an object and has no nil: code assigns
    /// a field, global or element of this type before it reads it.
    Text,
    /// A reference to an object of the class or of a subclass, or nil.
    Class(ClassId),
}

impl Type {
    /// See [`Base::Int`].
    pub const INT: Type = Type::of(Base::Int);
    /// See [`Base::Bool`].
    pub const BOOL: Type = Type::of(Base::Bool);
    /// See [`Base::Char`].
    pub const CHAR: Type = Type::of(Base::Char);
    /// See [`Base::Float32`].
    pub const FLOAT32: Type = Type::of(Base::Float32);
    /// See [`Base::Float64`].
    pub const FLOAT64: Type = Type::of(Base::Float64);
    /// See [`Base::Text`].
    pub const TEXT: Type = Type::of(Base::Text);
    /// Any object or array.
    pub const OBJECT: Type = Type::of(Base::Class(ClassId::ROOT));

    pub(crate) const NAMED: [(&str, Type); 6] = [
        ("int", Type::INT),
        ("bool", Type::BOOL),
        ("char", Type::CHAR),
        ("float32", Type::FLOAT32),
        ("float64", Type::FLOAT64),
        ("text", Type::TEXT),
    ];

    /// The base type itself.
    pub const fn of(base: Base) -> Type {
        Type { base, dimensions: 0 }
    }

    /// The type of the objects of `class`.
    pub const fn object(class: ClassId) -> Type {
        Type::of(Base::Class(class))
    }

    /// The type of arrays of this type.
    pub const fn array(self) -> Type {
        Type { base: self.base, dimensions: self.dimensions + 1 }
    }

    /// The type of the elements, if this is an array type.
    pub fn element(self) -> Option<Type> {
        Some(Type { base: self.base, dimensions: self.dimensions.checked_sub(1)? })
    }

    /// The class, if this is a class type.
    pub fn class(self) -> Option<ClassId> {
        match self {
            Type { base: Base::Class(class), dimensions: 0 } => Some(class),
            _ => None,
        }
    }

    /// Whether this is one of the two float types.
    pub fn is_float(self) -> bool {
        self == Type::FLOAT32 || self == Type::FLOAT64
    }

    /// Whether values are objects, arrays or nil.
    pub fn is_reference(self) -> bool {
        self.dimensions > 0 || self.class().is_some()
    }

    /// Whether values live in the heap: references and texts.
    pub fn is_in_heap(self) -> bool {
        self.is_reference() || self == Type::TEXT
    }
}

impl Module {
    /// Whether every value of type `sub` has type `sup` too. Arrays of references are covariant.
    pub fn is_subtype(&self, sub: Type, sup: Type) -> bool {
        match (sub.base, sup.base) {
            _ if sub == sup => true,
            (_, Base::Class(ClassId::ROOT)) if sub.dimensions > sup.dimensions => true,
            (Base::Class(class), Base::Class(ancestor)) if sub.dimensions == sup.dimensions => {
                self.ancestors(class).any(|class| class == ancestor)
            }
            _ => false,
        }
    }

    /// The name of a type in the IR's text form.
    pub fn type_name(&self, ty: Type) -> String {
        let base = match ty.base {
            Base::Class(class) => self.classes[class].name.as_str(),
            base => Type::NAMED.iter().find(|(_, named)| named.base == base).map_or("", |(name, _)| name),
        };
        base.to_owned() + &"[]".repeat(ty.dimensions as usize)
    }
}
