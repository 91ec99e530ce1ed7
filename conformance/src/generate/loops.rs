//! Loops. Each counts over a range, in whichever form the language has.

use super::scope::{Access, Variable};
use super::tree::*;
use super::types::Type;
use super::{Construct, Generator, require};

/// The integers from `start` up to `end`, which is left out and is never below `start`.
#[derive(Clone)]
pub(super) struct Range {
    start: Bound,
    end: Bound,
    /// Whether `end` is a length, of which only a guess is known.
    is_open: bool,
    /// Whether the loop may skip values.
    may_skip: bool,
}

/// An expression without effects plus a constant, and the least and greatest value of that sum.
#[derive(Clone)]
struct Bound {
    base: Option<Expr>,
    offset: i32,
    least: i32,
    greatest: i32,
}

/// Which way a loop goes over its range.
struct Walk {
    first: Bound,
    /// The first value that is past the range.
    past: Bound,
    step: i32,
    /// What is known of the counter in the body.
    values: Option<(i32, i32)>,
}

impl Range {
    pub fn up_to(end: i32) -> Range {
        Range::constant(0, end)
    }

    pub fn constant(start: i32, end: i32) -> Range {
        Range { start: Bound::constant(start), end: Bound::constant(end), is_open: false, may_skip: false }
    }

    /// The indices of a sequence that has about `guess` elements.
    pub fn below(length: Expr, guess: i32) -> Range {
        let end = Bound { base: Some(length), offset: 0, least: 0, greatest: guess };
        Range { end, is_open: true, ..Range::up_to(0) }
    }

    fn rounds(&self) -> u32 {
        self.end.greatest.abs_diff(self.start.least).max(1)
    }
}

impl Bound {
    fn constant(value: i32) -> Bound {
        Bound { base: None, offset: value, least: value, greatest: value }
    }

    fn plus(&self, amount: i32) -> Bound {
        let [offset, least, greatest] = [self.offset, self.least, self.greatest].map(|it| it.wrapping_add(amount));
        Bound { base: self.base.clone(), offset, least, greatest }
    }
}

