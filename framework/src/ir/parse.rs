//! Reads the IR's text form. It has one item a line, and `;` starts a comment.

use rustc_hash::FxHashMap;

use super::*;
use crate::diagnostic::Code;

/// A mistake in IR text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ParseError {
    pub(crate) line: usize,
    pub(crate) message: String,
}

type Parsed<T> = Result<T, String>;

/// Reads a module. Each instruction's position is its line, as if `text` were the first file of a compilation.
pub fn parse(text: &str) -> Result<Module, ParseError> {
    let mut module = Module::new("program");
    parse_into(&mut module, text)?;
    Ok(module)
}

/// Adds the items of `text` to a module, whose routines they may call.
pub(super) fn parse_into(module: &mut Module, text: &str) -> Result<(), ParseError> {
    let routines = module.functions.iter().filter(|(_, function)| function.kind == FunctionKind::Routine);
    let functions = routines.map(|(id, function)| (format!("@{}", function.name), id)).collect();
    let (globals, variables, blocks) = Default::default();
    let (class, function, block, span) = (ClassId::ROOT, FunctionId::new(0), None, Span::NONE);
    let mut parser = Parser { module, functions, globals, variables, blocks, class, function, block, span };
    // Anything may be named before its definition, so there are three sweeps.
    for sweep in [Parser::declare_class, Parser::declare_member, Parser::define] {
        let mut start = 1;
        for (index, line) in text.split_inclusive('\n').enumerate() {
            parser.span = Span { start, end: start + line.len() as u32 };
            start = parser.span.end;
            sweep(&mut parser, &mut Words(line)).map_err(|message| ParseError { line: index + 1, message })?;
        }
    }
    Ok(())
}

struct Parser<'a> {
    module: &'a mut Module,
    functions: FxHashMap<String, FunctionId>,
    globals: FxHashMap<String, GlobalId>,
    variables: FxHashMap<String, Var>,
    /// The labels of each function's blocks.
    blocks: FxHashMap<(FunctionId, String), BlockId>,
    class: ClassId,
    function: FunctionId,
    block: Option<BlockId>,
    span: Span,
}

