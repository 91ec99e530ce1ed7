//! Where things are in an object.
//!
//! Every object starts with a 32-bit header, which is eight times the number of its type. An array's length comes
//! next, and then its elements. A text is a length and a pointer to a buffer that it may share with longer texts.

use lcc_framework::ir::{Base, Check, ClassId, FieldId, FunctionKind, Module, Op, SecondaryMap, Type};
use rustc_hash::FxHashMap;

pub const WORD: usize = 8;
pub const LENGTH: usize = 4;
pub const ELEMENTS: usize = 8;
pub const TEXT_BUFFER: usize = 8;
pub const TEXT_SIZE: usize = 16;
/// A buffer is an array of units. The first two hold the number of the others that some text has taken.
pub const BUFFER_USED: usize = 8;
pub const BUFFER_UNITS: usize = 12;

pub struct Layout {
    /// By type number. The classes come first, in preorder, so that the subclasses of each are a range.
    pub shapes: Vec<Shape>,
    headers: FxHashMap<Type, u32>,
    subtree_sizes: SecondaryMap<ClassId, u32>,
    pub field_offsets: SecondaryMap<FieldId, u32>,
    pub text_header: u32,
    pub buffer_header: u32,
    class_count: usize,
    slot_count: usize,
}

#[derive(Clone)]
pub struct Shape {
    pub ty: Type,
    /// The size without elements or padding, and that of each element.
    fixed_size: usize,
    element_size: usize,
    /// The offsets of the fields that point into the heap, and whether the elements do.
    pub pointer_fields: Vec<u32>,
    pub has_pointer_elements: bool,
}

impl Layout {
    pub fn new(module: &Module) -> Layout {
        let slot_count = module.classes.values().map(|class| class.methods.len()).max().unwrap_or(0);
        let (shapes, headers, subtree_sizes, field_offsets) = Default::default();
        let class_count = module.classes.len();
        let mut layout = Layout {
            shapes,
            headers,
            subtree_sizes,
            field_offsets,
            text_header: 0,
            buffer_header: 0,
            class_count,
            slot_count,
        };
        layout.add_classes(module);
        let (pointer_fields, has_pointer_elements) = (vec![TEXT_BUFFER as u32], false);
        layout.text_header = layout.add(Shape {
            ty: Type::TEXT,
            fixed_size: TEXT_SIZE,
            element_size: 0,
            pointer_fields,
            has_pointer_elements,
        });
        layout.buffer_header = layout.add_array(Type::CHAR.array());
        for instruction in module.functions.values().flat_map(|function| function.instructions()) {
            match instruction.op {
                Op::NewArray(element) => _ = layout.add_array(element.array()),
                Op::Check(Check::Cast(ty, _)) if ty.dimensions > 0 => _ = layout.add_array(ty),
                _ => {}
            }
        }
        layout
    }

    fn add_classes(&mut self, module: &Module) {
        let mut subclasses: SecondaryMap<ClassId, Vec<ClassId>> = SecondaryMap::new();
        module
            .classes
            .iter()
            .filter_map(|(id, class)| Some((id, class.superclass?)))
            .for_each(|(id, parent)| subclasses[parent].push(id));
        let root = Shape {
            ty: Type::OBJECT,
            fixed_size: LENGTH,
            element_size: 0,
            pointer_fields: Vec::new(),
            has_pointer_elements: false,
        };
        let mut pending = vec![(ClassId::ROOT, root)];
        while let Some((class, mut shape)) = pending.pop() {
            // One small field fills any gap after the header. The rest go from large to small, which leaves no other.
            let mut fields = module.classes[class].fields.clone();
            fields.sort_by_key(|&field| std::cmp::Reverse(size_of_value(module.fields[field].ty)));
            let filler = fields.iter().position(|&field| size_of_value(module.fields[field].ty) < WORD);
            if let Some(filler) = filler.filter(|_| !shape.fixed_size.is_multiple_of(WORD)) {
                fields[..=filler].rotate_right(1);
            }
            for field in fields {
                let ty = module.fields[field].ty;
                let offset = shape.fixed_size.next_multiple_of(size_of_value(ty));
                (self.field_offsets[field], shape.fixed_size) = (offset as u32, offset + size_of_value(ty));
                shape.pointer_fields.extend(ty.is_in_heap().then_some(offset as u32));
            }
            module.ancestors(class).for_each(|ancestor| self.subtree_sizes[ancestor] += 1);
            pending.extend(subclasses[class].iter().map(|&subclass| (subclass, shape.clone())));
            self.add(Shape { ty: Type::object(class), ..shape });
        }
    }

    fn add_array(&mut self, ty: Type) -> u32 {
        let element = ty.element().unwrap_or(ty);
        let (element_size, has_pointer_elements) = (size_of_value(element), element.is_in_heap());
        self.find_header(ty).unwrap_or_else(|| {
            self.add(Shape { ty, fixed_size: ELEMENTS, element_size, pointer_fields: Vec::new(), has_pointer_elements })
        })
    }

    fn add(&mut self, shape: Shape) -> u32 {
        let header = (self.shapes.len() * WORD) as u32;
        self.headers.insert(shape.ty, header);
        self.shapes.push(shape);
        header
    }

    /// The header of a class, or of an array type that the program makes or casts to.
    pub fn header(&self, ty: Type) -> u32 {
        self.headers[&ty]
    }

    pub fn find_header(&self, ty: Type) -> Option<u32> {
        self.headers.get(&ty).copied()
    }

    /// The headers of a class and of all below it.
    pub fn subclass_headers(&self, class: ClassId) -> std::ops::Range<u32> {
        let first = self.header(Type::object(class));
        first..first + self.subtree_sizes[class] * WORD as u32
    }

    pub fn shape(&self, header: u32) -> &Shape {
        &self.shapes[header as usize / WORD]
    }

    /// The methods of one slot stand together, in the order of their classes. So adding an object's header to this
    /// offset gives the place of its method.
    pub fn method_table_offset(&self, method: FunctionKind) -> usize {
        if let FunctionKind::Method { slot, .. } = method { slot * self.class_count * WORD } else { 0 }
    }

    pub fn method_table_length(&self) -> usize {
        self.slot_count * self.class_count
    }
}

impl Shape {
    /// The size of an object, if it is an array of this length.
    pub fn size(&self, length: usize) -> usize {
        (self.fixed_size + self.element_size * length).next_multiple_of(WORD)
    }
}

pub fn size_of_value(ty: Type) -> usize {
    match ty.base {
        _ if ty.is_in_heap() => WORD,
        Base::Bool => 1,
        Base::Char => 2,
        Base::Float64 => 8,
        _ => 4,
    }
}
