//! The functions that compiled code calls: the builtins, and the operations that Cranelift lacks.

use bigstep_ir::Builtin;
use bigstep_kernel::{Ty, Value};
use bigstep_process::End;

use super::step;

/// Declares each helper with its signature in the IR's types and its implementation.
macro_rules! helpers {
    ($($name:ident($($parameter:ident),*) $(-> $result:ident)? = $function:ident;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Helper { $($name),+ }

        impl Helper {
            pub(crate) const ALL: &[Helper] = &[$(Helper::$name),+];

            pub(crate) fn symbol(self) -> &'static str {
                match self { $(Helper::$name => stringify!($function)),+ }
            }

            pub(crate) fn address(self) -> *const u8 {
                match self { $(Helper::$name => $function as *const u8),+ }
            }

            pub(crate) fn signature(self) -> (&'static [Ty], Option<Ty>) {
                match self { $(Helper::$name => (&[$(Ty::$parameter),*], None$(.or(Some(Ty::$result)))?)),+ }
            }
        }
    };
}

helpers! {
    PutByte(I64) = put_byte;
    PutBytes(I64, I64) = put_bytes;
    PutInt(I64) = put_int;
    PutFixed(F64, I64) = put_fixed;
    GetByte() -> I64 = get_byte;
    PeekByte() -> I64 = peek_byte;
    ScanInt() -> I64 = scan_int;
    ScanF32() -> F32 = scan_f32;
    ScanPointedF32() -> F32 = scan_pointed_f32;
    Allocate(I64) -> I64 = allocate;
    Free(I64) = free;
    Exit(I64) = exit;
    Trap() = trap;
    SDiv(I128, I128) -> I128 = signed_quotient;
    SRem(I128, I128) -> I128 = signed_remainder;
    UDiv(I128, I128) -> I128 = unsigned_quotient;
    URem(I128, I128) -> I128 = unsigned_remainder;
    SToF32(I128) -> F32 = signed_to_f32;
    UToF32(I128) -> F32 = unsigned_to_f32;
    SToF64(I128) -> F64 = signed_to_f64;
    UToF64(I128) -> F64 = unsigned_to_f64;
    F64ToS(F64) -> I128 = f64_to_signed;
    F64ToU(F64) -> I128 = f64_to_unsigned;
    WidenHalf(I32) -> F64 = widen_half;
    NarrowToHalf(F64) -> I32 = narrow_to_half;
}

impl From<Builtin> for Helper {
    fn from(builtin: Builtin) -> Helper {
        match builtin {
            Builtin::PutByte => Helper::PutByte,
            Builtin::PutBytes => Helper::PutBytes,
            Builtin::PutInt => Helper::PutInt,
            Builtin::PutFixed => Helper::PutFixed,
            Builtin::GetByte => Helper::GetByte,
            Builtin::PeekByte => Helper::PeekByte,
            Builtin::ScanInt => Helper::ScanInt,
            Builtin::ScanF32 => Helper::ScanF32,
            Builtin::ScanPointedF32 => Helper::ScanPointedF32,
            Builtin::Allocate => Helper::Allocate,
            Builtin::Free => Helper::Free,
            Builtin::Exit => Helper::Exit,
            Builtin::Trap => Helper::Trap,
        }
    }
}

extern "C" fn put_byte(byte: i64) {
    step(|world| world.write(&[byte as u8]))
}

unsafe extern "C" fn put_bytes(start: *const u8, length: usize) {
    if length > 0 {
        // SAFETY: a defined program names its own bytes. Any other may crash, which is what workers are for.
        let bytes = unsafe { std::slice::from_raw_parts(start, length.min(isize::MAX as usize)) };
        step(|world| world.write(bytes))
    }
}

extern "C" fn put_int(number: i64) {
    step(|world| world.write(number.to_string().as_bytes()))
}

extern "C" fn put_fixed(number: f64, decimals: i64) {
    // Rust's formatter takes no more than this.
    let decimals = decimals.clamp(0, u16::MAX.into()) as usize;
    step(|world| world.write(format!("{number:.decimals$}").as_bytes()))
}

/// The bits that a builtin reads from the input.
fn read(builtin: Builtin) -> u128 {
    step(|world| Ok(builtin.read(&mut world.input).map_or(0, Value::bits)))
}

extern "C" fn get_byte() -> i64 {
    read(Builtin::GetByte) as i64
}

extern "C" fn peek_byte() -> i64 {
    read(Builtin::PeekByte) as i64
}

extern "C" fn scan_int() -> i64 {
    read(Builtin::ScanInt) as i64
}

extern "C" fn scan_f32() -> f32 {
    f32::from_bits(read(Builtin::ScanF32) as u32)
}

extern "C" fn scan_pointed_f32() -> f32 {
    f32::from_bits(read(Builtin::ScanPointedF32) as u32)
}

extern "C" fn allocate(size: u64) -> usize {
    step(|world| world.heap.allocate(size))
}

extern "C" fn free(address: usize) {
    step(|world| world.heap.free(address))
}

extern "C" fn exit(status: i64) {
    step(|_| Err(End::Exited(status as u8)))
}

extern "C" fn trap() {
    step(|_| Err(End::Trapped))
}

/// Ends the program where a division instruction would.
fn divided<T>(result: Option<T>) -> T {
    result.unwrap_or_else(|| step(|_| Err(End::ProgramCrash("a 128-bit division has no result".into()))))
}

extern "C" fn signed_quotient(a: i128, b: i128) -> i128 {
    divided(a.checked_div(b))
}

extern "C" fn signed_remainder(a: i128, b: i128) -> i128 {
    divided(a.checked_rem(b))
}

extern "C" fn unsigned_quotient(a: u128, b: u128) -> u128 {
    divided(a.checked_div(b))
}

extern "C" fn unsigned_remainder(a: u128, b: u128) -> u128 {
    divided(a.checked_rem(b))
}

macro_rules! casts {
    ($($name:ident: $from:ty => $to:ty;)+) => {$(
        extern "C" fn $name(number: $from) -> $to {
            number as $to
        }
    )+};
}

casts! {
    signed_to_f32: i128 => f32;
    unsigned_to_f32: u128 => f32;
    signed_to_f64: i128 => f64;
    unsigned_to_f64: u128 => f64;
    f64_to_signed: f64 => i128;
    f64_to_unsigned: f64 => u128;
}

extern "C" fn widen_half(bits: u32) -> f64 {
    Value::new(Ty::F16, bits.into()).to_f64()
}

extern "C" fn narrow_to_half(number: f64) -> u32 {
    Value::float(Ty::F16, number).bits() as u32
}

/// The parts of C's maths library that Cranelift calls on a processor without rounding instructions.
pub(crate) fn maths() -> [(&'static str, *const u8); 2] {
    extern "C" fn narrow(number: f32) -> f32 {
        number.trunc()
    }
    extern "C" fn wide(number: f64) -> f64 {
        number.trunc()
    }
    [("truncf", narrow as *const u8), ("trunc", wide as *const u8)]
}