impl Parser<'_> {
    fn declare_class(&mut self, words: &mut Words) -> Parsed<()> {
        let kind = match words.next() {
            "class" => ClassKind::Declared,
            "builtin" => ClassKind::BuiltIn,
            "record" => ClassKind::Record,
            _ => return Ok(()),
        };
        self.module.classes.push(Class::new(words.next().into(), kind, Some(ClassId::ROOT)));
        Ok(())
    }

    fn declare_member(&mut self, words: &mut Words) -> Parsed<()> {
        let is_label = words.is_label();
        match words.next() {
            label if is_label => {
                let function = self.module.functions.get_mut(self.function).ok_or("a label outside a function")?;
                let block = function.blocks.push(Block::new(Terminator::Return(None)));
                self.blocks.insert((self.function, label.to_owned()), block);
            }
            "class" | "builtin" | "record" => {
                self.class = self.class_named(words.next())?;
                words.expect(":")?;
                self.module.classes[self.class].superclass = Some(self.class_named(words.next())?);
            }
            "field" => {
                let (name, ty) = self.typed_name(words)?;
                let field = self.module.fields.push(Field { name: name.into(), class: self.class, ty });
                self.module.classes[self.class].fields.push(field);
            }
            "global" => {
                let (label, ty) = self.typed_name(words)?;
                let global = self.module.globals.push(Global { name: source_name(label).into(), ty });
                self.globals.insert(label.to_owned(), global);
            }
            kind @ ("function" | "routine" | "static" | "constructor" | "method") => self.header(kind, words)?,
            _ => {}
        }
        Ok(())
    }

    fn header(&mut self, kind: &str, words: &mut Words) -> Parsed<()> {
        let label = words.next();
        let (class, name) = source_name(label).split_once('.').unwrap_or(("", source_name(label)));
        let (kind, name) = match kind {
            "function" => (FunctionKind::Plain, source_name(label)),
            "routine" => (FunctionKind::Routine, source_name(label)),
            "static" => (FunctionKind::Static(self.class_named(class)?), name),
            "constructor" => (FunctionKind::Constructor(self.class_named(class)?), name),
            _ => (FunctionKind::Method { class: self.class_named(class)?, slot: 0 }, name),
        };
        self.function = self.module.functions.push(Function::new(name.into(), kind, None));
        self.functions.insert(label.to_owned(), self.function);
        self.variables.clear();
        let parameter_count = self.list(words, Self::declaration)?.len();
        let result = if words.eat("->") { Some(self.ty(words)?) } else { None };
        let function = &mut self.module.functions[self.function];
        (function.parameter_count, function.result) = (parameter_count, result);
        Ok(())
    }

    fn define(&mut self, words: &mut Words) -> Parsed<()> {
        if words.is_label() {
            let block = self.block_named(words.next())?;
            self.module.functions[self.function].blocks[block].parameters = self.list(words, Self::declaration)?;
            self.block = Some(block);
            return Ok(());
        }
        match (words.peek(), self.block) {
            ("" | "field" | "global", _) => {}
            ("}", None) => {}
            ("}", Some(_)) => return Err("the last block has no terminator".into()),
            (_, Some(block)) => {
                self.instruction(block, words)?;
                words.expect("")?;
            }
            (_, None) => self.define_item(words.next(), words)?,
        }
        Ok(())
    }

    fn define_item(&mut self, keyword: &str, words: &mut Words) -> Parsed<()> {
        match keyword {
            "entry" => self.module.entry = Some(self.function_named(words.next())?),
            "class" | "builtin" | "record" => self.class = self.class_named(words.next())?,
            "slot" => {
                let method = self.function_named(words.next())?;
                let methods = &mut self.module.classes[self.class].methods;
                if let FunctionKind::Method { slot, .. } = &mut self.module.functions[method].kind {
                    *slot = methods.len();
                }
                methods.push(method);
            }
            "function" | "routine" | "static" | "constructor" | "method" => {
                self.function = self.function_named(words.next())?;
                let labels = self.list(words, |parser, words| Ok(parser.typed_name(words)?.0.to_owned()))?;
                self.variables = labels.into_iter().zip(self.module.functions[self.function].parameters()).collect();
            }
            _ => return Err(format!("`{keyword}` cannot stand outside a block")),
        }
        Ok(())
    }

    fn instruction(&mut self, block: BlockId, words: &mut Words) -> Parsed<()> {
        let is_routine = self.module.functions[self.function].kind == FunctionKind::Routine;
        let position = Position::from(if is_routine { Span::NONE } else { self.span });
        let result = if words.peek().starts_with('%') { Some(self.declaration(words)?) } else { None };
        if result.is_some() {
            words.expect("=")?;
        }
        let terminator = match words.next() {
            "jump" => Terminator::Jump(self.edge(words)?),
            "branch" => Terminator::Branch(self.operand(words)?, [self.edge(words)?, self.edge(words)?]),
            "return" => Terminator::Return(self.operands(words)?.first().copied()),
            "fail" => Terminator::Fail(self.fault(words)?),
            name => {
                let instruction = Instruction::new(result, self.op(name, words)?, &self.operands(words)?, position);
                self.module.functions[self.function].blocks[block].instructions.push(instruction);
                return Ok(());
            }
        };
        let block = &mut self.module.functions[self.function].blocks[block];
        (block.terminator, block.position, self.block) = (terminator, position, None);
        Ok(())
    }

    fn op(&mut self, name: &str, words: &mut Words) -> Parsed<Op> {
        Ok(match name {
            "copy" => Op::Copy,
            "neg" => Op::Negate,
            "not" => Op::Not,
            "select" => Op::Select,
            "convert" => Op::Convert(self.ty(words)?),
            "retype" => Op::Retype(self.ty(words)?),
            "has-class" => Op::HasClass(self.class_named(words.next())?),
            "load-global" => Op::LoadGlobal(known(&self.globals, words.next())?),
            "store-global" => Op::StoreGlobal(known(&self.globals, words.next())?),
            "new" => Op::New(self.class_named(words.next())?),
            "construct" => Op::Construct(self.function_named(words.next())?),
            "load-field" => Op::LoadField(self.field_named(words.next())?),
            "store-field" => Op::StoreField(self.field_named(words.next())?),
            "new-array" => Op::NewArray(self.ty(words)?),
            "length" => Op::Length,
            "load-element" => Op::LoadElement,
            "store-element" => Op::StoreElement,
            "call" => Op::Call(self.function_named(words.next())?),
            "call-virtual" => Op::CallVirtual(self.function_named(words.next())?),
            "check-non-nil" => Op::Check(Check::NonNil),
            "check-index" => Op::Check(Check::Index),
            "check-non-zero" => Op::Check(Check::NonZero),
            "check-size" => Op::Check(Check::Size),
            "check-cast" => Op::Check(Check::Cast(self.ty(words)?, self.fault(words)?)),
            "check-store" => Op::Check(Check::Store),
            "check" => Op::Check(Check::Holds(self.fault(words)?)),
            _ => (BinaryOp::from_name(name).map(Op::Binary))
                .or(Comparison::from_name(name).map(Op::Compare))
                .or(Primitive::from_name(name).map(Op::Primitive))
                .ok_or(format!("unknown operation `{name}`"))?,
        })
    }

    fn operands(&mut self, words: &mut Words) -> Parsed<Vec<Operand>> {
        std::iter::from_fn(|| (!words.peek().is_empty()).then(|| self.operand(words))).collect()
    }

    fn operand(&mut self, words: &mut Words) -> Parsed<Operand> {
        let word = words.next();
        if words.eat("(") {
            let constant = match word {
                "char" => Operand::Char(number(words.next())?),
                "float32" => Operand::Float32(number::<f32>(words.next())?.to_bits()),
                "float64" => Operand::Float64(number::<f64>(words.next())?.to_bits()),
                "nil" => Operand::Nil(self.ty(words)?),
                _ => return Err(format!("unknown kind of constant `{word}`")),
            };
            return words.expect(")").map(|()| constant);
        }
        Ok(match word {
            "true" | "false" => Operand::Bool(word == "true"),
            _ if word.starts_with('%') => Operand::Var(self.variable(word)),
            _ if word.starts_with('"') => Operand::Text(self.module.texts.push(unquoted(word)?)),
            _ => Operand::Int(number(word)?),
        })
    }

    fn edge(&mut self, words: &mut Words) -> Parsed<Edge> {
        Ok(Edge { target: self.block_named(words.next())?, arguments: self.list(words, Self::operand)? })
    }

    fn fault(&mut self, words: &mut Words) -> Parsed<FaultId> {
        let code = Code::from_id(words.next()).ok_or("expected an error code")?;
        let fault = if words.peek().starts_with('"') {
            Fault::new(code, unquoted(words.next())?)
        } else {
            Fault::standard(code)
        };
        Ok(self.module.faults.push(fault))
    }

    /// A list in parentheses, which may be left out when it is empty.
    fn list<T>(&mut self, words: &mut Words, item: fn(&mut Self, &mut Words) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if words.eat("(") {
            while !words.eat(")") {
                items.push(item(self, words)?);
            }
        }
        Ok(items)
    }

    fn declaration(&mut self, words: &mut Words) -> Parsed<Var> {
        let (label, ty) = self.typed_name(words)?;
        let variable = self.variable(label);
        self.module.functions[self.function].variables[variable].ty = ty;
        Ok(variable)
    }

    /// A variable may be read above its definition, which then gives it its type.
    fn variable(&mut self, label: &str) -> Var {
        *self.variables.entry(label.to_owned()).or_insert_with(|| {
            let name = Some(source_name(label)).filter(|name| name.parse::<u32>().is_err()).map(SmolStr::from);
            self.module.functions[self.function].variables.push(Variable { ty: Type::INT, name, scope_position: None })
        })
    }

    fn typed_name<'w>(&self, words: &mut Words<'w>) -> Parsed<(&'w str, Type)> {
        let name = words.next();
        words.expect(":")?;
        Ok((name, self.ty(words)?))
    }

    fn ty(&self, words: &mut Words) -> Parsed<Type> {
        let word = words.next();
        let name = word.trim_end_matches("[]");
        let base = match Type::NAMED.iter().find(|(known, _)| *known == name) {
            Some((_, ty)) => ty.base,
            None => Base::Class(self.class_named(name)?),
        };
        Ok(Type { base, dimensions: (word.len() - name.len()) as u32 / 2 })
    }

    fn class_named(&self, name: &str) -> Parsed<ClassId> {
        let found = self.module.classes.iter().find(|(_, class)| class.name == name);
        found.map(|(id, _)| id).ok_or(format!("unknown type `{name}`"))
    }

    fn field_named(&self, path: &str) -> Parsed<FieldId> {
        let (class, name) = path.split_once('.').ok_or("expected `Class.field`")?;
        let mut fields = self.module.classes[self.class_named(class)?].fields.iter().copied();
        fields.find(|&field| self.module.fields[field].name == name).ok_or(format!("unknown field `{path}`"))
    }

    fn function_named(&self, label: &str) -> Parsed<FunctionId> {
        known(&self.functions, label)
    }

    fn block_named(&self, label: &str) -> Parsed<BlockId> {
        self.blocks.get(&(self.function, label.to_owned())).copied().ok_or(format!("unknown block `{label}`"))
    }
}

