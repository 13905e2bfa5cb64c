//! Running targets. The "source" is a shell script, so each test says what its compiler does.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use bigstep_process::{End, Execution};
use bigstep_target::{Config, Target};

/// The script is the compiler, and what it writes to `program` is the program.
const TWO_STEPS: &str = "compile = ['sh', '{src}']\nrun = ['sh', 'program']\n";
const ONE_STEP: &str = "run = ['sh', '{src}']\n";

fn target_in(folder: &Path, keys: &str) -> Target {
    Config::parse(&format!("[target.t]\n{keys}"), &folder.join("bigstep.toml")).unwrap().target("t").unwrap()
}

fn run(keys: &str, source: &str) -> Execution {
    target_in(Path::new("."), keys).run(&[("p.x", source)], b"input").unwrap()
}

fn stdout(target: &Target) -> String {
    String::from_utf8(target.run(&[("p.x", "text")], b"").unwrap().stdout).unwrap()
}

fn script(path: &Path, body: &str) {
    fs::write(path, format!("#!/bin/sh\n{body}\n")).unwrap();
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn both_steps_get_the_input_and_only_the_second_is_output() {
    let execution = run(TWO_STEPS, r#"echo noise; echo "echo $(cat); cat; echo oh >&2; exit 7" >program"#);
    assert_eq!(
        (&execution.stdout[..], &execution.stderr[..], execution.end),
        (&b"input\ninput"[..], "oh\n", End::Exited(7))
    );
}

#[test]
fn a_compilers_status_tells_rejection_from_crash() {
    let end = |keys: &str, source| run(&format!("{TWO_STEPS}{keys}"), source).end;
    assert_eq!(end("", "echo $0: bad >&2; exit 1"), End::Rejected("exit status 1\np.x: bad".into()));
    assert_eq!(end("rejected = [2]", "echo bad; exit 2"), End::Rejected("exit status 2\nbad".into()));
    assert_eq!(end("", "exit 2"), End::CompilerCrash("exit status 2".into()));
    assert_eq!(end("", "kill -SEGV $$"), End::CompilerCrash("killed by SIGSEGV".into()));
    assert_eq!(end("compile_timeout = 0.2", "sleep 600"), End::CompilerHang);
    assert_eq!(end("run_timeout = 0.2", "echo sleep 600 >program"), End::ProgramHang);
    assert_eq!(end("", "echo 'kill -FPE $$' >program"), End::ProgramCrash("killed by SIGFPE".into()));
}

#[test]
fn traces_are_crashes_whatever_the_status() {
    for trace in [
        "Exception in thread \"main\" java.lang.NullPointerException",
        "Oops\n\tat some.pkg.Phase$Inner.visit(Phase.java:12)",
        "Traceback (most recent call last):",
        "thread 'main' (71) panicked at src/main.rs:2:5:",
        "p.c:1:1: internal compiler error: in fold",
    ] {
        let source = format!("cat >&2 <<'END'\n{trace}\nEND\nexit 1");
        for keys in [TWO_STEPS, ONE_STEP] {
            assert!(matches!(run(keys, &source).end, End::CompilerCrash(_)), "{trace}");
        }
        assert!(matches!(run(&format!("{TWO_STEPS}crash_pattern = ''"), &source).end, End::Rejected(_)));
    }
}

#[test]
fn a_single_commands_status_stands_unless_a_pattern_matches() {
    let keys = format!("{ONE_STEP}reject_pattern = '^error'\nrun_failure_pattern = 'fault$'");
    assert_eq!(run(&keys, "echo no error >&2; exit 1").end, End::Exited(1));
    assert!(matches!(run(&keys, "echo; echo error").end, End::Rejected(_)));
    assert!(matches!(run(&keys, "echo a fault >&2").end, End::ProgramCrash(_)));
}

#[test]
fn banner_lines_are_dropped() {
    let execution = run(&format!("{ONE_STEP}banner = ['^v1$', 'bye']"), r"printf 'v1\r\n\377\nv12\ngoodbye'");
    assert_eq!(execution.stdout, b"\xff\nv12\n");
}

#[test]
fn placeholders_name_a_fresh_folder_that_is_then_removed() {
    let keys = r#"run = ['sh', '-c', 'printf "%s\n" "$TMPDIR" "${dir}" "$@"', 'sh', '{stem}', '{exe}.s', '{srcs}']
        env = { dir = '{dir}' }"#;
    let execution = target_in(Path::new("."), keys).run(&[("a {dir};$b.x", ""), ("c.x", "")], b"").unwrap();
    let text = String::from_utf8(execution.stdout).unwrap();
    let folder = text.lines().next().unwrap();
    assert_eq!(text.replace(folder, "D"), "D\nD\na {dir};$b\nD/a {dir};$b.s\nD/a {dir};$b.x\nD/c.x\n");
    assert!(!Path::new(folder).exists());
    assert!(target_in(Path::new("."), keys).run(&[("../p.x", "")], b"").is_err());
}

#[test]
fn relative_paths_are_found_beside_the_configuration() {
    let folder = tempfile::tempdir().unwrap();
    let stdout_of = |keys| stdout(&target_in(folder.path(), keys));
    fs::create_dir(folder.path().join("build")).unwrap();
    script(&folder.path().join("my cc"), r#"echo "$1" "$(cat "${2#--source=}")""#);
    script(&folder.path().join("a.out"), "echo stale");
    for keys in [
        "run = ['./my cc', 'build', '{src}']",
        "run = ['my cc', 'build', '{src}']",
        "run = ['sh', 'my cc', 'build', '{src}']",
    ] {
        assert_eq!(stdout_of(keys), "build text\n");
    }
    assert_eq!(stdout_of("run = ['./my cc', '-', '--source=a.out']"), "- #!/bin/sh\necho stale\n");
    assert_eq!(stdout_of("cwd = 'build'\nrun = ['ls', '..']"), "a.out\nbuild\nmy cc\n");
    let fresh = r##"compile = ['sh', '-c', 'printf "#!/bin/sh\necho fresh" >$1; chmod +x $1', '-o', 'a.out']
        run = ['./a.out']"##;
    assert_eq!(stdout_of(fresh), "fresh\n");
}

#[test]
fn exec_finds_relative_arguments_in_the_current_folder() {
    assert!(stdout(&Target::exec("cat {src} tests/run.rs").unwrap()).starts_with("text//! Running targets"));
}

#[test]
fn a_missing_command_is_an_error_but_a_missing_executable_is_a_crash() {
    for keys in ["compile = ['./absent', '{src}']\nrun = ['{exe}']", "compile = ['true']\nrun = ['absent']"] {
        let error = target_in(Path::new("."), keys).run(&[("p.x", "")], b"").unwrap_err().to_string();
        assert!(error.ends_with("absent`: no such command"), "{error}");
    }
    let end = run("compile = ['true']\nrun = ['{exe}']", "").end;
    assert!(matches!(&end, End::CompilerCrash(why) if why.contains("no working executable")), "{end:?}");
}
