//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_ir::Lowering;
use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Run, Semantics, Source, interpret};
use bigstep_lang24::{INFO, Lang24};
use bigstep_lower_lang24::Lower;
use bigstep_process::End;

/// Compares the JIT with the evaluator if the run is defined, and gives the evaluator's run.
fn compare(name: &str, source: &Source, stdin: &[u8], choices: Choices) -> Run {
    let run =
        interpret::<Lang24>(source, Machine::new(Consulting::new(choices), stdin.into(), Limits::CAMPAIGN));
    let name = format!("{name} under {:?}", choices.changed().collect::<Vec<_>>());
    let program = Lang24::check(source, &Consulting::new(choices));
    if let Some(module) = program.ok().and_then(|program| Lower::lower(&program, &choices)) {
        module.validate().expect(&name);
        if let Outcome::Exited(status) = run.outcome {
            let execution = bigstep_jit::run_in_process(&module, stdin).expect(&name);
            assert_eq!((&execution.stdout, execution.end), (&run.stdout, End::Exited(status)), "{name}");
        }
    }
    run
}

/// `choices` with one reading changed, in every way.
fn neighbours(choices: Choices) -> impl Iterator<Item = Choices> {
    let readings = INFO.readings.iter().enumerate();
    readings.flat_map(move |(index, reading)| {
        (1..reading.options.len()).map(move |option| choices.with_index(index, option))
    })
}

/// An option changes the code even of programs that do not rest on it.
#[test]
fn the_corpus_agrees_under_each_option() {
    for case in bigstep_corpus::cases(INFO).unwrap().iter().filter(|case| !case.name.starts_with("static/")) {
        for choices in neighbours(case.choices).chain([case.choices]) {
            compare(&case.name, &case.source, &case.stdin, choices);
        }
    }
}

/// Characters in registers, frames, unions and strings, where several readings meet.
const CHARACTERS: &str = r#"
putint(i: int): void
getchar(): char
u: {i: int, s: (b: bool, c: char)}
show(^c: char): void = putint(<int>c);
main(): void = {
  register = <char>-3;
  putint(<int>register);
  fill();
  show(shared);
  u.i = 0;
  u.s.c = register;
  putint(u.i);
  show(u.s.c);
  if register < 'a' then putint(1);
  text = "abcdefghijklmnop";
  text^ = register;
  show(text^);
  show((<^char>(<int>text + 8))^);
} {
  register: char
  shared: char
  text: ^char
  fill(): void = shared = getchar();
}
"#;

#[test]
fn options_on_characters_agree_in_every_combination() {
    let settings = [
        ("sizes", "bytes"),
        ("strings", "packed"),
        ("char-bits", "truncate"),
        ("char-cast", "remainder"),
        ("char-order", "signed"),
        ("end-of-input", "zero"),
    ];
    for mask in 0..1 << settings.len() {
        let mut choices = Choices::new(INFO);
        let chosen = settings.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        for (id, option) in chosen.map(|(_, setting)| setting).chain(&[("string-write", "allowed")]) {
            choices.set(id, option).unwrap();
        }
        let run = compare("characters", &Source::new("characters", CHARACTERS), b"", choices);
        assert_eq!(run.outcome, Outcome::Exited(0));
    }
}
