//! Finds the mistakes in a manifest that its schema lets through: names that refer to nothing, and actions that
//! do not fit their signatures.

use super::{Action, Manifest, Name, Operation, Overload, Pattern, TomlFile};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, BinaryOp, Comparison, Primitive};
use crate::syntax::Grammar;
use crate::types::Type;

pub(super) fn validate(manifest: &Manifest, grammar: &Grammar, file: &TomlFile) -> Vec<Diagnostic> {
    let mut validator = Validator { manifest, file, routines: ir::Module::new(""), mistakes: Vec::new() };
    if manifest.extensions().is_empty() {
        validator.mistakes.push(file.error(manifest.extensions.span(), "a dialect needs at least one extension"));
    }
    validator.names(grammar);
    validator.types();
    manifest.operators.iter().chain(&manifest.builtins).for_each(|operation| validator.operation(operation, false));
    manifest.classes.iter().flat_map(|it| &it.string_methods).for_each(|method| validator.operation(method, true));
    if let (Some(text), Err(problem)) =
        (&manifest.routines, manifest.routines.as_ref().map_or(Ok(()), |_| ir::verify(&validator.routines)))
    {
        validator.mistakes.push(file.error(text.span(), problem));
    }
    validator.mistakes
}

struct Validator<'a> {
    manifest: &'a Manifest,
    file: &'a TomlFile,
    routines: ir::Module,
    mistakes: Vec<Diagnostic>,
}

