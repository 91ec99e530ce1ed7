//! Writes stack code, with the mnemonics of chapter 6 of Fausto Spoto's book on compilers.

use super::{Block, Condition, Exit, Instruction, Op, lower};
use crate::backend::{format_float32, format_float64};
use crate::ir::{Base, Check, FieldId, FunctionId, FunctionKind, Module, Operand, Type};
use crate::listing::Listing;
use crate::source::Span;

/// Writes the stack code of a module. Block number `n` has the label `bn`.
pub struct Printer<'a> {
    module: &'a Module,
}

impl<'a> Printer<'a> {
    /// A printer for `module`.
    pub fn new(module: &'a Module) -> Printer<'a> {
        Printer { module }
    }

    /// The code of these functions.
    pub fn listing(&self, functions: impl IntoIterator<Item = FunctionId>) -> Listing {
        let mut listing = Listing::default();
        for function in functions {
            listing.separate();
            listing.push(self.signature(function), self.module.functions[function].span);
            let body = lower(self.module, function);
            for (index, block) in body.blocks.iter().enumerate() {
                listing.lines.extend(self.block(index, block).lines.into_iter().skip(usize::from(index == 0)));
            }
        }
        listing
    }

    /// The name and type of a function, such as `Led.isOn():boolean`.
    pub fn signature(&self, id: FunctionId) -> String {
        let function = &self.module.functions[id];
        let name = match function.kind {
            FunctionKind::Constructor(class) => self.module.classes[class].name.to_string(),
            _ => self.module.qualified_name(id),
        };
        let parameters = function.parameter_types().skip(usize::from(function.kind.has_receiver()));
        let parameters: Vec<String> = parameters.map(|ty| self.ty(ty)).collect();
        format!("{name}({}):{}", parameters.join(", "), self.result(function.result))
    }

    /// The label, instructions and exit of the block at `index` in its body.
    pub fn block(&self, index: usize, block: &Block) -> Listing {
        let mut listing = Listing::default();
        listing.push(format!("b{index}:"), Span::NONE);
        let mut rest = &block.instructions[..];
        while let Some(first) = rest.first() {
            let (text, length) = self.new_string(rest).unwrap_or_else(|| (self.op(first.op), 1));
            listing.push(format!("    {text}"), first.span);
            rest = &rest[length..];
        }
        listing.push(format!("    {}", self.exit(block.exit)), block.span);
        listing
    }

    /// The book has one instruction for making an object of a constant text.
    fn new_string(&self, instructions: &[Instruction]) -> Option<(String, usize)> {
        match instructions.first_chunk()?.each_ref().map(|instruction| instruction.op) {
            [Op::Allocate(constructor), Op::Dup(_), Op::Const(text @ Operand::Text(_)), Op::Call(called)]
                if called == constructor =>
            {
                Some((format!("newstring {}", self.constant(text)), 4))
            }
            _ => None,
        }
    }

    fn op(&self, op: Op) -> String {
        let module = self.module;
        match op {
            Op::Const(constant) => format!("const {}", self.constant(constant)),
            Op::Load(local) => format!("load {} of type {}", local.slot, self.ty(local.ty)),
            Op::Store(local) => format!("store {} of type {}", local.slot, self.ty(local.ty)),
            Op::Pop(ty) => format!("pop {}", self.ty(ty)),
            Op::Dup(ty) => format!("dup {}", self.ty(ty)),
            Op::Binary(op, ty) => format!("{} {}", op.name(), self.ty(ty)),
            Op::Compare(comparison, ty) => format!("{} {}", comparison.name(), self.ty(ty)),
            Op::Negate(ty) => format!("neg {}", self.ty(ty)),
            Op::Convert(from, to) | Op::Retype(from, to) => format!("cast {} into {}", self.ty(from), self.ty(to)),
            Op::LoadGlobal(global) => format!("getglobal {}", module.globals[global].name),
            Op::StoreGlobal(global) => format!("putglobal {}", module.globals[global].name),
            Op::New(class) => format!("new {}", module.classes[class].name),
            Op::Allocate(constructor) => {
                format!("new {}", self.result(module.functions[constructor].parameter_types().next()))
            }
            Op::LoadField(field) => format!("getfield {}", self.field(field)),
            Op::StoreField(field) => format!("putfield {}", self.field(field)),
            Op::NewArray(element) => format!("newarray of {}", self.ty(element)),
            Op::Length(element) => format!("arraylength of {}", self.ty(element.array())),
            Op::LoadElement(element) => format!("arrayload from {}", self.ty(element.array())),
            Op::StoreElement(element) => format!("arraystore into {}", self.ty(element.array())),
            Op::Call(callee) if matches!(module.functions[callee].kind, FunctionKind::Constructor(_)) => {
                format!("constructorcall {}", self.signature(callee))
            }
            Op::Call(callee) => format!("call {}", self.signature(callee)),
            Op::CallVirtual(method) => format!("virtualcall {}", self.signature(method)),
            Op::Primitive(primitive) => format!("primitive {}", primitive.name()),
            Op::Check { check, keeps_first, .. } => {
                format!("check {}{}", self.check(check), if keeps_first { " and keep" } else { "" })
            }
        }
    }

    fn check(&self, check: Check) -> String {
        match check {
            Check::NonNil => "non-nil".into(),
            Check::Index => "index".into(),
            Check::NonZero => "non-zero".into(),
            Check::Size => "size".into(),
            Check::Cast(ty, _) => format!("cast into {}", self.ty(ty)),
            Check::Store => "store".into(),
            Check::Holds(fault) => format!("true or fail {}", self.module.faults[fault].code),
        }
    }

    fn exit(&self, exit: Exit) -> String {
        match exit {
            Exit::Jump(target) => format!("goto b{target}"),
            Exit::Branch(Condition::IsTrue, [then, otherwise]) => format!("if_true then b{then} else b{otherwise}"),
            Exit::Branch(Condition::Compare(comparison, ty), [then, otherwise]) => {
                format!("if_cmp{} {} then b{then} else b{otherwise}", comparison.name(), self.ty(ty))
            }
            Exit::Return(result) => format!("return {}", self.result(result)),
            Exit::Fail(fault) => format!("fail {}", self.module.faults[fault].code),
        }
    }

    fn constant(&self, constant: Operand) -> String {
        match constant {
            Operand::Var(variable) => variable.to_string(),
            Operand::Int(value) => value.to_string(),
            Operand::Bool(value) => value.to_string(),
            Operand::Char(unit) => {
                char::from_u32(unit.into()).map_or(format!("'\\u{{{unit:x}}}'"), |it| format!("{it:?}"))
            }
            Operand::Float32(bits) => format_float32(f32::from_bits(bits)),
            Operand::Float64(bits) => format_float64(f64::from_bits(bits)),
            Operand::Text(text) => format!("{:?}", self.module.texts[text]),
            Operand::Nil(_) => "nil".into(),
        }
    }

    fn field(&self, field: FieldId) -> String {
        let field = &self.module.fields[field];
        format!("{}.{}", self.module.classes[field.class].name, field.name)
    }

    fn result(&self, result: Option<Type>) -> String {
        result.map_or("void".into(), |ty| self.ty(ty))
    }

    fn ty(&self, ty: Type) -> String {
        let base = match ty.base {
            Base::Int => "int",
            Base::Bool => "boolean",
            Base::Char => "char",
            Base::Float32 => "float",
            Base::Float64 => "double",
            Base::Text => "text",
            Base::Class(class) => &self.module.classes[class].name,
        };
        "array of ".repeat(ty.dimensions as usize) + base
    }
}
