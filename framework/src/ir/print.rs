//! Writes the IR's text form.

use rustc_hash::FxHashMap;

use super::*;
use crate::listing::Listing;
use crate::source::Sources;

/// Writes a module in the form that [`parse`](super::parse) reads.
pub struct Printer<'a> {
    module: &'a Module,
    sources: Option<&'a Sources>,
    functions: Vec<String>,
    globals: Vec<String>,
}

impl<'a> Printer<'a> {
    /// With `sources`, each instruction that can fail gets a comment with its line and column.
    pub fn new(module: &'a Module, sources: Option<&'a Sources>) -> Printer<'a> {
        let functions = unique('@', module.functions.keys().map(|id| Some(module.qualified_name(id))));
        let globals = unique('$', module.globals.values().map(|global| Some(global.name.to_string())));
        Printer { module, sources, functions, globals }
    }

    /// The whole module.
    pub fn module(&self) -> Listing {
        self.listing(true)
    }

    /// The module without its built-in classes and the functions that the compiler [supplies](Module::is_supplied).
    pub fn own_code(&self) -> Listing {
        self.listing(false)
    }

    fn listing(&self, with_library: bool) -> Listing {
        let module = self.module;
        let mut listing = Listing::default();
        if let Some(entry) = module.entry {
            listing.push(format!("entry {}", self.functions[entry.index()]), Span::NONE);
        }
        for (id, global) in module.globals.iter() {
            listing.push(format!("global {}: {}", self.globals[id.index()], module.type_name(global.ty)), Span::NONE);
        }
        for class in module.classes.values().filter(|class| with_library || class.kind != ClassKind::BuiltIn) {
            self.class(class, &mut listing);
        }
        for (id, function) in module.functions.iter().filter(|&(id, _)| with_library || !module.is_supplied(id)) {
            listing.separate();
            let names = variable_names(function);
            let brace = if function.is_pruned() { "" } else { " {" };
            listing.push(self.header(id, &names) + brace, function.span);
            function.blocks.keys().for_each(|block| self.block(function, block, &names, &mut listing));
            if !function.is_pruned() {
                listing.push("}", Span::NONE);
            }
        }
        listing
    }

    /// The first line of a function, and the lines of each of its blocks in order.
    pub fn function(&self, id: FunctionId) -> (String, Vec<Listing>) {
        let function = &self.module.functions[id];
        let names = variable_names(function);
        let blocks = function.blocks.keys().map(|block| {
            let mut listing = Listing::default();
            self.block(function, block, &names, &mut listing);
            listing
        });
        (self.header(id, &names), blocks.collect())
    }

    fn class(&self, class: &Class, listing: &mut Listing) {
        let Some(superclass) = class.superclass else { return };
        let kind = match class.kind {
            ClassKind::Declared => "class",
            ClassKind::BuiltIn => "builtin",
            ClassKind::Record => "record",
        };
        listing.separate();
        listing.push(format!("{kind} {}: {}", class.name, self.module.classes[superclass].name), class.span);
        for &field in &class.fields {
            let field = &self.module.fields[field];
            listing.push(format!("    field {}: {}", field.name, self.module.type_name(field.ty)), Span::NONE);
        }
        for method in &class.methods {
            listing.push(format!("    slot {}", self.functions[method.index()]), Span::NONE);
        }
    }

    fn header(&self, id: FunctionId, names: &[String]) -> String {
        let function = &self.module.functions[id];
        let kind = match function.kind {
            FunctionKind::Plain => "function",
            FunctionKind::Routine => "routine",
            FunctionKind::Static(_) => "static",
            FunctionKind::Constructor(_) => "constructor",
            FunctionKind::Method { .. } => "method",
        };
        let parameters = join(function.parameters().map(|parameter| self.declaration(function, parameter, names)));
        let result = function.result.map(|ty| format!(" -> {}", self.module.type_name(ty))).unwrap_or_default();
        format!("{kind} {}({parameters}){result}", self.functions[id.index()])
    }

    fn declaration(&self, function: &Function, variable: Var, names: &[String]) -> String {
        format!("{}: {}", names[variable.index()], self.module.type_name(function.variables[variable].ty))
    }

    fn block(&self, function: &Function, id: BlockId, names: &[String], listing: &mut Listing) {
        let block = &function.blocks[id];
        let parameters = block.parameters.iter().map(|&parameter| self.declaration(function, parameter, names));
        listing.push(format!("{id}{}:", parenthesised(join(parameters))), Span::NONE);
        for instruction in &block.instructions {
            let result = instruction.result.map(|result| self.declaration(function, result, names) + " = ");
            let (op, operands) = (self.op(instruction.op), self.operands(&instruction.arguments, names));
            let can_fail = matches!(instruction.op, Op::Check(_)) || instruction.op.callee().is_some();
            self.line(
                format!("{}{op} {operands}", result.unwrap_or_default()),
                instruction.position,
                can_fail,
                listing,
            );
        }
        let edge = |edge: &Edge| format!("{}{}", edge.target, parenthesised(self.operands(&edge.arguments, names)));
        let text = match &block.terminator {
            Terminator::Jump(only) => format!("jump {}", edge(only)),
            Terminator::Branch(condition, [first, second]) => {
                format!("branch {}, {}, {}", self.operand(*condition, names), edge(first), edge(second))
            }
            Terminator::Return(value) => format!("return {}", self.operands(value.as_slice(), names)),
            Terminator::Fail(fault) => format!("fail {}", self.fault(*fault)),
        };
        self.line(text, block.position, matches!(block.terminator, Terminator::Fail(_)), listing);
    }

    fn line(&self, text: String, position: Position, can_fail: bool, listing: &mut Listing) {
        let mut text = format!("    {}", text.trim_end());
        if let Some(sources) = self.sources.filter(|_| can_fail) {
            let places = self.module.trace(position).filter_map(|span| sources.locate(span));
            let places: Vec<String> = places.map(|place| format!("{}:{}", place.line, place.column)).collect();
            if !places.is_empty() {
                text = format!("{text:<47} ; {}", places.join(" inlined at "));
            }
        }
        listing.push(text, self.module.trace(position).next().unwrap_or(Span::NONE));
    }

    fn op(&self, op: Op) -> String {
        let module = self.module;
        let field =
            |id: FieldId| format!("{}.{}", module.classes[module.fields[id].class].name, module.fields[id].name);
        match op {
            Op::Copy => "copy".into(),
            Op::Binary(op) => op.name().into(),
            Op::Compare(comparison) => comparison.name().into(),
            Op::Negate => "neg".into(),
            Op::Not => "not".into(),
            Op::Select => "select".into(),
            Op::Convert(ty) => format!("convert {}", module.type_name(ty)),
            Op::Retype(ty) => format!("retype {}", module.type_name(ty)),
            Op::HasClass(class) => format!("has-class {}", module.classes[class].name),
            Op::LoadGlobal(global) => format!("load-global {}", self.globals[global.index()]),
            Op::StoreGlobal(global) => format!("store-global {}", self.globals[global.index()]),
            Op::New(class) => format!("new {}", module.classes[class].name),
            Op::Construct(function) => format!("construct {}", self.functions[function.index()]),
            Op::LoadField(id) => format!("load-field {}", field(id)),
            Op::StoreField(id) => format!("store-field {}", field(id)),
            Op::NewArray(element) => format!("new-array {}", module.type_name(element)),
            Op::Length => "length".into(),
            Op::LoadElement => "load-element".into(),
            Op::StoreElement => "store-element".into(),
            Op::Call(function) => format!("call {}", self.functions[function.index()]),
            Op::CallVirtual(function) => format!("call-virtual {}", self.functions[function.index()]),
            Op::Primitive(primitive) => primitive.name().into(),
            Op::Check(Check::NonNil) => "check-non-nil".into(),
            Op::Check(Check::Index) => "check-index".into(),
            Op::Check(Check::NonZero) => "check-non-zero".into(),
            Op::Check(Check::Size) => "check-size".into(),
            Op::Check(Check::Cast(ty, fault)) => format!("check-cast {} {}", module.type_name(ty), self.fault(fault)),
            Op::Check(Check::Store) => "check-store".into(),
            Op::Check(Check::Holds(fault)) => format!("check {}", self.fault(fault)),
        }
    }

    fn fault(&self, id: FaultId) -> String {
        let fault = &self.module.faults[id];
        format!("{} {}", fault.code, quoted(&fault.message))
    }

    fn operands(&self, operands: &[Operand], names: &[String]) -> String {
        join(operands.iter().map(|&operand| self.operand(operand, names)))
    }

    fn operand(&self, operand: Operand, names: &[String]) -> String {
        match operand {
            Operand::Var(variable) => names[variable.index()].clone(),
            Operand::Int(value) => value.to_string(),
            Operand::Bool(value) => value.to_string(),
            Operand::Char(unit) => format!("char({unit})"),
            Operand::Float32(bits) => format!("float32({:?})", f32::from_bits(bits)),
            Operand::Float64(bits) => format!("float64({:?})", f64::from_bits(bits)),
            Operand::Text(text) => quoted(&self.module.texts[text]),
            Operand::Nil(ty) => format!("nil({})", self.module.type_name(ty)),
        }
    }
}

