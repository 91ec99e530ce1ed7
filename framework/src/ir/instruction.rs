//! Instructions, their operands, and the terminators of blocks.

use smallvec::SmallVec;

use super::{Base, BlockId, ClassId, FaultId, FieldId, FunctionId, GlobalId, InlinedCall, TextId, Type, Var};
use crate::source::Span;

/// `result = op arguments`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instruction {
    /// The variable assigned. An operation that has a value always has one, even if nothing reads it.
    pub result: Option<Var>,
    /// What it does.
    pub op: Op,
    /// The operands, in the order that [`Op`] lists them, which is also the order of evaluation in the source.
    pub arguments: Arguments,
    /// Where it comes from.
    pub position: Position,
}

/// The operands of an instruction.
pub type Arguments = SmallVec<[Operand; 2]>;

/// Where a piece of code comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    /// The source text, or [`Span::NONE`] in code that the compiler supplies.
    pub span: Span,
    /// The call that this code replaced.
    pub inlined_at: Option<InlinedCall>,
}

/// A variable or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// The current value of a variable.
    Var(Var),
    /// An integer.
    Int(i32),
    /// A boolean.
    Bool(bool),
    /// A UTF-16 unit.
    Char(u16),
    /// The bits of a single.
    Float32(u32),
    /// The bits of a double.
    Float64(u64),
    /// A constant text.
    Text(TextId),
    /// Nil, as a value of a reference type.
    Nil(Type),
}

/// An operation. Each comment starts with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `value`: itself.
    Copy,
    /// `left, right`, both of the result's type.
    Binary(BinaryOp),
    /// `left, right`: two values of one type, which is not text. References compare by identity.
    Compare(Comparison),
    /// `number`: its opposite.
    Negate,
    /// `boolean`: its opposite.
    Not,
    /// `condition, first, second`: `first` if the condition holds, else `second`. Only the `select` pass makes it.
    Select,
    /// `value`: converted from an integer to a float or a character, or back. Float to integer truncates and
    /// saturates, and NaN gives 0.
    Convert(Type),
    /// `reference`: itself, under a type that it is known to have.
    Retype(Type),
    /// `object`, which is not nil: whether its class is exactly this one. Only the `dispatch` pass makes it.
    HasClass(ClassId),
    /// The value of a global.
    LoadGlobal(GlobalId),
    /// `value`: assigns a global.
    StoreGlobal(GlobalId),
    /// A blank object. Until the `construct` pass has run, the class is one without constructors.
    New(ClassId),
    /// `arguments...`: makes a blank object, runs the constructor on it, and gives the object.
    Construct(FunctionId),
    /// `object`: the value of its field.
    LoadField(FieldId),
    /// `object, value`: assigns its field.
    StoreField(FieldId),
    /// `length`: an array of zeros or nils, of this element type.
    NewArray(Type),
    /// `array`: its length.
    Length,
    /// `array, index`: the element.
    LoadElement,
    /// `array, index, value`: assigns the element.
    StoreElement,
    /// `arguments...`: calls exactly this function.
    Call(FunctionId),
    /// `receiver, arguments...`: calls this method, or the override that the receiver's class has.
    CallVirtual(FunctionId),
    /// `arguments...`: something that each back end supplies.
    Primitive(Primitive),
    /// Stops the program unless the check passes.
    Check(Check),
}

/// A test that stops the program when it fails, with the error that [`Module::fault_of`](super::Module::fault_of)
/// gives. Each comment starts with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    /// `reference`: it is not nil.
    NonNil,
    /// `index, length`: the index is from 0 to `length - 1`. The length is never negative.
    Index,
    /// `divisor`: it is not 0.
    NonZero,
    /// `size`: it is not negative.
    Size,
    /// `reference`: it is nil or has this type. The fault is raised otherwise.
    Cast(Type, FaultId),
    /// `array, reference`: the reference is nil or fits the element type that the array was made with.
    Store,
    /// `condition, details...`: the condition holds. At most three details, integers or texts, fill in the message.
    Holds(FaultId),
}

/// How a block ends.
#[derive(Clone, Debug, PartialEq)]
pub enum Terminator {
    /// Goes to another block.
    Jump(Edge),
    /// Takes the first edge if the boolean is true, and else the second.
    Branch(Operand, [Edge; 2]),
    /// Leaves the function, with its result if it has one.
    Return(Option<Operand>),
    /// Stops the program.
    Fail(FaultId),
}

/// The way from one block to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// The block to go to.
    pub target: BlockId,
    /// The values of its parameters.
    pub arguments: Vec<Operand>,
}

macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            /// Every one, in the order of their discriminants.
            pub const ALL: &[$name] = &[$($name::$variant),*];

            /// Its name in the IR's text form and in manifests.
            pub fn name(self) -> &'static str {
                match self {
                    $($name::$variant => $text,)*
                }
            }

            /// The one with this name.
            pub fn from_name(name: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|candidate| candidate.name() == name)
            }
        }
    };
}

named! {
    /// An arithmetic or logical operation. Integers and characters wrap.
    BinaryOp {
        /// On integers, floats and characters.
        Add = "add",
        /// On integers, floats and characters.
        Subtract = "sub",
        /// On integers and floats.
        Multiply = "mul",
        /// On integers and floats. An integer divisor is not 0; the quotient truncates, and MIN / -1 is MIN.
        Divide = "div",
        /// On integers. The divisor is not 0, and the result has the sign of the dividend.
        Remainder = "rem",
        /// On booleans.
        And = "and",
        /// On booleans.
        Or = "or",
    }
}

named! {
    /// A comparison. With a NaN, only `ne` holds.
    Comparison {
        /// Equal.
        Equal = "eq",
        /// Not equal.
        NotEqual = "ne",
        /// Less.
        Less = "lt",
        /// Less or equal.
        LessOrEqual = "le",
        /// Greater.
        Greater = "gt",
        /// Greater or equal.
        GreaterOrEqual = "ge",
    }
}

named! {
    /// An operation that each back end supplies. Only those that read can fail, as
    /// [`Console`](crate::backend::Console) does.
    Primitive {
        /// Prints an integer in decimal.
        PrintInt = "print-int",
        /// Prints a UTF-16 unit.
        PrintChar = "print-char",
        /// Prints a text.
        PrintText = "print-text",
        /// Reads a word, which must be an integer.
        ReadInt = "read-int",
        /// Reads a word.
        ReadWord = "read-word",
        /// Reads a UTF-16 unit, with any line end as LF.
        ReadChar = "read-char",
        /// Reads the rest of the line, without its end.
        ReadLine = "read-line",
        /// The length of a text.
        TextLength = "text-length",
        /// The unit of a text at an index, which is in range.
        TextAt = "text-at",
        /// One text followed by another.
        TextConcat = "text-concat",
        /// The part of a text from one index up to another, which are in range and in order.
        TextSlice = "text-slice",
        /// Negative, zero or positive as one text sorts before, with or after another, unit by unit.
        TextCompare = "text-compare",
        /// The text of one unit.
        TextOfChar = "text-of-char",
        /// An integer in decimal.
        TextOfInt = "text-of-int",
        /// A single, as [`format_float32`](crate::backend::format_float32) writes it.
        TextOfFloat32 = "text-of-float32",
        /// A double, as [`format_float64`](crate::backend::format_float64) writes it.
        TextOfFloat64 = "text-of-float64",
        /// The single nearest to a text, which is a well-formed decimal number.
        ParseFloat32 = "parse-float32",
        /// The double nearest to a text, which is a well-formed decimal number.
        ParseFloat64 = "parse-float64",
        /// See [`power_float64`](crate::backend::power_float64).
        PowerFloat64 = "power-float64",
        /// `source, target, start`: copies all of one array into another of the same type, from index `start` of
        /// the target on. They fit, and they are not references or texts.
        CopyElements = "copy-elements",
    }
}

impl Primitive {
    /// The types of the parameters and of the result.
    pub fn signature(self) -> (&'static [Type], Option<Type>) {
        use Primitive::*;
        match self {
            PrintInt => (&[Type::INT], None),
            PrintChar => (&[Type::CHAR], None),
            PrintText => (&[Type::TEXT], None),
            ReadInt => (&[], Some(Type::INT)),
            ReadWord | ReadLine => (&[], Some(Type::TEXT)),
            ReadChar => (&[], Some(Type::CHAR)),
            TextLength => (&[Type::TEXT], Some(Type::INT)),
            TextAt => (&[Type::TEXT, Type::INT], Some(Type::CHAR)),
            TextConcat => (&[Type::TEXT, Type::TEXT], Some(Type::TEXT)),
            TextSlice => (&[Type::TEXT, Type::INT, Type::INT], Some(Type::TEXT)),
            TextCompare => (&[Type::TEXT, Type::TEXT], Some(Type::INT)),
            TextOfChar => (&[Type::CHAR], Some(Type::TEXT)),
            TextOfInt => (&[Type::INT], Some(Type::TEXT)),
            TextOfFloat32 => (&[Type::FLOAT32], Some(Type::TEXT)),
            TextOfFloat64 => (&[Type::FLOAT64], Some(Type::TEXT)),
            ParseFloat32 => (&[Type::TEXT], Some(Type::FLOAT32)),
            ParseFloat64 => (&[Type::TEXT], Some(Type::FLOAT64)),
            PowerFloat64 => (&[Type::FLOAT64, Type::FLOAT64], Some(Type::FLOAT64)),
            CopyElements => (&[Type::OBJECT, Type::OBJECT, Type::INT], None),
        }
    }

