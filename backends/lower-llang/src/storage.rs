//! Pointers, and loads, stores and allocations through them.

use bigstep_ir::{BinOp, Builtin, Expr, FunctionBuilder, Stmt};
use bigstep_kernel::{Ty, Value};
use bigstep_llang::readings::BoundsFault;
use bigstep_llang::tree::{self, Arena, Exception, ExprKind, LOOP_COPIES, Member};
use bigstep_llang::types::{PointerKind, Scalar, Type};

use crate::operators::resize;
use crate::routines::Helper;
use crate::{Lowerer, int64};

/// The most bytes that an allocation takes from the frame itself.
const SLOT_BYTES: u64 = 4096;

/// The four words of a pointer. Those that its kind does not use are zero.
pub(crate) struct Pointer {
    pub(crate) address: Expr,
    /// Eight times the target's width, plus its first bit.
    pub(crate) field: Expr,
    pub(crate) lower: Expr,
    pub(crate) upper: Expr,
}

/// Which words of a pointer are its parts. A record or function is only an address.
pub(crate) fn used_words(ty: &Type) -> &'static [usize] {
    match ty.pointer().map(|pointer| pointer.kind) {
        Some(PointerKind::Fp) => &[0, 1],
        Some(PointerKind::Av) => &[0, 2, 3],
        Some(PointerKind::Fv) => &[0, 1, 2, 3],
        _ => &[0],
    }
}

impl Pointer {
    pub(crate) fn to(address: Expr) -> Pointer {
        Pointer { address, field: int64(0), lower: int64(0), upper: int64(0) }
    }

    pub(crate) fn of(parts: Vec<Expr>, ty: &Type) -> Pointer {
        let mut words = [0; 4].map(int64);
        used_words(ty).iter().zip(parts).for_each(|(&word, part)| words[word] = part);
        let [address, field, lower, upper] = words;
        Pointer { address, field, lower, upper }
    }

    fn words(self) -> [Expr; 4] {
        [self.address, self.field, self.lower, self.upper]
    }

    pub(crate) fn parts(self, ty: &Type) -> Vec<Expr> {
        let used = self.words().into_iter().enumerate().filter(|(word, _)| used_words(ty).contains(word));
        used.map(|(_, part)| part).collect()
    }
}

fn is_field(ty: &Type) -> bool {
    ty.pointer().is_some_and(|pointer| pointer.kind.is_field())
}

fn may_start_inside_a_byte(pointer: &Type, field: &Expr) -> bool {
    is_field(pointer) && !matches!(field, Expr::Const(known) if known.bits() % 8 == 0)
}

/// Whether a pointer leads into a variable, so that it needs no test for null.
fn never_null(pointer: &tree::Expr) -> bool {
    match &pointer.kind {
        ExprKind::Retype(inner) => matches!(inner.ty, Type::Record(..)),
        ExprKind::Member(member) => never_null(&member.base),
        ExprKind::Element { vector, .. } => never_null(vector),
        _ => false,
    }
}

/// The integer type as wide as a float.
fn same_width(float: Ty) -> Ty {
    Ty::INTEGERS.into_iter().find(|ty| ty.bits() == float.bits()).unwrap_or(Ty::I64)
}

