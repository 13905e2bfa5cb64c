//! Objects, and addresses that know which one they point into.

use bigstep_ir::{BinOp, FuncId, GlobalId, Module};
use bigstep_kernel::domain::Concrete;
use bigstep_kernel::{Ty, Value};
use rustc_hash::FxHashMap;

/// A number, or an offset into an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Word {
    value: Value,
    object: Option<usize>,
}

impl From<Value> for Word {
    fn from(value: Value) -> Word {
        Word { value, object: None }
    }
}

impl Word {
    fn start_of(object: usize) -> Word {
        Word { value: Value::new(Ty::I64, 0), object: Some(object) }
    }

    pub(super) fn number(self) -> Option<Value> {
        self.object.is_none().then_some(self.value)
    }

    pub(super) fn ty(&self) -> Ty {
        self.value.ty()
    }

    /// The bits of an address or a NaN are not the same on every run and machine.
    fn is_opaque(self) -> bool {
        self.object.is_some() || self.ty().is_float() && self.value.to_f64().is_nan()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Unset,
    Byte(u8),
    /// That byte of an opaque word, which can only be loaded whole.
    Part(Word, u64),
}

struct Object<'a> {
    /// `None` for a function, and once it has died.
    size: Option<u64>,
    /// The first bytes of a global, whose others are zero.
    initial: Option<&'a [u8]>,
    written: FxHashMap<u64, Cell>,
}

/// The functions come first, then the globals. Every method gives `None` for what is not defined.
pub(super) struct Memory<'a> {
    objects: Vec<Object<'a>>,
    functions: usize,
}

impl<'a> Memory<'a> {
    pub(super) fn new(module: &'a Module) -> Memory<'a> {
        let object = |size, initial| Object { size, initial, written: FxHashMap::default() };
        let functions = module.functions.iter().map(|_| object(None, None));
        let globals =
            module.globals.iter().map(|global| object(Some(global.size), Some(&global.initial[..])));
        Memory { objects: functions.chain(globals).collect(), functions: module.functions.len() }
    }

    pub(super) fn function(&self, id: FuncId) -> Word {
        Word::start_of(id.index())
    }

    pub(super) fn function_at(&self, address: Word) -> Option<FuncId> {
        let object = address.object.filter(|object| *object < self.functions && address.value.bits() == 0)?;
        Some(FuncId(object as u32))
    }

    pub(super) fn global(&self, id: GlobalId) -> Word {
        Word::start_of(self.functions + id.index())
    }

    pub(super) fn reserve(&mut self, size: u64) -> Word {
        self.objects.push(Object { size: Some(size), initial: None, written: FxHashMap::default() });
        Word::start_of(self.objects.len() - 1)
    }

    pub(super) fn retire(&mut self, address: Word) {
        if let Some(object) = address.object {
            self.objects[object] = Object { size: None, initial: None, written: FxHashMap::default() };
        }
    }

    /// The object and the offset, if that many bytes are there.
    fn place(&self, address: Word, length: u64) -> Option<(usize, u64)> {
        let (object, offset) = (address.object?, address.value.bits() as u64);
        (offset.checked_add(length)? <= self.objects[object].size?).then_some((object, offset))
    }

    fn read(&self, address: Word, length: u64) -> Option<impl Iterator<Item = Cell>> {
        let (object, offset) = self.place(address, length)?;
        let Object { initial, written, .. } = &self.objects[object];
        let untouched = move |at: u64| {
            initial.map_or(Cell::Unset, |bytes| Cell::Byte(*bytes.get(at as usize).unwrap_or(&0)))
        };
        Some(
            (offset..offset + length)
                .map(move |at| written.get(&at).copied().unwrap_or_else(|| untouched(at))),
        )
    }

    fn write(&mut self, address: Word, length: u64, cell: impl Fn(u64) -> Cell) -> Option<()> {
        let (object, offset) = self.place(address, length)?;
        self.objects[object].written.extend((0..length).map(|at| (offset + at, cell(at))));
        Some(())
    }

    pub(super) fn load(&self, address: Word, ty: Ty) -> Option<Word> {
        let mut cells = self.read(address, ty.bytes())?.zip(0..).peekable();
        if let Some(&(Cell::Part(word, 0), _)) = cells.peek() {
            return (word.ty() == ty && cells.all(|(cell, at)| cell == Cell::Part(word, at))).then_some(word);
        }
        let bits = cells.try_fold(0, |bits: u128, (cell, at)| match cell {
            Cell::Byte(byte) => Some(bits | u128::from(byte) << (8 * at)),
            Cell::Unset | Cell::Part(..) => None,
        })?;
        (bits <= ty.mask()).then(|| Value::new(ty, bits).into())
    }

    pub(super) fn store(&mut self, address: Word, word: Word) -> Option<()> {
        let opaque = word.is_opaque();
        let cell = |at| {
            if opaque { Cell::Part(word, at) } else { Cell::Byte((word.value.bits() >> (8 * at)) as u8) }
        };
        self.write(address, word.ty().bytes(), cell)
    }

    pub(super) fn copy(&mut self, to: Word, from: Word, length: u64) -> Option<()> {
        if length == 0 {
            return Some(());
        }
        let cells: Vec<Cell> = self.read(from, length)?.collect();
        self.write(to, length, |at| cells[at as usize])
    }

    pub(super) fn zero(&mut self, to: Word, length: u64) -> Option<()> {
        if length == 0 { Some(()) } else { self.write(to, length, |_| Cell::Byte(0)) }
    }

    /// An operator with an address among its operands, if the result is the same wherever the objects lie.
    pub(super) fn on_addresses(&self, op: BinOp, a: Word, b: Word) -> Option<Word> {
        use BinOp::*;
        let value = op.meaning(&mut Concrete, a.value, b.value).get();
        // No real address overflows by moving this little.
        let near = |offset: &Value| matches!(op, Add | Sub) || i32::try_from(offset.signed()).is_ok();
        let within =
            |word: Word, length| self.place(word, length).is_some() || self.function_at(word).is_some();
        let apart = |word: Word| within(word, 1) || word.number().is_some_and(|null| null.bits() == 0);
        match (op, a.object, b.object) {
            (_, None, None) => None,
            (Add | AddExact | Sub | SubExact, object, None) | (Add | AddExact, None, object) => {
                Some(Word { value: value.filter(near)?, object })
            }
            (Sub | SubExact, x, y) if x == y => value.map(Word::from),
            (_, x, y) if x == y && op.is_comparison() && within(a, 0) && within(b, 0) => {
                value.map(Word::from)
            }
            (Eq | Ne, x, y) if x != y && apart(a) && apart(b) => Some(Value::bool(op == Ne).into()),
            _ => None,
        }
    }
}
