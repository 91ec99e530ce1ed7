//! Decides which values stay on the operand stack.
//!
//! One sweep goes through the steps in layout order, with a list of the temporaries that are waiting to be read. A
//! step takes from the list those of its arguments that are there in the right order. Its other arguments are pushed
//! where the computation of the next such argument starts, so `a + b * c` pushes `a` first. A temporary that nobody
//! takes goes to a local, which changes nothing that was decided around it.

use std::collections::BTreeSet;

use super::fuse::{Action, Step};
use super::{Block, Exit, Instruction, Local, Op};
use crate::ir::{BlockId, Check, ControlFlow, EntityRef, Function, Operand, SecondaryMap, Var};

/// The blocks, in the IR's numbering and with no slots chosen yet. Those that cannot run are empty.
pub(super) fn schedule(function: &Function, flow: &ControlFlow, mut blocks: Vec<Vec<Step>>) -> Vec<Block> {
    let mut usage: SecondaryMap<Var, Usage> = SecondaryMap::new();
    function.parameters().for_each(|parameter| usage[parameter].writes += 1);
    for step in blocks.iter().flatten() {
        step.result.into_iter().for_each(|result| usage[result].writes += 1);
        step.arguments.iter().filter_map(|argument| argument.var()).for_each(|read| usage[read].reads += 1);
    }
    flow.order().iter().for_each(|&block| add_join(function, flow, block, &mut blocks, &mut usage));

    let mut scheduler = Scheduler { function, usage, waiting: Vec::new(), plans: Vec::new(), barrier: 0 };
    let regions = regions(function, flow);
    let mut exit_starts = vec![None; blocks.len()];
    for (id, steps) in function.blocks.keys().zip(&mut blocks).filter(|(_, steps)| !steps.is_empty()) {
        if flow.predecessors(id).iter().any(|&from| from >= id) {
            scheduler.empty_the_stack();
        }
        let (region, fork) = (regions[id.index()], flow.immediate_dominator(id).index());
        for step in steps {
            let start = match step.action {
                Action::Join => scheduler.join(exit_starts[fork].filter(|_| regions[fork] == region)),
                _ => scheduler.take_arguments(step, region),
            };
            scheduler.give_result(step, start, region);
            exit_starts[id.index()] = start;
        }
    }
    let mut plans = std::mem::take(&mut scheduler.plans).into_iter();
    blocks.into_iter().map(|steps| scheduler.write(steps.into_iter().zip(&mut plans))).collect()
}

#[derive(Clone, Copy, Default)]
struct Usage {
    reads: u32,
    writes: u32,
    reads_passed: u32,
    /// Whether some step reads the variable from a local.
    is_loaded: bool,
    /// The step after the latest one that assigned the variable.
    valid_from: usize,
}

/// Two blocks of one region run equally often, and all that runs from one to the other is laid out between them.
type Region = (usize, Option<usize>);

/// A temporary that may still stay on the stack.
#[derive(Clone, Copy)]
struct Waiting {
    variable: Var,
    /// The step that gives it.
    step: usize,
    /// The step at which its computation starts, if a value can be slipped under it there.
    start: Option<usize>,
    region: Region,
}

/// What surrounds one step.
#[derive(Default)]
struct Plan {
    /// What to push before it, last first.
    pushes: Vec<Instruction>,
    result_stays: bool,
}

struct Scheduler<'a> {
    function: &'a Function,
    usage: SecondaryMap<Var, Usage>,
    waiting: Vec<Waiting>,
    plans: Vec<Plan>,
    /// The latest step at which the stack has to be empty.
    barrier: usize,
}