impl Validator<'_> {
    fn names(&mut self, grammar: &Grammar) {
        let (manifest, file) = (self.manifest, self.file);
        let methods = manifest.classes.iter().flat_map(|classes| &classes.string_methods);
        let features = (manifest.operators.iter().chain(&manifest.builtins).chain(methods).flat_map(|it| &it.feature))
            .chain(manifest.conversions.iter().flat_map(|it| it.feature.iter().chain(&it.unless)))
            .chain(manifest.features.values().flat_map(|feature| &feature.requires))
            .chain(manifest.presets.values().flat_map(|preset| preset.keys()));
        let known_features = || manifest.features().map(|(name, _)| name);
        self.mistakes.extend(features.filter_map(|name| file.check_name("feature", name, known_features())));

        let keywords = manifest.features.values().flat_map(|feature| &feature.keywords);
        self.mistakes.extend(keywords.filter_map(|name| file.check_name("keyword", name, grammar.keywords())));

        let recovery = &manifest.recovery;
        let tokens =
            (manifest.mistakes.iter().flat_map(|it| [&it.means, &it.found, &it.after, &it.expected]).flatten())
                .chain([&recovery.terminators, &recovery.openers, &recovery.closers].into_iter().flatten());
        let spellings = || grammar.fixed.iter().map(|(_, spelling)| *spelling);
        self.mistakes.extend(tokens.filter_map(|name| file.check_name("token", name, spellings())));
    }

    fn types(&mut self) {
        let manifest = self.manifest;
        for name in manifest.types.values().chain(manifest.type_names.keys()) {
            self.ty(name);
        }
        for conversion in &manifest.conversions {
            let (Some(from), Some(to)) = (self.ty(&conversion.from), self.ty(&conversion.to)) else { continue };
            let is_possible = match (from, to) {
                (Type::INT, _) => to.is_basic() && to != from,
                (_, Type::TEXT) => from.is_basic() && to != from,
                (_, Type::INT) => from.is_float() || from == Type::CHAR,
                _ => false,
            };
            if !is_possible {
                let message = format!("there is no conversion from `{}` to `{}`", conversion.from, conversion.to);
                self.mistakes.push(self.file.error(conversion.to.span(), message));
            }
        }
    }

    fn ty(&mut self, name: &Name) -> Option<Type> {
        let ty = Type::from_canonical(name.get_ref());
        if ty.is_none() {
            self.mistakes.extend(self.file.check_name("type", name, ir::Type::NAMED.map(|(name, _)| name)));
        }
        ty
    }

    fn operation(&mut self, operation: &Operation, is_method: bool) {
        let overloads = operation.overloads().unwrap_or_else(|signature| {
            let error = self.file.error(operation.signature.span(), format!("`{signature}` is not a signature"));
            let hint =
                "write it like `(int, text[]) -> bool`, with `int`, `bool`, `char`, `float32`, `float64` and `text`";
            self.mistakes.push(error.with_hint(hint));
            Vec::new()
        });
        for mut overload in overloads {
            let is_exact = overload.parameters.iter().all(|pattern| matches!(pattern, Pattern::Exactly(_)));
            if operation.updates {
                overload.result = Type::TEXT;
            } else if is_method {
                overload.parameters.insert(0, Pattern::Exactly(Type::TEXT));
            }
            match self.fits(&overload, &operation.does) {
                Ok(true) if is_exact || !is_method => {}
                Ok(_) => {
                    let message = format!("`{}` cannot have this signature", operation.does);
                    return self.mistakes.push(self.file.error(operation.signature.span(), message));
                }
                Err(mistake) => return self.mistakes.push(*mistake),
            }
        }
    }

    /// Whether the action takes and gives the overload's types.
    fn fits(&mut self, overload: &Overload, does: &Name) -> Result<bool, Box<Diagnostic>> {
        use Pattern::{Array, Exactly, Pointer, Reference};
        let (parameters, result) = (&overload.parameters[..], overload.result);
        let has_signature = |types: &[ir::Type], gives: Option<ir::Type>| {
            let in_ir = |pattern: &Pattern| if let Exactly(ty) = pattern { ty.in_ir() } else { None };
            parameters.iter().map(in_ir).eq(types.iter().copied().map(Some)) && result.in_ir() == gives
        };
        Ok(match (&overload.action, parameters) {
            (Action::Binary(op), &[Exactly(left), Exactly(right)]) if left == right && right == result => match op {
                BinaryOp::Add | BinaryOp::Subtract => result.is_number() || result == Type::CHAR,
                BinaryOp::Multiply | BinaryOp::Divide => result.is_number(),
                BinaryOp::Remainder => result == Type::INT,
                BinaryOp::And | BinaryOp::Or => result == Type::BOOL,
            },
            (Action::Compare(comparison), &[left, right]) if left == right && result == Type::BOOL => {
                matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                    || matches!(left, Exactly(ty) if ty.is_basic())
            }
            (Action::Negate, &[Exactly(ty)]) => ty == result && ty.is_number(),
            (Action::Identity, &[Exactly(ty)]) => ty == result,
            (Action::Not, _) => has_signature(&[ir::Type::BOOL], Some(ir::Type::BOOL)),
            (Action::AndThen | Action::OrElse, _) => has_signature(&[ir::Type::BOOL; 2], Some(ir::Type::BOOL)),
            (Action::Length, &[Exactly(ty)]) => result == Type::INT && (ty.is_array() || ty == Type::TEXT),
            (Action::Length, &[Array | Pointer]) => result == Type::INT,
            (Action::Length, &[Reference]) => false,
            (Action::Concat, &[Exactly(left), Exactly(right)]) => {
                left.is_basic() && right.is_basic() && result == Type::TEXT
            }
            (Action::Print, &[Exactly(ty)]) => ty.is_basic() && result == Type::VOID,
            (Action::PrintLineEnd, _) => has_signature(&[], None),
            // These trust their operands, so only a routine that checks them may use them.
            (Action::Primitive(Primitive::TextAt | Primitive::TextSlice | Primitive::CopyElements), _) => false,
            (Action::Primitive(primitive), _) => has_signature(primitive.signature().0, primitive.signature().1),
            (Action::Routine(name), _) => {
                let routine = self.routine(name, does)?;
                has_signature(&routine.parameter_types().collect::<Vec<_>>(), routine.result)
            }
            _ => false,
        })
    }

    fn routine(&mut self, name: &str, does: &Name) -> Result<&ir::Function, Box<Diagnostic>> {
        let libraries = self.manifest.libraries();
        match ir::link_routine(&mut self.routines, &libraries, name) {
            Ok(Some(routine)) => Ok(&self.routines.functions[routine]),
            Ok(None) => {
                let routines = libraries.iter().flat_map(|library| library.split("routine @").skip(1));
                let known = routines.filter_map(|rest| rest.split('(').next()).chain(Action::OWN_NAMES.map(|it| it.0));
                let error = self.file.error(does.span(), format!("there is no action or routine `{name}`"));
                Err(Box::new(error.with_suggestion(name, known.chain(["add", "sub", "mul", "div", "rem"]))))
            }
            Err(problem) => {
                let place = self.manifest.routines.as_ref().unwrap_or(does).span();
                Err(Box::new(self.file.error(place, format!("in the routine `{name}`, {problem}"))))
            }
        }
    }
}
