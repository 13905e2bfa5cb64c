//! Real children under each limit.

use std::path::Path;
use std::time::Duration;

use bigstep_process::{Budget, Child, Error, Finished, Launch, Limits, Status};

fn shell(script: &str) -> Launch {
    Launch::new(["sh", "-c", script])
}

fn roomy() -> Budget {
    Limits::default().compiling()
}

fn brief() -> Budget {
    Budget { time: Duration::from_millis(300), ..roomy() }
}

fn text(finished: &Finished) -> &str {
    str::from_utf8(&finished.stdout).unwrap().trim()
}

/// Reads a FIFO to its end, which comes only when no process is left that holds it open.
fn outlast(fifo: &Path) -> std::thread::JoinHandle<String> {
    assert_eq!(Launch::new([Path::new("mkfifo"), fifo]).run(b"", roomy()).unwrap().status, Status::Exited(0));
    let cat = Launch::new([Path::new("cat"), fifo]);
    std::thread::spawn(move || {
        let finished = cat.run(b"", roomy()).unwrap();
        assert_eq!(finished.status, Status::Exited(0), "a process survived");
        text(&finished).to_owned()
    })
}

#[test]
fn a_command_gets_its_arguments_folder_environment_and_input() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("here"), "").unwrap();
    let mut launch = Launch::new([
        "sh",
        "-c",
        r#"echo "$0" "$NAME" * "$(cat)" $(ulimit -c); echo oh >&2; exit 3"#,
        "a b;$x",
    ]);
    launch.cwd = Some(folder.path().into());
    launch.env.push(("NAME".into(), "value".into()));
    let finished = launch.run(b"input", roomy()).unwrap();
    assert_eq!(text(&finished), "a b;$x value here input 0");
    assert_eq!(finished.complaint(), "exit status 3\noh");
}

#[test]
fn large_input_never_deadlocks() {
    let input: Vec<u8> = (0..900_000).map(|n| (n % 251) as u8).collect();
    assert!(Launch::new(["cat"]).run(&input, roomy()).unwrap().stdout == input);
    assert_eq!(Launch::new(["true"]).run(&input, roomy()).unwrap().status, Status::Exited(0));
}

#[test]
fn output_is_capped() {
    let run = |script| shell(script).run(b"", Budget { output: 4, ..roomy() }).unwrap();
    assert_eq!((run("yes").status, text(&run("yes"))), (Status::OutputLimit, "y\ny"));
    assert_eq!(run("printf 1234").status, Status::Exited(0));
    assert_eq!(run("printf 12345").status, Status::OutputLimit);
    let noisy = run("yes | head -c 3000000 >&2");
    assert_eq!((noisy.status, noisy.stderr.len()), (Status::Exited(0), 64 << 10));
}

#[test]
fn sleeping_and_spinning_both_time_out() {
    for script in ["sleep 600", "exec >&- 2>&-; sleep 600", "yes >&2"] {
        assert_eq!(shell(script).run(b"", brief()).unwrap().status, Status::TimedOut, "{script}");
    }
    let spinner = shell("(while :; do :; done) & wait").run(b"", brief()).unwrap();
    assert_eq!(spinner.status, Status::TimedOut);
    assert!(spinner.cpu > Duration::ZERO);
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_of_descendants_counts() {
    let hog = shell("(dd if=/dev/zero bs=80M count=1 | sleep 600); :");
    assert_eq!(hog.run(b"", Budget { memory: 40 << 20, ..roomy() }).unwrap().status, Status::OutOfMemory);
}

#[test]
fn nothing_outlives_the_leader() {
    let folder = tempfile::tempdir().unwrap();
    let witness = outlast(&folder.path().join("fifo"));
    let launch =
        Launch { cwd: Some(folder.path().into()), ..shell("exec 3>fifo; sleep 600 & echo started >&3") };
    assert_eq!(launch.run(b"", roomy()).unwrap().status, Status::Exited(0));
    assert_eq!(witness.join().unwrap(), "started");
}

#[test]
#[cfg(target_os = "linux")]
fn descendants_in_other_groups_are_stopped_too() {
    let folder = tempfile::tempdir().unwrap();
    let witness = outlast(&folder.path().join("fifo"));
    let script = "exec 3>fifo; echo started >&3; timeout 600 sh -c 'echo ready; sleep 600'; :";
    let mut child = Child::spawn(&Launch { cwd: Some(folder.path().into()), ..shell(script) }).unwrap();
    assert!(child.wait_until(roomy(), |output| !output.is_empty()).unwrap().is_none());
    assert_eq!(child.wait_until(brief(), |_| false).unwrap().unwrap().status, Status::TimedOut);
    assert_eq!(witness.join().unwrap(), "started");
}

/// The test runs a second copy of itself, whose child kills it.
#[test]
fn nothing_outlives_our_own_death() {
    if let Some(fifo) = std::env::var_os("BIGSTEP_TEST_FIFO") {
        let script = r#"exec 3>"$0"; read -r go; echo started >&3; kill -KILL $PPID; sleep 600"#;
        Launch::new(["sh".into(), "-c".into(), script.into(), fifo]).run(b"go\n", roomy()).unwrap();
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let fifo = folder.path().join("fifo");
    let witness = outlast(&fifo);
    let mut copy = Launch::new([std::env::current_exe().unwrap(), "nothing_outlives_our_own_death".into()]);
    copy.env.push(("BIGSTEP_TEST_FIFO".into(), fifo.into()));
    assert_eq!(copy.run(b"", roomy()).unwrap().status.to_string(), "killed by SIGKILL");
    assert_eq!(witness.join().unwrap(), "started");
}

#[test]
fn a_command_that_cannot_start_is_named() {
    let error = |program: &str| Launch::new([program]).run(b"", roomy()).unwrap_err().to_string();
    assert_eq!(error("no-such-command"), "cannot run `no-such-command`: no such command");
    assert_eq!(error("./Cargo.toml"), "cannot run `./Cargo.toml`: it is not executable");
    assert!(matches!(Launch::default().run(b"", roomy()), Err(Error::Empty)));
}