/// Names the variables in the order of their definitions, so that the text does not depend on how passes numbered them.
fn variable_names(function: &Function) -> Vec<String> {
    let defined = function.blocks.values().flat_map(Block::definitions);
    let mut seen = vec![false; function.variables.len()];
    let order = function.parameters().chain(defined).chain(function.variables.keys());
    let order: Vec<Var> = order.filter(|variable| !std::mem::replace(&mut seen[variable.index()], true)).collect();
    let source_names = order.iter().map(|&variable| function.variables[variable].name.as_deref().map(str::to_owned));
    let mut names = vec![String::new(); order.len()];
    for (variable, name) in order.iter().zip(unique('%', source_names)) {
        names[variable.index()] = name;
    }
    names
}

/// Numbers what has no name, and tells repeated names apart as `x`, `x'2` and so on.
fn unique(sigil: char, names: impl Iterator<Item = Option<String>>) -> Vec<String> {
    let mut counts: FxHashMap<Option<String>, usize> = FxHashMap::default();
    let label = |name: Option<String>| {
        let count = counts.entry(name.clone()).or_default();
        *count += 1;
        match (name, *count) {
            (None, count) => format!("{sigil}{count}"),
            (Some(name), 1) => format!("{sigil}{name}"),
            (Some(name), count) => format!("{sigil}{name}'{count}"),
        }
    };
    names.map(label).collect()
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn parenthesised(list: String) -> String {
    if list.is_empty() { list } else { format!("({list})") }
}