    /// Whether it only computes a value from its operands.
    pub fn is_pure(self) -> bool {
        self.signature().1.is_some() && !self.signature().0.is_empty()
    }
}

impl Comparison {
    /// The comparison that holds exactly when this one does not, unless an operand is NaN.
    pub fn negated(self) -> Comparison {
        use Comparison::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterOrEqual,
            LessOrEqual => Greater,
            Greater => LessOrEqual,
            GreaterOrEqual => Less,
        }
    }

    /// The comparison that gives the same answer with the operands exchanged.
    pub fn swapped(self) -> Comparison {
        use Comparison::*;
        match self {
            Equal | NotEqual => self,
            Less => Greater,
            LessOrEqual => GreaterOrEqual,
            Greater => Less,
            GreaterOrEqual => LessOrEqual,
        }
    }

    /// Applies the comparison.
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::Less => left < right,
            Comparison::LessOrEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterOrEqual => left >= right,
        }
    }
}

impl Op {
    /// Whether the operation can be left out when nothing reads its result.
    pub fn is_removable(self) -> bool {
        match self {
            Op::StoreGlobal(_) | Op::StoreField(_) | Op::StoreElement | Op::Check(_) => false,
            Op::Construct(_) | Op::Call(_) | Op::CallVirtual(_) => false,
            // An array that is too large for the heap is an error even if nothing uses it.
            Op::NewArray(_) => false,
            Op::Primitive(primitive) => primitive.is_pure(),
            _ => true,
        }
    }

    /// The function that the operation names.
    pub fn callee(self) -> Option<FunctionId> {
        match self {
            Op::Construct(function) | Op::Call(function) | Op::CallVirtual(function) => Some(function),
            _ => None,
        }
    }
}

impl Instruction {
    pub(crate) fn new(result: Option<Var>, op: Op, arguments: &[Operand], position: Position) -> Instruction {
        Instruction { result, op, arguments: SmallVec::from_slice(arguments), position }
    }

    /// The variables that it reads.
    pub fn uses(&self) -> impl Iterator<Item = Var> + '_ {
        self.arguments.iter().filter_map(|argument| argument.var())
    }
}

impl Operand {
    /// The variable, unless this is a constant.
    pub fn var(self) -> Option<Var> {
        match self {
            Operand::Var(variable) => Some(variable),
            _ => None,
        }
    }

    /// The value that a new field or element of type `ty` holds. Texts have none.
    pub fn zero(ty: Type) -> Option<Operand> {
        Some(match ty.base {
            _ if ty.is_reference() => Operand::Nil(ty),
            Base::Int => Operand::Int(0),
            Base::Bool => Operand::Bool(false),
            Base::Char => Operand::Char(0),
            Base::Float32 => Operand::Float32(0),
            Base::Float64 => Operand::Float64(0),
            Base::Text | Base::Class(_) => return None,
        })
    }
}

impl From<Var> for Operand {
    fn from(variable: Var) -> Operand {
        Operand::Var(variable)
    }
}

impl From<Span> for Position {
    fn from(span: Span) -> Position {
        Position { span, inlined_at: None }
    }
}

impl From<BlockId> for Edge {
    fn from(target: BlockId) -> Edge {
        Edge { target, arguments: Vec::new() }
    }
}

impl Terminator {
    /// The ways out of the block.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_ref(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Fail(_) => &[],
        }
    }

    pub(crate) fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_mut(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Fail(_) => &mut [],
        }
    }

    /// The condition of a branch, or the value of a return.
    pub fn operand(&self) -> Option<Operand> {
        match *self {
            Terminator::Branch(operand, _) | Terminator::Return(Some(operand)) => Some(operand),
            _ => None,
        }
    }

    /// The variables that it reads, those on its edges included.
    pub fn uses(&self) -> impl Iterator<Item = Var> + '_ {
        let passed = self.edges().iter().flat_map(|edge| edge.arguments.iter().copied());
        self.operand().into_iter().chain(passed).filter_map(Operand::var)
    }

    pub(crate) fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Operand)) {
        if let Terminator::Branch(operand, _) | Terminator::Return(Some(operand)) = self {
            visit(operand);
        }
        self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments).for_each(visit);
    }
}
