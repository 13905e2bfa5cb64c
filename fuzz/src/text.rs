//! The targets that give raw bytes to a front end.

use std::thread;

use bigstep_kernel::{Bounds, Semantics};

/// Panics if the front end does, or if what it prints does not mean what it read.
pub fn read<S: Semantics>(bytes: &[u8]) {
    let result = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(Bounds::get().stack_bytes());
        let running = thread.spawn_scoped(scope, || bigstep_corpus::round_trip::<S>(bytes));
        running.expect("a thread starts").join().expect("the front end does not panic")
    });
    if let Err(problem) = result {
        panic!("{problem}");
    }
}
