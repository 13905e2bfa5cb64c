//! Constants, each of exactly its type and value.

use bigstep_kernel::{Ty, Value};

use super::names::Sign;

/// It binds at least as tightly as a cast.
pub(super) fn scalar(value: Value, sign: Sign) -> String {
    let (ty, bits) = (value.ty(), value.bits());
    match ty {
        Ty::Bool => value.is_true().to_string(),
        Ty::F16 => format!("{bits:#06x}"),
        Ty::F32 | Ty::F64 => float(value),
        Ty::I128 => wide(value, sign),
        _ if sign == Sign::Unsigned => {
            let suffix = match ty {
                Ty::I64 => "ULL",
                Ty::I32 => "U",
                _ => "",
            };
            if bits > 0xffff_ffff { format!("{bits:#x}{suffix}") } else { format!("{bits}{suffix}") }
        }
        _ => {
            let (number, suffix) = (value.signed(), if ty == Ty::I64 { "LL" } else { "" });
            match number {
                // C has no negative literals, and this one's magnitude does not fit its type.
                _ if number == ty.signed_min() && ty.bits() >= 32 => format!("INT{}_MIN", ty.bits()),
                _ => format!("{number}{suffix}"),
            }
        }
    }
}

fn wide(value: Value, sign: Sign) -> String {
    let halves = || format!("UINT128({:#x}ULL, {:#x}ULL)", value.bits() >> 64, value.bits() as u64);
    match (i32::try_from(value.signed()), sign) {
        (Ok(small), Sign::Signed) => format!("(int128_t){small}"),
        (Ok(small), Sign::Unsigned) => format!("(uint128_t){small}"),
        (Err(_), Sign::Signed) => format!("(int128_t){}", halves()),
        (Err(_), Sign::Unsigned) => halves(),
    }
}

/// Decimal only where that is exact: C lets a compiler round other decimals either way.
fn float(value: Value) -> String {
    let number = value.to_f64();
    if !number.is_finite() {
        return format!("{}_from_bits({:#x})", value.ty(), value.bits());
    }
    let suffix = if value.ty() == Ty::F32 { "f" } else { "" };
    if number.abs() < 1e6 && (number * 16.0).fract() == 0.0 {
        return format!("{number:?}{suffix}");
    }
    let (bits, minus) = (number.to_bits(), if number < 0.0 { "-" } else { "" });
    let (lead, exponent) = match (bits >> 52 & 0x7ff) as i32 {
        0 => (0, -1022),
        biased => (1, biased - 1023),
    };
    let fraction = format!("{:013x}", bits & ((1 << 52) - 1));
    format!("{minus}0x{lead}.{}p{exponent}{suffix}", fraction.trim_end_matches('0'))
}

pub(super) fn string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += "\\n",
            // A question mark could start a trigraph.
            b' '..=b'~' if !b"\"\\?".contains(&byte) => text.push(byte.into()),
            _ => text += &format!("\\{byte:03o}"),
        }
    }
    text + "\""
}
