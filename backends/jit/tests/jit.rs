//! The JIT, in process and through a worker.

use bigstep_backend_suite::{Case, assert_all, constants, faults, operators, programs, trees};
use bigstep_jit::{Error, Job, Settings, Worker, clif, run_in_process};
use bigstep_process::{End, Limits};
use cranelift_codegen::ir::{Function, Opcode};

const WORKER: &str = env!("CARGO_BIN_EXE_bigstep-jit-worker");

fn check_in_process(cases: &[Case]) {
    let run = |case: &Case| run_in_process(&case.module, &case.input).expect(&case.name);
    assert_all(cases, &cases.iter().map(run).collect::<Vec<_>>());
}

/// A stand-in for the worker. `$1` is the real one, `ready` greets as that does, and `compiled` says so.
fn scripted(script: &str) -> Worker {
    let say = r"say() { printf $1'\0\0\0\0\0\0\0'$2; }; ready() { say '\2' '\0\0'; }; compiled() { say '\1' '\1'; }";
    Worker::new(["sh", "-c", &format!("{say}; {script}"), "sh", WORKER].map(Into::into).into())
}

#[test]
fn operators_agree_with_their_meaning() {
    check_in_process(&operators());
}

#[test]
fn operators_compose() {
    check_in_process(&trees(100));
}

#[test]
fn constants_keep_their_values() {
    check_in_process(&constants());
}

#[test]
fn programs_run_in_process() {
    check_in_process(&programs());
}

#[test]
fn one_worker_runs_many_programs() {
    let (mut worker, cases) = (Worker::new(vec![WORKER.into()]), programs());
    let run = |case: &Case| worker.run(&case.module, &case.input, &Limits::default()).expect(&case.name);
    assert_all(&cases, &cases.iter().map(run).collect::<Vec<_>>());
}

#[test]
fn every_varied_setting_keeps_the_meaning() {
    let mut worker = Worker::new(vec![WORKER.into()]);
    let rounding = operators().into_iter().filter(|case| case.name.contains("FTrunc"));
    for case in trees(6).into_iter().chain(rounding) {
        let job = Job::new(&case.module, &case.input).unwrap();
        for settings in Settings::varied() {
            let execution = worker.run_under(&job, &settings, &Limits::default()).unwrap();
            assert_eq!(case.mismatch(&execution), None, "under {settings}");
        }
    }
}

#[test]
fn a_worker_names_its_version_and_the_settings_that_it_lacks() {
    let mut worker = Worker::new(vec![WORKER.into()]);
    assert_eq!(worker.version().unwrap(), cranelift_codegen::VERSION);
    let mut refusal = |text: &str| worker.check(&Settings::new(text)).err().map(|why| why.to_string());
    assert_eq!(refusal("opt_level=none,enable_verifier"), None);
    assert!(refusal("opt_level=fast").unwrap().contains("`opt_level=fast`"));
    assert!(refusal("no_such=true").unwrap().contains("`no_such=true`"));
    assert!(refusal("is_pic").unwrap().contains("`is_pic`"));
}

#[test]
fn faults_are_contained() {
    let mut worker = Worker::new(vec![WORKER.into()]);
    faults::assert_contained(&mut |modules, limits| {
        modules.iter().map(|it| worker.run(it, b"", limits).unwrap()).collect()
    });
}

#[test]
fn a_death_is_blamed_on_the_phase_it_came_in() {
    let limits = Limits { compile: std::time::Duration::from_millis(200), ..Limits::default() };
    let end = |script| scripted(script).run(&faults::healthy(1), b"", &limits).map(|execution| execution.end);
    assert_eq!(end("ready; sleep 60").unwrap(), End::CompilerHang);
    let end = |script| scripted(script).run(&faults::healthy(1), b"", &Limits::default()).map(|it| it.end);
    assert_eq!(end("ready; kill -SEGV $$").unwrap(), End::CompilerCrash("killed by SIGSEGV".into()));
    assert_eq!(end("ready; compiled; kill -ILL $$").unwrap(), End::ProgramCrash("killed by SIGILL".into()));
    for ours in ["kill -SEGV $$", "ready; exit 101", "echo usage: something else"] {
        assert!(matches!(end(ours), Err(Error::Internal(_))), "{ours}");
    }
}

#[test]
fn a_crash_in_a_used_worker_is_not_believed() {
    // Each process passes on one request, and dies on the next as though the first had damaged it.
    let one_request =
        r#"dd bs=65536 count=1 2>/dev/null | "$1"; head -c1 >/dev/null; compiled; kill -SEGV $$"#;
    let mut worker = scripted(one_request);
    for number in 0..3 {
        let execution = worker.run(&faults::healthy(number), b"", &Limits::default()).unwrap();
        assert_eq!((execution.stdout, execution.end), (format!("{number} ").into_bytes(), End::Exited(0)));
    }
}

#[test]
fn our_own_failures_are_errors() {
    assert!(matches!(run_in_process(&faults::invalid(), b""), Err(Error::Invalid(_))));
    let missing =
        Worker::new(vec!["no-such-worker".into()]).run(&faults::healthy(1), b"", &Limits::default());
    assert_eq!(missing.unwrap_err().to_string(), "cannot run `no-such-worker`: no such command");
}

#[test]
fn clif_shows_what_the_optimiser_did() {
    let multiplications = |function: &Function| {
        let instructions = function.layout.blocks().flat_map(|block| function.layout.block_insts(block));
        instructions.filter(|it| function.dfg.insts[*it].opcode() == Opcode::Imul).count()
    };
    let case = constants().into_iter().find(|case| case.name == "constants of i64").unwrap();
    let [main] = &clif(&case.module).unwrap()[..] else { panic!("there is one function") };
    assert!(multiplications(&main.before) > 0);
    assert_eq!(multiplications(&main.after), 0);
}
