//! The verifier. In each function it checks that:
//!
//! - nothing jumps to the entry block, and each edge passes one value of the right type for each parameter;
//! - each loop has one way in;
//! - each instruction has operands of the right number and types, and a result exactly when it has a value;
//! - a direct call never names a function that was pruned;
//! - a branch tests a boolean, and a return fits the function's result;
//! - every variable is assigned before it is read, on every path.

use super::*;

/// Describes the first thing that is wrong with a module, if anything is.
pub fn verify(module: &Module) -> Result<(), String> {
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.is_pruned()) {
        let verifier = Verifier { module, function };
        verifier.function().map_err(|problem| format!("in `{}`: {problem}", module.qualified_name(id)))?;
    }
    Ok(())
}

/// The first instruction whose types are wrong, as its block and its index there. The terminator counts as the last.
pub(crate) fn first_ill_typed(module: &Module, function: &Function) -> Option<(BlockId, usize)> {
    let verifier = Verifier { module, function };
    function.blocks.iter().find_map(|(id, block)| {
        let are_right = block.instructions.iter().map(|instruction| verifier.instruction(instruction).is_some());
        Some((id, are_right.chain([verifier.terminator(&block.terminator)]).position(|is_right| !is_right)?))
    })
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Verifier<'_> {
    fn function(&self) -> Result<(), String> {
        let flow = ControlFlow::new(self.function);
        for &id in flow.order() {
            let block = &self.function.blocks[id];
            if let Some(wrong) = block.instructions.iter().find(|instruction| self.instruction(instruction).is_none()) {
                return Err(format!("{id} has an ill-typed instruction: {wrong:?}"));
            }
            if !self.terminator(&block.terminator) {
                return Err(format!("{id} has an ill-typed terminator: {:?}", block.terminator));
            }
            if let Some(to) = block.successors().find(|&to| flow.is_back_edge(id, to) && !flow.dominates(to, id)) {
                return Err(format!("the loop through {to} has more than one way in"));
            }
        }
        if !flow.predecessors(BlockId::ENTRY).is_empty() {
            return Err("something jumps to the entry block".into());
        }
        let liveness =
            Liveness::new(self.function, &flow, |variable| variable.index() >= self.function.parameter_count);
        match liveness.live_in(BlockId::ENTRY).first() {
            Some(&variable) => Err(format!("{variable} may be read before it is assigned")),
            None => Ok(()),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> bool {
        let edge_fits = |edge: &Edge| {
            let parameters = self.function.blocks[edge.target].parameters.iter();
            self.fit(&edge.arguments, parameters.map(|&parameter| self.function.variables[parameter].ty))
        };
        terminator.edges().iter().all(edge_fits)
            && match terminator {
                Terminator::Branch(condition, _) => self.fit(&[*condition], [Type::BOOL]),
                Terminator::Return(value) => self.fit(value.as_slice(), self.function.result),
                Terminator::Jump(_) | Terminator::Fail(_) => true,
            }
    }

    fn fit(&self, operands: &[Operand], types: impl IntoIterator<Item = Type>) -> bool {
        let mut types = types.into_iter();
        let fits = |&operand: &Operand| {
            types.next().is_some_and(|ty| self.module.is_subtype(self.function.type_of(operand), ty))
        };
        operands.iter().all(fits) && types.next().is_none()
    }

    fn instruction(&self, instruction: &Instruction) -> Option<()> {
        let declared = instruction.result.map(|result| self.function.variables[result].ty);
        let (parameters, result) = self.signature(instruction, declared)?;
        let result_fits = match (result, declared) {
            (Some(result), Some(declared)) => self.module.is_subtype(result, declared),
            (result, declared) => result == declared,
        };
        (result_fits && self.fit(&instruction.arguments, parameters)).then_some(())
    }

    /// The types that the operation takes and gives, if it applies to its first operand at all.
    fn signature(&self, instruction: &Instruction, declared: Option<Type>) -> Option<(Vec<Type>, Option<Type>)> {
        let module = self.module;
        let types: Vec<Type> = instruction.arguments.iter().map(|&operand| self.function.type_of(operand)).collect();
        let first = types.first().copied();
        let is_number = |ty: &Type| *ty == Type::INT || ty.is_float();
        let owner = |field: FieldId| Type::object(module.fields[field].class);
        Some(match instruction.op {
            Op::Copy => (vec![declared?], declared),
            Op::Binary(op) => {
                let ty = first.filter(|ty| match op {
                    BinaryOp::Add | BinaryOp::Subtract => is_number(ty) || *ty == Type::CHAR,
                    BinaryOp::Multiply | BinaryOp::Divide => is_number(ty),
                    BinaryOp::Remainder => *ty == Type::INT,
                    BinaryOp::And | BinaryOp::Or => *ty == Type::BOOL,
                })?;
                (vec![ty, ty], first)
            }
            Op::Compare(Comparison::Equal | Comparison::NotEqual) if first?.is_reference() => {
                (vec![Type::OBJECT; 2], Some(Type::BOOL))
            }
            Op::Compare(_) => (vec![first.filter(|ty| !ty.is_in_heap())?; 2], Some(Type::BOOL)),
            Op::Negate => (vec![first.filter(is_number)?], first),
            Op::Not => (vec![Type::BOOL], Some(Type::BOOL)),
            Op::Select => (vec![Type::BOOL, declared?, declared?], declared),
            Op::Convert(Type::INT) => (vec![first.filter(|ty| ty.is_float() || *ty == Type::CHAR)?], Some(Type::INT)),
            Op::Convert(ty) => (vec![Type::INT], Some(Some(ty).filter(|ty| ty.is_float() || *ty == Type::CHAR)?)),
            Op::Retype(ty) => (vec![Type::OBJECT], Some(Some(ty).filter(|ty| ty.is_reference())?)),
            Op::HasClass(_) => (vec![Type::OBJECT], Some(Type::BOOL)),
            Op::LoadGlobal(global) => (vec![], Some(module.globals[global].ty)),
            Op::StoreGlobal(global) => (vec![module.globals[global].ty], None),
            Op::New(class) => (vec![], Some(Type::object(class))),
            Op::LoadField(field) => (vec![owner(field)], Some(module.fields[field].ty)),
            Op::StoreField(field) => (vec![owner(field), module.fields[field].ty], None),
            Op::NewArray(element) => (vec![Type::INT], Some(element.array())),
            Op::Length => (vec![first?.element()?.array()], Some(Type::INT)),
            Op::LoadElement => (vec![first?, Type::INT], Some(first?.element()?)),
            // A pass may learn that an array has a narrower type than the code that stores into it knew.
            Op::StoreElement if first?.element()?.is_reference() => (vec![first?, Type::INT, Type::OBJECT], None),
            Op::StoreElement => (vec![first?, Type::INT, first?.element()?], None),
            Op::Call(callee) | Op::Construct(callee) if module.functions[callee].is_pruned() => return None,
            Op::Call(callee) | Op::CallVirtual(callee) => {
                (module.functions[callee].parameter_types().collect(), module.functions[callee].result)
            }
            Op::Construct(callee) => {
                let mut types = module.functions[callee].parameter_types();
                let object = types.next();
                (types.collect(), object)
            }
            Op::Primitive(primitive) => (primitive.signature().0.to_vec(), primitive.signature().1),
            Op::Check(Check::NonNil | Check::Cast(..)) => (vec![Type::OBJECT], None),
            Op::Check(Check::Index) => (vec![Type::INT; 2], None),
            Op::Check(Check::NonZero | Check::Size) => (vec![Type::INT], None),
            Op::Check(Check::Store) => (vec![Type::OBJECT.array(), Type::OBJECT], None),
            Op::Check(Check::Holds(_)) => {
                let details = types.iter().skip(1).take(3).map(|&ty| if ty == Type::TEXT { ty } else { Type::INT });
                (std::iter::once(Type::BOOL).chain(details).collect(), None)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_mistake_is_caught() {
        let mistakes = [
            ("%x: int = add 1, true\nreturn", "ill-typed instruction"),
            ("%x: bool = add 1, 2\nreturn", "ill-typed instruction"),
            ("add 1, 2\nreturn", "ill-typed instruction"),
            ("%x: int = length 1\nreturn", "ill-typed instruction"),
            ("return 1", "ill-typed terminator"),
            ("jump b1(1)\nb1:\nreturn", "ill-typed terminator"),
            ("jump b0", "jumps to the entry"),
            ("branch true, b1, b2\nb1:\njump b2\nb2:\njump b1", "more than one way in"),
            ("branch true, b1, b2\nb1:\n%x: int = copy 1\njump b2\nb2:\nprint-int %x\nreturn", "before it is assigned"),
        ];
        for (body, expected) in mistakes {
            let module = parse(&format!("function @f() {{\nb0:\n{body}\n}}")).unwrap();
            let problem = verify(&module).unwrap_err();
            assert!(problem.contains(expected), "{body}: {problem}");
        }
    }

    #[test]
    fn the_standard_routines_are_valid_and_survive_printing() {
        let module = parse(STANDARD_ROUTINES).unwrap();
        assert_eq!(verify(&module), Ok(()));
        let text = Printer::new(&module, None).module().to_string();
        assert_eq!(Printer::new(&parse(&text).unwrap(), None).module().to_string(), text);
    }
}
