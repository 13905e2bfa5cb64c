//! Runs compiled code on a stack of its own, which it can abandon from any depth.
#![allow(unsafe_code)]

mod helpers;
mod memory;

use std::cell::{Cell, RefCell};
use std::io;

use bigstep_ir::STACK_BYTES;
use bigstep_kernel::Input;
use bigstep_process::End;
use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};

pub(crate) use helpers::{Helper, maths};
use memory::Heap;
pub(crate) use memory::Statics;

/// What the running program sees of the world.
struct World {
    input: Input<'static>,
    output: Vec<u8>,
    output_limit: usize,
    heap: Heap,
}

thread_local! {
    static WORLD: RefCell<Option<World>> = const { RefCell::new(None) };
    static EXIT: Cell<*const Yielder<(), End>> = const { Cell::new(std::ptr::null()) };
}

/// Gives the program's output and its end.
///
/// # Safety
/// `entry` must be a C function that takes nothing and returns an `i32`.
pub(crate) unsafe fn run(
    entry: *const u8,
    input: Vec<u8>,
    output_limit: usize,
) -> io::Result<(Vec<u8>, End)> {
    // SAFETY: the caller vouches for the signature.
    let entry = unsafe { std::mem::transmute::<*const u8, extern "C" fn() -> i32>(entry) };
    // A fresh stack costs microseconds, and gives back whatever a deep program has touched.
    let mut program = Coroutine::with_stack(DefaultStack::new(STACK_BYTES as usize)?, move |exit, ()| {
        EXIT.set(exit);
        End::Exited(entry() as u8)
    });
    let input = Input::new(input.into_iter());
    WORLD.set(Some(World { input, output: Vec::new(), output_limit, heap: Heap::default() }));
    let (CoroutineResult::Yield(end) | CoroutineResult::Return(end)) = program.resume(());
    // SAFETY: the stack holds only frames of compiled code and of `step`, and none has anything to drop.
    unsafe { program.force_reset() };
    Ok((WORLD.take().map(|world| world.output).unwrap_or_default(), end))
}

/// Does something on the program's behalf. If that fails, the program ends there.
fn step<T>(action: impl FnOnce(&mut World) -> Result<T, End>) -> T {
    let outcome = WORLD.with_borrow_mut(|world| action(world.as_mut().expect("a program is running")));
    outcome.unwrap_or_else(|end| {
        // SAFETY: only compiled code calls this, from inside the coroutine that set `EXIT`.
        unsafe { &*EXIT.get() }.suspend(end);
        unreachable!("a program that has ended is never resumed")
    })
}

impl World {
    fn write(&mut self, bytes: &[u8]) -> Result<(), End> {
        let room = self.output_limit - self.output.len();
        self.output.extend_from_slice(&bytes[..bytes.len().min(room)]);
        if bytes.len() > room { Err(End::OutputLimit) } else { Ok(()) }
    }
}
