//! Records and allocations, as strings of bits.

use std::collections::BTreeMap;

use bigstep_llang::types::Scalar;

use super::{Number, Step, World};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Address {
    /// `None` for a null pointer.
    pub(crate) object: Option<usize>,
    pub(crate) bit: i64,
    /// The bounds of a vector.
    pub(crate) lower: i64,
    pub(crate) upper: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Object {
    pub(crate) bytes: Vec<u8>,
    /// A record's pointer field, which nothing overlays.
    pub(crate) link: Address,
}

#[derive(Debug, Default)]
pub(crate) struct Memory {
    objects: Vec<Object>,
    /// What each object that may have changed since the last mark held then.
    journal: BTreeMap<usize, Object>,
}

impl Address {
    pub(crate) fn plus(self, bits: i64) -> Address {
        Address { bit: self.bit + bits, ..self }
    }
}

impl Memory {
    /// The address has the bounds of a vector of `count` elements.
    pub(crate) fn allocate(&mut self, bytes: Vec<u8>, count: i64) -> Address {
        self.objects.push(Object { bytes, link: Address::default() });
        Address { object: Some(self.objects.len() - 1), bit: 0, lower: 0, upper: count }
    }

    /// Gives the number of objects, for [`Memory::restore`].
    pub(super) fn mark(&mut self) -> usize {
        self.journal.clear();
        self.objects.len()
    }

    pub(super) fn restore(&mut self, count: usize) {
        std::mem::take(&mut self.journal).into_iter().for_each(|(index, old)| self.objects[index] = old);
        self.objects.truncate(count);
    }
}

impl World {
    pub(crate) fn object(&mut self, at: Address) -> Step<&mut Object> {
        let index = at.object.ok_or_else(|| self.inaccessible())?;
        let Memory { objects, journal } = &mut self.memory;
        journal.entry(index).or_insert_with(|| objects[index].clone());
        Ok(&mut objects[index])
    }

    pub(crate) fn copy(&mut self, record: Address) -> Step<Address> {
        let (object, copy) = (self.object(record)?.clone(), self.memory.allocate(Vec::new(), 0));
        *self.object(copy)? = object;
        Ok(copy)
    }

    /// Reads a number that takes `width` bits. A float that is cut short has lost its low ones (10.1.3).
    pub(crate) fn load(&mut self, at: Address, ty: Scalar, width: u32) -> Step<Number> {
        let index = at.object.ok_or_else(|| self.inaccessible())?;
        let bytes = &self.memory.objects[index].bytes;
        let positions = (0..width as usize).rev().map(|bit| at.bit as usize + bit);
        let raw = positions.fold(0, |raw, bit| raw << 1 | u128::from(bytes[bit / 8] >> (bit % 8) & 1));
        let bits = match ty {
            Scalar::Int(_) => ((raw << (128 - width)) as i128 >> (128 - width)) as u128,
            Scalar::Flt(float) => raw << (float.bits() - width),
            Scalar::Uns(_) | Scalar::Bool => raw,
        };
        Ok(Number::from_bits(ty, bits))
    }

    pub(crate) fn store(&mut self, at: Address, width: u32, number: Number) -> Step {
        let raw = match number.ty {
            Scalar::Bool => number.value.bits().wrapping_neg(),
            Scalar::Flt(ty) if number.float().is_nan() => Scalar::indefinite(ty) >> (ty.bits() - width),
            Scalar::Flt(ty) => number.value.bits() >> (ty.bits() - width),
            Scalar::Int(_) | Scalar::Uns(_) => number.value.bits(),
        };
        let bytes = &mut self.object(at)?.bytes;
        for (place, bit) in (at.bit as usize..).zip(0..width) {
            let byte = &mut bytes[place / 8];
            *byte = *byte & !(1 << (place % 8)) | ((raw >> bit) as u8 & 1) << (place % 8);
        }
        Ok(())
    }
}