fn known<T: Copy>(names: &FxHashMap<String, T>, label: &str) -> Parsed<T> {
    names.get(label).copied().ok_or(format!("unknown name `{label}`"))
}

/// A label without its sigil and without the suffix that makes it unique.
fn source_name(label: &str) -> &str {
    label.trim_start_matches(['%', '@', '$']).split('\'').next().unwrap_or_default()
}

fn number<T: std::str::FromStr>(word: &str) -> Parsed<T> {
    word.parse().map_err(|_| format!("expected an operand, found `{word}`"))
}

fn unquoted(word: &str) -> Parsed<String> {
    serde_json::from_str(word).map_err(|_| format!("malformed text {word}"))
}

/// The words of one line. Commas count as white space, and the word at the end of the line is empty.
#[derive(Clone, Copy)]
struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    fn next(&mut self) -> &'a str {
        let is_space = |character: char| character.is_whitespace() || character == ',';
        let text = self.0.trim_start_matches(is_space);
        let length = match text.chars().next() {
            None | Some(';') => 0,
            Some('(' | ')' | ':') => 1,
            Some('"') => {
                let mut escaped = true;
                let closes = |character: char| {
                    let was_escaped = std::mem::replace(&mut escaped, false);
                    escaped = !was_escaped && character == '\\';
                    !was_escaped && character == '"'
                };
                text.find(closes).map_or(text.len(), |at| at + 1)
            }
            Some(_) => text.find(|character| is_space(character) || "():;".contains(character)).unwrap_or(text.len()),
        };
        self.0 = &text[length..];
        &text[..length]
    }

    fn peek(mut self) -> &'a str {
        self.next()
    }

    fn eat(&mut self, word: &str) -> bool {
        self.peek() == word && self.next() == word
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(format!("unexpected `{}`", self.peek())) }
    }

    fn is_label(mut self) -> bool {
        std::iter::repeat_with(|| self.next()).take_while(|word| !word.is_empty()).last() == Some(":")
    }
}
