//! Values, and a heap that is collected by marking and sweeping.

use lcc_framework::ir::{Base, ClassId, Type};

const FIRST_COLLECTION: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Int(i32),
    Bool(bool),
    Char(u16),
    Float32(f32),
    Float64(f64),
    Nil,
    /// An index into the heap.
    Reference(usize),
}

pub enum Object {
    Text(Vec<u16>),
    /// An object or an array: its type, and its fields or elements.
    Cells(Type, Vec<Value>),
    Free,
}

pub struct Heap {
    objects: Vec<Object>,
    free: Vec<usize>,
    used: usize,
    next_collection: usize,
    limit: usize,
}

impl Value {
    pub fn zero(ty: Type) -> Value {
        match ty.base {
            _ if ty.dimensions > 0 => Value::Nil,
            Base::Int => Value::Int(0),
            Base::Bool => Value::Bool(false),
            Base::Char => Value::Char(0),
            Base::Float32 => Value::Float32(0.0),
            Base::Float64 => Value::Float64(0.0),
            Base::Text | Base::Class(_) => Value::Nil,
        }
    }
}

impl Object {
    fn size(&self) -> usize {
        match self {
            Object::Text(units) => size_of::<Object>() + size_of_val(&units[..]),
            Object::Cells(_, cells) => size_of::<Object>() + size_of_val(&cells[..]),
            Object::Free => 0,
        }
    }
}

impl Heap {
    pub fn new(limit: u64) -> Heap {
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        Heap { objects: Vec::new(), free: Vec::new(), used: 0, next_collection: FIRST_COLLECTION.min(limit), limit }
    }

    /// Whether there is room for `size` more bytes, after a collection if one is due.
    pub fn reserve(&mut self, size: usize, roots: impl Iterator<Item = Value>) -> bool {
        if self.used + size > self.next_collection {
            self.collect(roots.collect());
            self.next_collection = (2 * (self.used + size)).max(FIRST_COLLECTION).min(self.limit);
            // A heap that is nearly full would be collected again and again for a few bytes each time.
            return self.used + size <= self.limit - self.limit / 16;
        }
        true
    }

    pub fn add(&mut self, object: Object) -> Value {
        self.used += object.size();
        let index = self.free.pop().unwrap_or_else(|| {
            self.objects.push(Object::Free);
            self.objects.len() - 1
        });
        self.objects[index] = object;
        Value::Reference(index)
    }

    pub fn text(&self, value: Value) -> &[u16] {
        match &self.objects[index_of(value)] {
            Object::Text(units) => units,
            _ => unreachable!("the verifier allows only a text here"),
        }
    }

    pub fn cells(&mut self, value: Value) -> &mut [Value] {
        match &mut self.objects[index_of(value)] {
            Object::Cells(_, cells) => cells,
            _ => unreachable!("the verifier allows only an object or an array here"),
        }
    }

    pub fn type_of(&self, value: Value) -> Type {
        match self.objects[index_of(value)] {
            Object::Cells(ty, _) => ty,
            _ => Type::TEXT,
        }
    }

    pub fn class_of(&self, value: Value) -> ClassId {
        self.type_of(value).class().unwrap_or(ClassId::ROOT)
    }

    fn collect(&mut self, mut pending: Vec<Value>) {
        let mut reached = vec![false; self.objects.len()];
        while let Some(value) = pending.pop() {
            if let Value::Reference(index) = value
                && !std::mem::replace(&mut reached[index], true)
                && let Object::Cells(_, cells) = &self.objects[index]
            {
                pending.extend(cells.iter().filter(|cell| matches!(cell, Value::Reference(_))));
            }
        }
        self.free = (0..reached.len()).filter(|&index| !reached[index]).collect();
        for &index in &self.free {
            self.used -= std::mem::replace(&mut self.objects[index], Object::Free).size();
        }
    }
}

fn index_of(value: Value) -> usize {
    match value {
        Value::Reference(index) => index,
        _ => unreachable!("a check comes before each use of a reference"),
    }
}