impl Generator<'_> {
    /// A loop with a random body, which mostly has an array's element at hand.
    pub(super) fn counting_loop(&mut self, (): ()) -> Option<()> {
        let range = Range { may_skip: true, ..self.any_range() };
        require(self.frame.affords(range.rounds() * 8))?;
        self.repeat(range, |it, _| {
            if let Some(array) = it.variable(|array| array.ty.is_array()) {
                let index = it.known_index();
                it.name_element(&array, index);
            }
            if it.frame.depth < 2 && it.random.percent(30) {
                it.frame.depth += 1;
                it.counting_loop(());
                it.frame.depth -= 1;
            }
            it.accumulate();
            it.body();
        })
    }

    /// Most times, adds to an element of an array, or observes it. The innermost counter is the likeliest index.
    fn accumulate(&mut self) -> Option<()> {
        require(self.random.percent(70))?;
        let array =
            self.variable(|it| it.ty.is_array() && it.ty.leads_to(Type::INT) && it.access != Access::Constant)?;
        let (cell, amount) = (self.descend(array, Type::INT), self.number());
        let sum = self.arithmetic("add", cell.clone(), amount);
        match self.random.percent(65) {
            true => self.assign(&cell, sum),
            false => self.observe(sum, Type::INT),
        }
        Some(())
    }

    /// A loop up to the length of an array or a pointer.
    pub(super) fn length_loop(&mut self, (): ()) -> Option<()> {
        let sequence = self.variable(|it| it.name().is_some() && (it.ty.is_array() || it.ty.pointers == 1))?;
        let range = Range::below(self.length(&sequence.place, sequence.ty)?, self.extent + 2);
        require(self.frame.affords(range.rounds() * 8))?;
        let position = self.variables.iter().position(|it| it.name() == sequence.name())?;
        if sequence.access == Access::Free {
            self.variables[position].access = Access::Fixed;
        }
        let made = self.repeat(range, |it, index| {
            it.name_element(&sequence, index);
            it.body();
        });
        self.variables[position].access = sequence.access;
        made
    }

    pub(super) fn for_each_loop(&mut self, (): ()) -> Option<()> {
        let is_typed = self.has(Construct::TypedForEach);
        let rounds = self.extent.unsigned_abs() + 2;
        require((is_typed || self.has(Construct::ForEach)) && self.frame.affords(rounds * 8))?;
        let ty = self.variable(|it| it.ty.is_array())?.ty;
        let (array, inner) = (self.expression(ty)?, ty.element()?);
        let variable = self.loop_variable("e", inner)?;
        let body = self.loop_body(rounds, true, |it| {
            it.variables.push(Variable::new(name(&variable), inner, Access::Fixed));
            it.body();
        });
        self.emit(S::ForEach { ty: is_typed.then(|| self.spell(inner)), variable, array, body });
        Some(())
    }

    /// Brings an element into scope as if it were a variable, so that the body uses it again and again.
    fn name_element(&mut self, sequence: &Variable, index: Expr) {
        let access = if sequence.access == Access::Constant { Access::Constant } else { Access::Free };
        self.variables
            .extend(sequence.ty.element().map(|ty| Variable::new(element(&sequence.place, index), ty, access)));
    }

    fn any_range(&mut self) -> Range {
        let extent = self.extent;
        let outer = self.variable(|it| it.range.is_some_and(|(low, high)| low >= 0 && high <= extent));
        let outer = outer.and_then(|Variable { place, range, .. }| {
            range.map(|(least, greatest)| Bound { base: Some(place), offset: 0, least, greatest })
        });
        match (self.random.below(20), outer) {
            (0..=6, Some(outer)) if outer.greatest == extent => Range { end: outer, ..Range::up_to(0) },
            (0..3, Some(outer)) => Range { end: outer.plus(1), ..Range::up_to(0) },
            (3, Some(outer)) => Range { end: outer, ..Range::up_to(0) },
            (4..=6, Some(outer)) => Range { start: outer, ..Range::up_to(extent) },
            (7 | 8, _) => Range::constant(1, extent),
            (9, _) => Range::up_to(extent - 1),
            (10, _) => Range::constant(-2, extent - 2),
            (11, _) => Range::up_to(self.random.between(0, 1)),
            (12, _) => Range::up_to(self.random.between(10, 40)),
            (13, _) if self.random.percent(50) => Range::constant(i32::MAX - 3, i32::MAX),
            (13, _) => Range::constant(i32::MIN + 1, i32::MIN + 4),
            _ => Range::up_to(extent),
        }
    }

    /// Emits a loop over the range, with whatever `fill` emits as its body. It is given the counter.
    pub(super) fn repeat(&mut self, range: Range, fill: impl FnOnce(&mut Self, Expr)) -> Option<()> {
        use Construct::{Count, DoWhile, For, RepeatUntil, Step, While};
        let can_test = self.compare("eq", &natural(0), &natural(0)).is_some();
        let is_never_empty = range.start.greatest < range.end.least;
        let forms = [Count, Count, For, For, While, DoWhile, RepeatUntil].into_iter().filter(|&form| match form {
            DoWhile => is_never_empty,
            RepeatUntil => is_never_empty && can_test,
            _ => true,
        });
        let form = self.random.pick(forms.filter(|form| self.profile.constructs.contains(form)))?;

        let has_steps = form != Count || self.has(Step);
        let is_extreme = range.start.least < -100 || range.end.greatest > 100;
        let stride = if range.may_skip && has_steps && can_test && !is_extreme {
            self.random.one_of([1, 1, 1, 2, 3])
        } else {
            1
        };
        let values = (!range.is_open).then(|| (range.start.least, range.start.least.max(range.end.greatest - 1)));
        let walk = match has_steps && self.random.percent(25) {
            true => Walk { first: range.end.plus(-1), past: range.start.plus(-1), step: -stride, values },
            false => Walk { first: range.start.clone(), past: range.end.clone(), step: stride, values },
        };
        match form {
            Count => self.count(&range, walk, fill),
            _ => self.step_by_hand(form, &range, walk, fill),
        }
    }

    fn count(&mut self, range: &Range, walk: Walk, fill: impl FnOnce(&mut Self, Expr)) -> Option<()> {
        let variable = self.loop_variable("i", Type::INT)?;
        // An inclusive limit may be the last integer there is.
        let is_extreme = walk.past.base.is_none() && [i32::MIN, i32::MAX].contains(&walk.past.offset);
        let is_inclusive = self.profile.rule_is("counting", "inclusive");
        let limit = if is_inclusive && !is_extreme { walk.past.plus(-walk.step.signum()) } else { walk.past };
        let body = self.loop_body(range.rounds(), true, |it| {
            it.variables.push(Variable::bounded(name(&variable), walk.values));
            fill(it, name(&variable));
        });
        let step = (walk.step != 1).then(|| self.integer(walk.step));
        self.emit(S::Count { variable, start: self.bound(&walk.first), limit: self.bound(&limit), step, body });
        Some(())
    }

    /// A loop whose counter is an ordinary variable.
    fn step_by_hand(
        &mut self,
        form: Construct,
        range: &Range,
        walk: Walk,
        fill: impl FnOnce(&mut Self, Expr),
    ) -> Option<()> {
        // `continue` would skip a step at the end of the body, so some loops take it at the start.
        let steps_first = form != Construct::For && self.random.percent(40);
        let lag = if steps_first { -walk.step } else { 0 };
        let (first, past) = (self.bound(&walk.first.plus(lag)), walk.past.plus(lag));
        let variable = self.fresh("i");
        let counter = name(&variable);
        let is_exact = walk.step.abs() == 1 && !range.is_open;
        let condition = self.loop_test(&counter, &past, walk.step > 0, is_exact, form == Construct::RepeatUntil);
        let update = S::Assign(counter.clone(), self.offset(counter.clone(), walk.step));
        let declares_in_header = form == Construct::For && self.has(Construct::Initialiser);
        if !declares_in_header {
            self.introduce(&variable, self.spell(Type::INT), Some(first.clone()));
        }
        let body = self.loop_body(range.rounds(), steps_first || form == Construct::For, |it| {
            it.variables.push(Variable::bounded(counter.clone(), walk.values));
            it.block.statements.extend(steps_first.then(|| stmt(update.clone())));
            fill(it, counter.clone());
            it.block.statements.extend((!steps_first && form != Construct::For).then(|| stmt(update.clone())));
        });
        self.emit(match form {
            Construct::While => S::While(condition, body),
            Construct::DoWhile => S::DoWhile(body, condition),
            Construct::RepeatUntil => S::RepeatUntil(body, condition),
            _ if declares_in_header => {
                let start = declaration(self.spell(Type::INT), &variable, Some(first));
                S::For { start, condition, update: stmt(update), body }
            }
            _ => S::For { start: stmt(S::Assign(counter.clone(), first)), condition, update: stmt(update), body },
        });
        if range.may_skip && !declares_in_header && self.random.percent(30) {
            self.variables.push(Variable::bounded(counter, None));
        }
        Some(())
    }

    /// Whether the counter is short of `past`, or with `is_negated` whether it has got there.
    fn loop_test(&mut self, counter: &Expr, past: &Bound, rises: bool, is_exact: bool, is_negated: bool) -> Expr {
        let (last, past) = (self.bound(&past.plus(if rises { -1 } else { 1 })), self.bound(past));
        let [strict, loose, mirrored] = match (rises, is_negated) {
            (true, false) => ["lt", "le", "gt"],
            (false, false) => ["gt", "ge", "lt"],
            (true, true) => ["ge", "gt", "le"],
            (false, true) => ["le", "lt", "ge"],
        };
        let test = match self.random.below(8) {
            0 if is_exact => self.compare(if is_negated { "eq" } else { "ne" }, counter, &past),
            1 => self.compare(mirrored, &past, counter),
            2 | 3 => self.compare(loose, counter, &last),
            _ => None,
        };
        test.or_else(|| self.compare(strict, counter, &past)).unwrap_or_else(|| self.differs(counter, &past))
    }

    pub(super) fn loop_body(&mut self, rounds: u32, may_continue: bool, fill: impl FnOnce(&mut Self)) -> Stmt {
        let outer = self.frame.clone();
        self.frame.rounds = outer.rounds.saturating_mul(rounds.max(2));
        self.frame.may_break = self.has(Construct::Break);
        self.frame.may_continue = may_continue && self.has(Construct::Continue);
        let body = self.block_of(fill);
        let frame = &mut self.frame;
        (frame.rounds, frame.may_break, frame.may_continue) = (outer.rounds, outer.may_break, outer.may_continue);
        body
    }

    /// The name for a loop to count with, declared if the loop does not declare it.
    fn loop_variable(&mut self, prefix: &'static str, ty: Type) -> Option<Ident> {
        let variable = self.fresh(prefix);
        if self.profile.rule_is("loop-variable", "existing") {
            let value = if self.has(Construct::BareDeclaration) { None } else { Some(self.value(ty)?) };
            self.introduce(&variable, self.spell(ty), value);
        }
        Some(variable)
    }

    fn bound(&self, bound: &Bound) -> Expr {
        bound.base.clone().map_or_else(|| self.integer(bound.offset), |base| self.offset(base, bound.offset))
    }
}
