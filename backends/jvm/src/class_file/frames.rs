//! Finds the types of the locals and of the stack at each target of a jump, and the room that both need.
//!
//! It runs the code on types until nothing changes. The code is trusted to be well typed.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Excess, Superclasses};
use crate::assembly::Opcode::{self, *};
use crate::assembly::{
    Argument, CONSTRUCTOR, Constant, Item, Label, Member, Method, OBJECT, STATIC, STRING, descriptor,
};

const PARAMETERS: Excess =
    Excess { what: "parameters (a double counts as two)", limit: 255, hint: "pass some of them in an array" };
const LOCALS: Excess =
    Excess { what: "local variables", limit: u16::MAX as usize, hint: "split it into smaller parts" };
const STACK: Excess = Excess { what: "values on the stack", limit: u16::MAX as usize, hint: "use simpler expressions" };

/// A type as the JVM's verifier sees it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Unusable,
    Int,
    Float,
    Double,
    Long,
    Null,
    BlankThis,
    /// An object from the `new` at this item, before its constructor has run.
    Blank(usize),
    Object(Rc<String>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Frame {
    /// By slot. Most frames have the same locals as the one before, so they share them.
    pub locals: Rc<Vec<Value>>,
    pub stack: Vec<Value>,
}

#[derive(Default)]
pub(super) struct Analysis {
    pub initial: Frame,
    /// By label.
    pub frames: Vec<Option<Frame>>,
    pub max_stack: usize,
    pub max_locals: usize,
}

pub(super) fn analyse(method: &Method, class: &str, superclasses: &Superclasses) -> Result<Analysis, Excess> {
    let initial = initial_frame(method, class);
    PARAMETERS.check(initial.locals.len())?;
    // Labels with no instruction between them share the frame of the first.
    let mut leaders: Vec<usize> = (0..method.label_count()).collect();
    let mut starts = vec![0; method.label_count()];
    let mut leader = None;
    for (index, item) in method.code.iter().enumerate() {
        match item {
            Item::Label(label) => (leaders[label.0], starts[label.0]) = (*leader.get_or_insert(label.0), index),
            Item::Instruction(..) => leader = None,
            Item::Source(..) => {}
        }
    }
    let mut has_frame = vec![false; leaders.len()];
    leaders.iter().zip(method.targets()).for_each(|(&leader, is_target)| has_frame[leader] |= is_target);

    let (frames, max_locals) = (vec![None; leaders.len()], initial.locals.len());
    let analysis = Analysis { initial: initial.clone(), frames, max_stack: 0, max_locals };
    let mut runner =
        Runner { method, class, superclasses, leaders, starts, has_frame, pending: BTreeSet::new(), analysis };
    for handler in &method.handlers {
        runner.reach(handler.target, &Frame { locals: Rc::default(), stack: vec![object(&handler.class)] });
    }
    runner.run(0, initial);
    while let Some((start, label)) = runner.pending.pop_first() {
        runner.run(start + 1, runner.analysis.frames[label].clone().unwrap_or_default());
    }
    LOCALS.check(runner.analysis.max_locals).and(STACK.check(runner.analysis.max_stack))?;
    Ok(runner.analysis)
}

struct Runner<'a> {
    method: &'a Method,
    class: &'a str,
    superclasses: &'a Superclasses,
    leaders: Vec<usize>,
    starts: Vec<usize>,
    has_frame: Vec<bool>,
    /// The labels whose frames changed, each after its place in the code.
    pending: BTreeSet<(usize, usize)>,
    analysis: Analysis,
}

