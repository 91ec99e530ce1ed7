//! Removes the checks that the ranges of integers decide. It needs `ssa` to have run.
//!
//! One walk of the dominator tree gives each integer an interval, narrowed by the branches and checks on the way,
//! and notes bounds on differences such as `i - n <= -1`. A loop's parameters are first assumed to stay within the
//! values that they enter with. Where a back edge shows otherwise, the assumption is widened and the walk is redone.

use cranelift_entity::SecondaryMap;

use super::analysis::{Definitions, ScopedMap, Step, dominator_walk};
use crate::ir::*;

const MOST_WALKS: usize = 8;
const ANY: Interval = Interval { low: i32::MIN as i64, high: i32::MAX as i64 };

#[derive(Clone, Copy, PartialEq)]
struct Interval {
    low: i64,
    high: i64,
}

/// What a loop's parameter has been seen to get along back edges, and how often each end has had to give.
#[derive(Clone, Copy, Default)]
struct Widening {
    seen: Option<Interval>,
    low_failures: u8,
    high_failures: u8,
}

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| remove_checks(function));
}

fn remove_checks(function: &mut Function) {
    let is_numeric = |it: &Instruction| matches!(it.op, Op::Check(Check::Index | Check::NonZero | Check::Size));
    if !function.instructions().any(is_numeric) || Definitions::new(function).reassigned_count() > 0 {
        return;
    }
    let (flow, mut widenings) = (ControlFlow::new(function), SecondaryMap::new());
    let Some(mut needless) = (0..MOST_WALKS).find_map(|_| Walk::run(function, &flow, &mut widenings)) else { return };
    while let Some((block, index)) = needless.pop() {
        function.blocks[block].instructions.remove(index);
    }
}

struct Walk<'a> {
    function: &'a Function,
    intervals: ScopedMap<Var, Interval>,
    /// `(a, b)` gives a `k` with `a - b <= k`.
    differences: ScopedMap<(Var, Var), i64>,
    /// The variables that are exactly another plus a constant, without wrapping.
    sums: SecondaryMap<Var, Option<(Var, i64)>>,
    comparisons: SecondaryMap<Var, Option<(Comparison, Operand, Operand)>>,
    /// For each block parameter, all that it has been passed or is assumed to be.
    passed: SecondaryMap<Var, Option<Interval>>,
}

