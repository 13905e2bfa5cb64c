//! The targets that give raw bytes to a front end.

use std::sync::LazyLock;
use std::sync::mpsc::{self, Sender};
use std::thread;

use bigstep_kernel::{Bounds, Semantics};

type Job = Box<dyn FnOnce() + Send>;

/// The fuzzer's own stack is too small, and a new thread for each input would take a third of the time.
static THREAD: LazyLock<Sender<Job>> = LazyLock::new(|| {
    let (sender, jobs) = mpsc::channel::<Job>();
    let thread = thread::Builder::new().stack_size(Bounds::get().stack_bytes());
    thread.spawn(move || jobs.into_iter().for_each(|job| job())).expect("a thread starts");
    sender
});

/// Panics if the front end does, or if what it prints does not mean what it read.
pub fn read<S: Semantics>(bytes: &[u8]) {
    let (bytes, (sender, answer)) = (bytes.to_vec(), mpsc::channel());
    let job = move || _ = sender.send(bigstep_corpus::round_trip::<S>(&bytes));
    THREAD.send(Box::new(job)).expect("the thread lives");
    if let Err(problem) = answer.recv().expect("the front end does not panic") {
        panic!("{problem}");
    }
}