impl Runner<'_> {
    fn run(&mut self, start: usize, mut frame: Frame) {
        let mut depth: usize = frame.stack.iter().map(Value::size).sum();
        for (index, item) in self.method.code.iter().enumerate().skip(start) {
            self.analysis.max_stack = self.analysis.max_stack.max(depth);
            match item {
                Item::Label(label) if self.has_frame[label.0] => return self.reach(*label, &frame),
                Item::Label(_) | Item::Source(..) => {}
                Item::Instruction(opcode, argument) => {
                    let popped = frame.stack.split_off(frame.stack.len() - pop_count(*opcode, argument));
                    let pushed = self.execute(index, *opcode, argument, &popped, &mut frame);
                    depth = depth + pushed.iter().map(Value::size).sum::<usize>()
                        - popped.iter().map(Value::size).sum::<usize>();
                    frame.stack.extend(pushed);
                    if let Argument::Target(label) = argument {
                        self.reach(*label, &frame);
                    }
                    if !opcode.falls_through() {
                        return;
                    }
                }
            }
        }
    }

    /// Gives what an instruction pushes, and applies its other effects to `frame`.
    fn execute(
        &mut self,
        index: usize,
        opcode: Opcode,
        argument: &Argument,
        popped: &[Value],
        frame: &mut Frame,
    ) -> Vec<Value> {
        let pushed = match (opcode, argument, popped) {
            (dup | dup2, _, [value]) => return vec![value.clone(), value.clone()],
            (swap, _, [under, top]) => return vec![top.clone(), under.clone()],
            (aconst_null, ..) | (aaload, _, [Value::Null, _]) => Some(Value::Null),
            (aaload, _, [Value::Object(array), _]) => Value::of(&array[1..]),
            (aload, Argument::Local(slot), _) => Some(frame.locals[*slot].clone()),
            (_, Argument::Local(slot), [value]) => {
                frame.store(*slot, value);
                self.analysis.max_locals = self.analysis.max_locals.max(frame.locals.len());
                None
            }
            (new, ..) => Some(Value::Blank(index)),
            (anewarray, Argument::Class(class), _) => Some(object(&descriptor::array_of(class))),
            (checkcast, Argument::Class(class), _) => Some(object(class)),
            (_, Argument::Elements(element), _) => Some(object(&format!("[{element}"))),
            (_, Argument::Constant(constant), _) => Some(constant.into()),
            (getstatic | getfield, Argument::Member(field), _) => Value::of(&field.descriptor),
            (_, Argument::Member(method), [blank, ..]) if method.name == CONSTRUCTOR => {
                self.initialise(blank, method, frame);
                None
            }
            (_, Argument::Member(method), _) if method.is_method() => {
                Value::of(descriptor::split(&method.descriptor).1)
            }
            _ => opcode.pushed_number().and_then(Value::of),
        };
        pushed.into_iter().collect()
    }

    /// A blank object is `this` in local 0, or else it was just duplicated.
    fn initialise(&self, blank: &Value, constructor: &Member, frame: &mut Frame) {
        if *blank == Value::BlankThis {
            frame.store(0, &object(self.class));
        } else if let Some(copy) = frame.stack.last_mut() {
            *copy = object(&constructor.class);
        }
    }

    fn reach(&mut self, label: Label, frame: &Frame) {
        let label = self.leaders[label.0];
        let merged = match &self.analysis.frames[label] {
            None => frame.clone(),
            Some(known) if known == frame => return,
            Some(known) => {
                let merge = |first: &[Value], second: &[Value]| {
                    first.iter().zip(second).map(|(first, second)| self.merge(first, second)).collect()
                };
                Frame { locals: Rc::new(merge(&known.locals, &frame.locals)), stack: merge(&known.stack, &frame.stack) }
            }
        };
        if self.analysis.frames[label].as_ref() != Some(&merged) {
            self.analysis.frames[label] = Some(merged);
            self.pending.insert((self.starts[label], label));
        }
    }

    fn merge(&self, first: &Value, second: &Value) -> Value {
        match (first, second) {
            _ if first == second => first.clone(),
            (Value::Null, other @ Value::Object(_)) | (other @ Value::Object(_), Value::Null) => other.clone(),
            (Value::Object(first), Value::Object(second)) => object(&self.common_supertype(first, second)),
            _ => Value::Unusable,
        }
    }

    fn common_supertype(&self, first: &str, second: &str) -> String {
        let [first_elements, second_elements] =
            [first, second].map(|array| array.strip_prefix('[').and_then(descriptor::class_name));
        if let (Some(first), Some(second)) = (first_elements, second_elements) {
            return descriptor::array_of(&self.common_supertype(first, second));
        }
        let [first, second] = [first, second].map(|class| {
            std::iter::successors(Some(class), |class| self.superclasses.get(*class).map(String::as_str))
                .collect::<Vec<_>>()
        });
        let shared =
            first.into_iter().rev().zip(second.into_iter().rev()).take_while(|(first, second)| first == second);
        shared.last().map_or(OBJECT, |(class, _)| class).to_owned()
    }
}

fn initial_frame(method: &Method, class: &str) -> Frame {
    let receiver = if method.name == CONSTRUCTOR { Value::BlankThis } else { object(class) };
    let parameters = descriptor::split(&method.descriptor).0.into_iter().filter_map(Value::of);
    let mut frame = Frame::default();
    for value in (method.access & STATIC == 0).then_some(receiver).into_iter().chain(parameters) {
        frame.store(frame.locals.len(), &value);
    }
    frame
}

fn pop_count(opcode: Opcode, argument: &Argument) -> usize {
    match argument {
        Argument::Member(method) if method.is_method() => opcode.pops() + descriptor::split(&method.descriptor).0.len(),
        _ => opcode.pops(),
    }
}

fn object(class: &str) -> Value {
    Value::Object(Rc::new(class.to_owned()))
}

impl Frame {
    fn store(&mut self, slot: usize, value: &Value) {
        let end = slot + value.size();
        if self.locals.get(slot) == Some(value) {
            return;
        }
        let locals = Rc::make_mut(&mut self.locals);
        locals.resize(locals.len().max(end), Value::Unusable);
        let splits_a_double = slot > 0 && locals[slot - 1].size() == 2;
        locals[slot - usize::from(splits_a_double)..end].fill(Value::Unusable);
        locals[slot] = value.clone();
    }
}

impl Value {
    /// The value with this descriptor, unless it is `V`.
    fn of(descriptor: &str) -> Option<Value> {
        match descriptor {
            "I" | "Z" | "C" | "B" => Some(Value::Int),
            "F" => Some(Value::Float),
            "D" => Some(Value::Double),
            "J" => Some(Value::Long),
            _ => descriptor::class_name(descriptor).map(object),
        }
    }

    pub fn size(&self) -> usize {
        if matches!(self, Value::Double | Value::Long) { 2 } else { 1 }
    }
}

impl From<&Constant> for Value {
    fn from(constant: &Constant) -> Value {
        match constant {
            Constant::Int(_) => Value::Int,
            Constant::Long(_) => Value::Long,
            Constant::Float(_) => Value::Float,
            Constant::Double(_) => Value::Double,
            Constant::Text(_) => object(STRING),
        }
    }
}