impl Scheduler<'_> {
    /// Plans how a step gets its arguments, and tells where their computation starts.
    fn take_arguments(&mut self, step: &mut Step, region: Region) -> Option<usize> {
        let here = self.plans.len();
        self.plans.push(Plan::default());
        step.arguments.iter().filter_map(|it| it.var()).for_each(|read| self.usage[read].reads_passed += 1);
        let mut start = Some(here);
        for index in (0..step.arguments.len()).rev() {
            let argument = step.arguments[index];
            let Some(place) = self.place_of(step, index, region) else {
                argument.var().into_iter().for_each(|variable| self.usage[variable].is_loaded = true);
                let op = argument.var().map_or(Op::Const(argument), |variable| Op::Load(self.local(variable)));
                self.plans[start.unwrap_or(here)].pushes.push(Instruction::new(op, step.span));
                continue;
            };
            let taken = self.waiting[place];
            self.waiting.truncate(place);
            self.plans[taken.step].result_stays = true;
            start = taken.start;
            if let Action::Apply(Op::Check { keeps_first, .. }, _) = &mut step.action
                && !self.is_spent(taken.variable)
            {
                (*keeps_first, step.result) = (true, Some(taken.variable));
            }
        }
        if let Action::Construct(constructor, ty) = step.action {
            let pushes = [Op::Dup(ty), Op::Allocate(constructor)];
            self.plans[start.unwrap_or(here)].pushes.extend(pushes.map(|op| Instruction::new(op, step.span)));
        }
        if let Action::Leave(Exit::Return(_)) = step.action {
            self.empty_the_stack();
        }
        start
    }

    /// Where an argument is waiting, if the step can take it from the stack.
    fn place_of(&self, step: &Step, index: usize, region: Region) -> Option<usize> {
        let variable = step.arguments[index].var()?;
        let written_at = self.usage[variable].valid_from.checked_sub(1)?;
        let place = self.waiting.binary_search_by_key(&written_at, |waiting| waiting.step).ok()?;
        let Waiting { start, region: home, .. } = self.waiting[place];
        let can_keep = index == 0
            && matches!(step.action, Action::Apply(Op::Check { check, .. }, _) if !matches!(check, Check::Holds(_) | Check::Store));
        let fits_under = |earlier: &Operand| {
            start.is_some_and(|start| earlier.var().is_none_or(|earlier| self.usage[earlier].valid_from <= start))
        };
        let has_room = start.is_some() || !matches!(step.action, Action::Construct(..));
        let is_free = (can_keep || self.is_spent(variable)) && !self.usage[variable].is_loaded && home == region;
        (is_free && has_room && step.arguments[..index].iter().all(fits_under)).then_some(place)
    }

    /// Plans a join, whose computation starts with the condition that chose among its ways in.
    fn join(&mut self, start: Option<usize>) -> Option<usize> {
        self.plans.push(Plan::default());
        let start = start.filter(|&start| start >= self.barrier);
        self.waiting.truncate(self.waiting.partition_point(|waiting| Some(waiting.step) < start));
        start
    }

    fn give_result(&mut self, step: &Step, start: Option<usize>, region: Region) {
        let Some(variable) = step.result else { return };
        self.usage[variable].valid_from = self.plans.len();
        if self.usage[variable].writes == 1 && self.function.variables[variable].name.is_none() {
            self.waiting.push(Waiting { variable, step: self.plans.len() - 1, start, region });
        }
    }

    fn empty_the_stack(&mut self) {
        self.waiting.clear();
        self.barrier = self.plans.len();
    }

    fn is_spent(&self, variable: Var) -> bool {
        self.usage[variable].reads_passed == self.usage[variable].reads
    }

    fn local(&self, variable: Var) -> Local {
        Local { slot: 0, ty: self.function.variables[variable].ty, variable }
    }

    fn write(&self, steps: impl Iterator<Item = (Step, Plan)>) -> Block {
        let mut block = Block { instructions: Vec::new(), exit: Exit::Return(None), span: Default::default() };
        for (mut step, plan) in steps {
            block.instructions.extend(plan.pushes.into_iter().rev().chain(step.instruction()));
            if let Some(result) = step.result.filter(|_| !plan.result_stays) {
                let is_unwanted = self.usage[result].reads == 0 && self.function.variables[result].name.is_none();
                let op = if is_unwanted { Op::Pop(self.local(result).ty) } else { Op::Store(self.local(result)) };
                block.instructions.push(Instruction::new(op, step.span));
            }
            if let Action::Leave(exit) = step.action {
                (block.exit, block.span) = (exit, step.span);
            }
        }
        block
    }
}

/// If every way into `block` ends by assigning one temporary, they leave its value on the stack instead.
fn add_join(
    function: &Function,
    flow: &ControlFlow,
    block: BlockId,
    blocks: &mut [Vec<Step>],
    usage: &mut SecondaryMap<Var, Usage>,
) {
    let last_result = |from: &BlockId| match &blocks[from.index()][..] {
        [.., last, Step { action: Action::Leave(Exit::Jump(_)), .. }] if *from < block => last.result,
        _ => None,
    };
    let ways_in @ [first, _, ..] = flow.predecessors(block) else { return };
    let Some(variable) = last_result(first) else { return };
    if function.variables[variable].name.is_some() || ways_in.iter().any(|from| last_result(from) != Some(variable)) {
        return;
    }
    for from in ways_in {
        blocks[from.index()].iter_mut().rev().take(2).for_each(|step| step.result = None);
    }
    usage[variable].writes -= ways_in.len() as u32 - 1;
    let join =
        Step { action: Action::Join, arguments: Default::default(), result: Some(variable), span: Default::default() };
    blocks[block.index()].insert(0, join);
}

/// The region of each block is the set of jumps that pass over it. As a jump passes over one unbroken run of blocks,
/// the size of the set and its newest member are enough to tell sets apart.
fn regions(function: &Function, flow: &ControlFlow) -> Vec<Region> {
    let jumps = flow.order().iter().flat_map(|&from| function.blocks[from].successors().map(move |to| (from, to)));
    let runs =
        jumps.map(|(from, to)| if from < to { from.index() + 1..to.index() } else { to.index()..from.index() + 1 });
    let mut runs: Vec<_> = runs.filter(|run| !run.is_empty()).collect();
    runs.sort_by_key(|run| run.start);
    let mut runs = runs.into_iter().enumerate().peekable();
    let (mut open, mut by_end) = (BTreeSet::new(), BTreeSet::new());
    let region = |block: usize| {
        while let Some((number, run)) = runs.next_if(|(_, run)| run.start == block) {
            open.insert(number);
            by_end.insert((run.end, number));
        }
        while let Some((_, number)) = by_end.first().copied().filter(|&(end, _)| end == block) {
            open.remove(&number);
            by_end.pop_first();
        }
        (open.len(), open.last().copied())
    };
    (0..function.blocks.len()).map(region).collect()
}
