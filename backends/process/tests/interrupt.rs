//! An interruption is for good, so its test has a process to itself.

use bigstep_process::{Child, Error, Launch, Limits, kill_all};

#[test]
fn an_interruption_is_an_error_and_never_a_crash() {
    let budget = Limits::default().compiling();
    let mut child = Child::spawn(&Launch::new(["sleep", "600"])).unwrap();
    let waiter = std::thread::spawn(move || child.wait_until(budget, |_| false));
    kill_all();
    assert!(matches!(waiter.join().unwrap(), Err(Error::Interrupted)));
    assert!(matches!(Launch::new(["true"]).run(b"", budget), Err(Error::Interrupted)));
}
