//! Refuses reachable code that needs something that the machine lacks.

use std::collections::BTreeSet;

use lcc_framework::diagnostic::{Code, Diagnostic};
use lcc_framework::ir::{FunctionId, Operand, Primitive};
use lcc_framework::source::Span;
use lcc_framework::stack_code::{Body, Condition, Exit, Op};

use super::reach::{Reach, instructions};

pub fn refusal(reach: &Reach) -> Option<Diagnostic> {
    let refuse = |span, message| {
        Diagnostic::error(Code::Unsupported, span, message)
            .with_hint("choose another back end, such as `--backend jit`")
    };
    // A float that is only moved about does no harm.
    if first_use(reach, computes_with_floats).is_some() {
        let is_float =
            |op| computes_with_floats(op) || matches!(op, Op::Const(Operand::Float32(_) | Operand::Float64(_)));
        return first_use(reach, is_float).map(|span| refuse(span, "the stack machine has no floats"));
    }
    let reads_word = first_use(reach, |op| op == Op::Primitive(Primitive::ReadWord));
    reads_word
        .map(|span| refuse(span, "the stack machine cannot read a word, because it cannot look ahead in its input"))
}

/// The first place in the source with such an operation, or with a call of library code that has one.
fn first_use(reach: &Reach, is_wanted: impl Fn(Op) -> bool) -> Option<Span> {
    let mut library_users: BTreeSet<FunctionId> = BTreeSet::new();
    let mut places = Vec::new();
    for function in reach.groups.iter().flatten() {
        for (op, span) in operations(&reach.bodies[function]) {
            if is_wanted(op) || reach.callees(&op).iter().any(|callee| library_users.contains(callee)) {
                library_users.extend(reach.library.get(function));
                places.push(span);
            }
        }
    }
    places.into_iter().min_by_key(|span| (span.is_none(), span.start))
}

/// The operations of a function, with the comparisons of its branches.
fn operations(body: &Body) -> impl Iterator<Item = (Op, Span)> {
    let comparisons = body.blocks.iter().filter_map(|block| match block.exit {
        Exit::Branch(Condition::Compare(comparison, ty), _) => Some((Op::Compare(comparison, ty), block.span)),
        _ => None,
    });
    instructions(body).map(|instruction| (instruction.op, instruction.span)).chain(comparisons)
}

fn computes_with_floats(op: Op) -> bool {
    match op {
        Op::Binary(_, ty) | Op::Compare(_, ty) | Op::Negate(ty) => ty.is_float(),
        Op::Convert(from, to) => from.is_float() || to.is_float(),
        Op::Primitive(primitive) => {
            let (parameters, result) = primitive.signature();
            parameters.iter().chain(&result).any(|ty| ty.is_float())
        }
        _ => false,
    }
}