impl Walk<'_> {
    /// The checks that cannot fail, in order, unless an assumption turned out wrong.
    fn run(
        function: &Function,
        flow: &ControlFlow,
        widenings: &mut SecondaryMap<Var, Widening>,
    ) -> Option<Vec<(BlockId, usize)>> {
        let (sums, comparisons, passed) = Default::default();
        let mut walk =
            Walk { function, intervals: ScopedMap::new(), differences: ScopedMap::new(), sums, comparisons, passed };
        let (mut needless, mut is_sound) = (Vec::new(), true);
        for step in dominator_walk(flow) {
            let Step::Enter(id) = step else {
                walk.leave();
                continue;
            };
            walk.enter();
            let block = &function.blocks[id];
            if let &[only] = flow.predecessors(id) {
                walk.take_edge(
                    &function.blocks[only].terminator,
                    function.blocks[only].successors().next() == Some(id),
                );
            }
            for &parameter in &block.parameters {
                let assumed = widenings[parameter].widen(walk.passed[parameter].unwrap_or(ANY));
                walk.passed[parameter] = Some(assumed);
                walk.intervals.insert(parameter, assumed);
            }
            needless.extend(
                (0..block.instructions.len())
                    .filter(|&index| !walk.is_needed(&block.instructions[index]))
                    .map(|index| (id, index)),
            );
            for (index, edge) in
                block.terminator.edges().iter().enumerate().filter(|(_, edge)| !edge.arguments.is_empty())
            {
                walk.enter();
                walk.take_edge(&block.terminator, index == 0);
                for (&parameter, &argument) in function.blocks[edge.target].parameters.iter().zip(&edge.arguments) {
                    let (value, so_far) = (walk.interval(argument), walk.passed[parameter]);
                    match so_far.filter(|_| flow.is_back_edge(id, edge.target)) {
                        Some(assumed) => is_sound &= widenings[parameter].confirms(assumed, value),
                        None => walk.passed[parameter] = Some(so_far.map_or(value, |so_far| so_far.hull(value))),
                    }
                }
                walk.leave();
            }
        }
        is_sound.then_some(needless)
    }

    /// Learns from an instruction, and says whether it is anything but a check that cannot fail.
    fn is_needed(&mut self, instruction: &Instruction) -> bool {
        let zero = Operand::Int(0);
        match (instruction.op, &instruction.arguments[..], instruction.result) {
            (Op::Check(Check::Index), &[index, length], _) => {
                let is_sure = self.is_at_most(zero, index, 0) && self.is_at_most(index, length, -1);
                self.assume_at_most(zero, index, 0);
                self.assume_at_most(index, length, -1);
                return !is_sure;
            }
            (Op::Check(Check::Size), &[size], _) => {
                let is_sure = self.is_at_most(zero, size, 0);
                self.assume_at_most(zero, size, 0);
                return !is_sure;
            }
            (Op::Check(Check::NonZero), &[divisor], _) => {
                return !self.is_at_most(zero, divisor, -1) && !self.is_at_most(divisor, zero, -1);
            }
            (Op::Compare(comparison), &[left, right], Some(result)) if self.function.type_of(left) == Type::INT => {
                self.comparisons[result] = Some((comparison, left, right));
            }
            (Op::Length | Op::Primitive(Primitive::TextLength), _, Some(result)) => {
                self.intervals.insert(result, Interval { low: 0, ..ANY })
            }
            (Op::Binary(op), &[left, right], Some(result)) if self.function.type_of(left) == Type::INT => {
                self.arithmetic(result, op, left, right)
            }
            _ => {}
        }
        true
    }

    fn arithmetic(&mut self, result: Var, op: BinaryOp, left: Operand, right: Operand) {
        let (a, b) = (self.interval(left), self.interval(right));
        let corners = |combine: fn(i64, i64) -> i64| {
            let values =
                [combine(a.low, b.low), combine(a.low, b.high), combine(a.high, b.low), combine(a.high, b.high)];
            values.map(Interval::only).into_iter().reduce(Interval::hull).unwrap_or(ANY)
        };
        let exact = match op {
            BinaryOp::Add => corners(|a, b| a + b),
            BinaryOp::Subtract => corners(|a, b| a - b),
            BinaryOp::Multiply => corners(|a, b| a * b),
            BinaryOp::Divide if b.low > 0 => corners(|a, b| a / b),
            BinaryOp::Remainder if b.low > 0 => {
                Interval { low: a.low.clamp(1 - b.high, 0), high: a.high.clamp(0, b.high - 1) }
            }
            _ => return,
        };
        if exact.hull(ANY) != ANY {
            return;
        }
        self.intervals.insert(result, exact);
        match (op, self.as_sum(left), right) {
            (BinaryOp::Add, Some((base, offset)), Operand::Int(more)) => {
                self.sums[result] = Some((base, offset + i64::from(more)))
            }
            (BinaryOp::Remainder, ..) => self.assume_at_most(result.into(), right, -1),
            _ => {}
        }
    }

    /// Assumes what a branch tested, on its first edge or its second.
    fn take_edge(&mut self, terminator: &Terminator, is_first: bool) {
        let Terminator::Branch(Operand::Var(condition), _) = terminator else { return };
        let Some((comparison, left, right)) = self.comparisons[*condition] else { return };
        match if is_first { comparison } else { comparison.negated() } {
            Comparison::Less => self.assume_at_most(left, right, -1),
            Comparison::LessOrEqual => self.assume_at_most(left, right, 0),
            Comparison::Greater => self.assume_at_most(right, left, -1),
            Comparison::GreaterOrEqual => self.assume_at_most(right, left, 0),
            Comparison::Equal | Comparison::NotEqual => {}
        }
    }

    /// Whether `left <= right + slack` is known.
    fn is_at_most(&self, left: Operand, right: Operand, slack: i64) -> bool {
        let by_difference = |((a, a_offset), (b, b_offset)): ((Var, i64), (Var, i64))| {
            let bound = if a == b { Some(0) } else { self.differences.get(&(a, b)) };
            bound.is_some_and(|bound| bound + a_offset - b_offset <= slack)
        };
        self.interval(left).high <= self.interval(right).low + slack
            || self.as_sum(left).zip(self.as_sum(right)).is_some_and(by_difference)
    }

    fn assume_at_most(&mut self, left: Operand, right: Operand, slack: i64) {
        let (a, b) = (self.interval(left), self.interval(right));
        // If this cannot hold, the code is never reached, and knowing less about it is harmless.
        if a.low > b.high + slack {
            return;
        }
        left.var()
            .into_iter()
            .for_each(|it| self.intervals.insert(it, Interval { high: a.high.min(b.high + slack), ..a }));
        right
            .var()
            .into_iter()
            .for_each(|it| self.intervals.insert(it, Interval { low: b.low.max(a.low - slack), ..b }));
        if let Some(((a, a_offset), (b, b_offset))) = self.as_sum(left).zip(self.as_sum(right)) {
            let bound = slack - a_offset + b_offset;
            self.differences.insert((a, b), self.differences.get(&(a, b)).map_or(bound, |known| known.min(bound)));
        }
    }

    fn interval(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Int(value) => Interval::only(value.into()),
            _ => operand.var().and_then(|variable| self.intervals.get(&variable)).unwrap_or(ANY),
        }
    }

    fn as_sum(&self, operand: Operand) -> Option<(Var, i64)> {
        operand.var().map(|variable| self.sums[variable].unwrap_or((variable, 0)))
    }

    fn enter(&mut self) {
        self.intervals.enter();
        self.differences.enter();
    }

    fn leave(&mut self) {
        self.intervals.leave();
        self.differences.leave();
    }
}

