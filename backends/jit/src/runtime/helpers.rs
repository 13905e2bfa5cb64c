//! The functions that compiled code calls: the builtins, and the operations that Cranelift lacks.

use bigstep_ir::Builtin;
use bigstep_kernel::{Input, Ty, Value};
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

extern "C" fn get_byte() -> i64 {
    step(|world| Ok(world.input.take().map_or(-1, i64::from)))
}

extern "C" fn peek_byte() -> i64 {
    step(|world| Ok(world.input.peek().map_or(-1, i64::from)))
}

/// Skips white space and takes any sign. Tells whether that was a minus.
fn scan_sign(input: &mut Input) -> bool {
    input.skip_space();
    input.take_if(|byte| matches!(byte, b'+' | b'-')) == Some(b'-')
}

fn scan_digits(input: &mut Input) -> impl Iterator<Item = u8> {
    std::iter::from_fn(|| input.take_if(|byte| byte.is_ascii_digit()))
}

extern "C" fn scan_int() -> i64 {
    step(|world| {
        let negative = scan_sign(&mut world.input);
        let append = |number: i64, digit: u8| number.wrapping_mul(10).wrapping_add((digit - b'0').into());
        let number = scan_digits(&mut world.input).fold(0, append);
        Ok(if negative { number.wrapping_neg() } else { number })
    })
}

extern "C" fn scan_f32() -> f32 {
    scan_float(false)
}

extern "C" fn scan_pointed_f32() -> f32 {
    scan_float(true)
}

fn scan_float(needs_point: bool) -> f32 {
    step(|world| {
        let negative = scan_sign(&mut world.input);
        let mut numeral: String = scan_digits(&mut world.input).map(char::from).collect();
        if world.input.take_if(|byte| byte == b'.').is_some() {
            numeral.push('.');
            numeral.extend(scan_digits(&mut world.input).map(char::from));
        } else if needs_point {
            return Ok(f32::NAN);
        }
        Ok(numeral.parse().map_or(f32::NAN, |number: f32| if negative { -number } else { number }))
    })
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