impl<'p> Lowerer<'_, 'p> {
    /// An address, after raising the exception if it is null.
    pub(crate) fn accessible(&mut self, address: Expr) -> Expr {
        let address = self.pin(address);
        self.raise_if(address.clone().with_int(BinOp::Eq, 0), Exception::Inaccessible);
        address
    }

    /// The address `bytes` after that of `base`, which stays null if it is.
    fn moved(&mut self, base: &tree::Expr, address: Expr, bytes: Expr) -> Expr {
        if bytes == int64(0) {
            return address;
        }
        if never_null(base) {
            return address.binary(BinOp::Add, bytes);
        }
        let address = self.pin(address);
        address.clone().with_int(BinOp::Eq, 0).select(int64(0), address.binary(BinOp::Add, bytes))
    }

    fn check_bounds(&mut self, outside: Expr) {
        match self.unit.choices.get() {
            BoundsFault::Exception => self.raise_if(outside, Exception::Inaccessible),
            BoundsFault::Trap => self.builder.trap_if(outside),
        }
    }

    pub(crate) fn member(&mut self, member: &'p Member) -> Pointer {
        let whole_bytes = member.indices.iter().all(|index| index.stride.is_multiple_of(8));
        let unit = if whole_bytes { 8 } else { 1 };
        let (mut base, mut offset) = ([self.scalar(&member.base)], int64(member.offset / unit));
        for index in &member.indices {
            let number = FunctionBuilder::after(self, &mut base, |this| {
                let number = this.scalar(&index.value);
                let number = this.pin(number);
                if !matches!(number, Expr::Const(known) if known.bits() < index.count.into()) {
                    this.check_bounds(number.clone().with_int(BinOp::UGe, index.count.into()));
                }
                number
            });
            offset = FunctionBuilder::element(offset, number, index.stride / unit);
        }
        let (bytes, field) = if whole_bytes {
            (offset, int64(member.width * 8 + member.offset % 8))
        } else {
            let bits = self.pin(offset);
            (bits.clone().with_int(BinOp::LShr, 3), bits.with_int(BinOp::And, 7).offset(member.width * 8))
        };
        let [address] = base;
        Pointer {
            field,
            upper: int64(member.length),
            ..Pointer::to(self.moved(&member.base, address, bytes))
        }
    }

    pub(crate) fn element(&mut self, vector: &'p tree::Expr, index: &'p tree::Expr) -> Pointer {
        let parts = self.operands([vector, index]);
        let mut parts = self.pin_all(parts);
        let (index, Pointer { address, field, lower, upper }) =
            (parts.remove(parts.len() - 1), Pointer::of(parts, &vector.ty));
        self.check_bounds(
            index
                .clone()
                .binary(BinOp::SLt, lower)
                .binary(BinOp::Or, index.clone().binary(BinOp::SGe, upper)),
        );
        if !is_field(&vector.ty) {
            let bytes = index.with_int(BinOp::Mul, self.stride(&vector.ty).into());
            return Pointer::to(self.moved(vector, address, bytes));
        }
        let skipped = index.binary(BinOp::Mul, field.clone().with_int(BinOp::LShr, 3));
        let bits = self.pin(skipped.binary(BinOp::Add, field.clone().with_int(BinOp::And, 7)));
        let field = field.with_int(BinOp::And, !7).binary(BinOp::Or, bits.clone().with_int(BinOp::And, 7));
        Pointer { field, ..Pointer::to(self.moved(vector, address, bits.with_int(BinOp::AShr, 3))) }
    }

    pub(crate) fn vector(&mut self, operands: &'p [tree::Expr; 4]) -> Pointer {
        let mut parts = self.operands(operands);
        let [address, offset, lower, upper] = [(); 4].map(|()| parts.remove(0));
        Pointer { lower, upper, ..Pointer::to(self.moved(&operands[0], address, offset)) }
    }

    /// The bytes between the aligned targets of a pointer type.
    fn stride(&self, pointer: &Type) -> u64 {
        pointer.pointer().map_or(0, |pointer| pointer.target.stride(&self.unit.program.records) / 8)
    }

    pub(crate) fn allocate(&mut self, arena: Arena, count: Option<&'p tree::Expr>, ty: &Type) -> Pointer {
        let count = count.map(|count| self.scalar(count)).map(|count| self.pin(count));
        let (stride, upper) = (self.stride(ty), count.clone().unwrap_or(int64(0)));
        let known = match &count {
            None => Some(stride),
            Some(Expr::Const(count)) => (count.bits() as u64).checked_mul(stride),
            Some(_) => None,
        };
        let length = known.map_or_else(|| upper.clone().with_int(BinOp::Mul, stride.into()), int64);
        let address = match (arena, known) {
            (Arena::Null, _) => return Pointer { upper, ..Pointer::to(int64(0)) },
            (Arena::Frame { repeated: false, .. }, Some(bytes @ ..=SLOT_BYTES)) => {
                Expr::SlotAddress(self.builder.slot(bytes))
            }
            // One byte more, so that an empty vector is not null.
            _ => self.builder.builtin(Builtin::Allocate, vec![length.clone().offset(1)]),
        };
        if let (Arena::Frame { repeated, .. }, Expr::Local(_)) = (arena, &address) {
            self.remember(if repeated { LOOP_COPIES } else { 1 }, address.clone());
        }
        self.push(Stmt::Zero { to: address.clone(), length });
        Pointer { upper, ..Pointer::to(address) }
    }

    /// Keeps an allocation until the function ends, and frees the oldest of its call's `copies`.
    fn remember(&mut self, copies: usize, address: Expr) {
        let locals: Vec<_> = (0..copies).map(|_| self.builder.local("allocation", Ty::I64)).collect();
        self.builder.builtin(Builtin::Free, vec![locals[copies - 1].into()]);
        locals.windows(2).rev().for_each(|pair| self.push(Stmt::Set(pair[1], pair[0].into())));
        self.push(Stmt::Set(locals[0], address));
        self.allocations.extend(locals);
    }

    /// The bits of a value, as a value of another type of its width.
    pub(crate) fn reinterpret(&mut self, value: Expr, to: Ty) -> Expr {
        let scratch = Expr::SlotAddress(*self.scratch.get_or_insert_with(|| self.builder.slot(8)));
        self.push(Stmt::Store { address: scratch.clone(), value });
        self.pin(scratch.load(to))
    }

    fn checked(&mut self, pointer: &tree::Expr, address: Expr) -> Expr {
        if never_null(pointer) { address } else { self.accessible(address) }
    }

    pub(crate) fn load(&mut self, pointer: &'p tree::Expr, ty: &Type) -> Vec<Expr> {
        let Pointer { address, field, .. } = self.pointer(pointer);
        let mut address = self.checked(pointer, address);
        if is_field(&pointer.ty) && ty.is_flt128(&self.unit.program.records) {
            let (copy, field) = (self.temporary(ty), self.pin(field));
            let bits = self.call_helper(Helper::LoadBits, vec![address, field.clone()]);
            let value = bits.binary(BinOp::Shl, unused(&field, Ty::I128));
            self.push(Stmt::Store { address: copy.clone(), value });
            return vec![copy];
        }
        if ty.scalar().is_none() && may_start_inside_a_byte(&pointer.ty, &field) {
            let (copy, length) = (self.temporary(ty), int64(self.bytes(ty)));
            let bit = field.clone().with_int(BinOp::And, 7);
            self.call_helper(Helper::CopyBits, vec![copy.clone(), int64(0), address, bit, length]);
            address = copy;
        }
        vec![match *ty {
            Type::Scalar(scalar) if is_field(&pointer.ty) => self.load_bits(address, field, scalar),
            Type::Scalar(Scalar::Bool) => address.load(Ty::I8).with_int(BinOp::And, 1).with_int(BinOp::Ne, 0),
            Type::Scalar(scalar) => address.load(scalar.ty()),
            Type::Record(..) => address,
            _ => {
                let address = self.pin(address);
                return used_words(ty)
                    .iter()
                    .map(|&word| address.clone().offset(8 * word as u64).load(Ty::I64))
                    .collect();
            }
        }]
    }

    fn temporary(&mut self, ty: &Type) -> Expr {
        Expr::SlotAddress(self.builder.slot(self.bytes(ty)))
    }

    fn load_bits(&mut self, address: Expr, field: Expr, scalar: Scalar) -> Expr {
        let field = self.pin(field);
        let bits = self.call_helper(Helper::LoadBits, vec![address, field.clone()]);
        let ty = if scalar.is_float() { same_width(scalar.ty()) } else { scalar.ty() };
        match scalar {
            Scalar::Bool => bits.with_int(BinOp::Ne, 0),
            Scalar::Uns(_) => resize(bits, false, ty),
            Scalar::Int(_) => resize(bits, false, ty)
                .binary(BinOp::Shl, unused(&field, ty))
                .binary(BinOp::AShr, unused(&field, ty)),
            Scalar::Flt(float) => {
                self.reinterpret(resize(bits, false, ty).binary(BinOp::Shl, unused(&field, ty)), float)
            }
        }
    }

    pub(crate) fn store(&mut self, pointer: &'p tree::Expr, stored: &'p tree::Expr) {
        let mut parts = self.operands([pointer, stored]);
        let mut value = parts.split_off(used_words(&pointer.ty).len());
        let Pointer { address, field, .. } = Pointer::of(parts, &pointer.ty);
        let address = self.checked(pointer, address);
        match stored.ty {
            Type::Scalar(scalar) => {
                let bits = self.stored_bits(value.remove(0), scalar);
                if !is_field(&pointer.ty) {
                    return self.push(Stmt::Store { address, value: bits });
                }
                let dropped = unused(&field, bits.ty());
                let bits = if scalar.is_float() { bits.binary(BinOp::LShr, dropped) } else { bits };
                self.call_helper(Helper::StoreBits, vec![address, field, resize(bits, false, Ty::I128)]);
            }
            _ if is_field(&pointer.ty) && stored.ty.is_flt128(&self.unit.program.records) => {
                let bits = value.remove(0).load(Ty::I128).binary(BinOp::LShr, unused(&field, Ty::I128));
                self.call_helper(Helper::StoreBits, vec![address, field, bits]);
            }
            _ if may_start_inside_a_byte(&pointer.ty, &field) => {
                let (copy, length) = (self.temporary(&stored.ty), int64(self.bytes(&stored.ty)));
                self.store_bytes(copy.clone(), value, &stored.ty);
                let bit = field.with_int(BinOp::And, 7);
                self.call_helper(Helper::CopyBits, vec![address, bit, copy, int64(0), length]);
            }
            _ => self.store_bytes(address, value, &stored.ty),
        }
    }

    /// Stores a record, a pointer or a function value.
    fn store_bytes(&mut self, address: Expr, mut value: Vec<Expr>, ty: &Type) {
        if matches!(ty, Type::Record(..)) {
            return self.push(Stmt::Copy {
                to: address,
                from: value.remove(0),
                length: int64(self.bytes(ty)),
            });
        }
        let (address, words) = (self.pin(address), Pointer::of(self.pin_all(value), ty).words());
        for (value, index) in words.into_iter().zip(0..self.bytes(ty) / 8) {
            self.push(Stmt::Store { address: address.clone().offset(8 * index), value });
        }
    }

    /// A scalar as the integer that memory holds: `true` is -1, and every NaN is the indefinite.
    fn stored_bits(&mut self, value: Expr, scalar: Scalar) -> Expr {
        match scalar {
            Scalar::Bool => value.select(Expr::int(Ty::I8, -1), Expr::int(Ty::I8, 0)),
            Scalar::Flt(ty) => {
                let (value, indefinite) =
                    (self.pin(value), Value::new(same_width(ty), Scalar::indefinite(ty)));
                let bits = self.reinterpret(value.clone(), same_width(ty));
                value.clone().binary(BinOp::FNe, value).select(Expr::Const(indefinite), bits)
            }
            _ => value,
        }
    }
}

/// How many bits of `ty` a field lacks.
fn unused(field: &Expr, ty: Ty) -> Expr {
    match field {
        Expr::Const(field) => Expr::int(ty, i128::from(ty.bits()) - (field.signed() >> 3)),
        _ => resize(int64(ty.bits()).binary(BinOp::Sub, field.clone().with_int(BinOp::LShr, 3)), false, ty),
    }
}