impl Interval {
    fn only(value: i64) -> Interval {
        Interval { low: value, high: value }
    }

    fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

impl Widening {
    /// An end that failed once is tried wide open. If the back edges then keep within a bound, it is tried there,
    /// and if that fails too it stays open.
    fn widen(self, entering: Interval) -> Interval {
        let seen = self.seen.map_or(ANY, |seen| seen.hull(entering));
        let pick = |failures: u8, entering: i64, seen: i64, open: i64| {
            [entering, open, seen].get(usize::from(failures)).copied().unwrap_or(open)
        };
        Interval {
            low: pick(self.low_failures, entering.low, seen.low, ANY.low),
            high: pick(self.high_failures, entering.high, seen.high, ANY.high),
        }
    }

    /// Whether the walk can stand, given a value on a back edge. If not, the next walk assumes something else.
    fn confirms(&mut self, assumed: Interval, value: Interval) -> bool {
        let (old_low, old_high) = (self.low_failures, self.high_failures);
        let can_narrow = |failures: u8, end: i64, open: i64| failures == 1 && end.abs_diff(open) > 1;
        self.low_failures += u8::from(value.low < assumed.low || can_narrow(old_low, value.low, ANY.low));
        self.high_failures += u8::from(value.high > assumed.high || can_narrow(old_high, value.high, ANY.high));
        let is_confirmed = (old_low, old_high) == (self.low_failures, self.high_failures);
        if !is_confirmed {
            (self.low_failures, self.high_failures, self.seen) =
                (self.low_failures.min(3), self.high_failures.min(3), Some(value));
        }
        is_confirmed
    }
}
