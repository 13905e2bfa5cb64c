//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_backend_suite::Lowered;
use bigstep_kernel::{Choices, Semantics, Source};
use bigstep_lang24::Lang24;
use bigstep_lower_lang24::Lower;
use bigstep_process::End;

const LOWERED: Lowered<Lang24, Lower, bigstep_jit::Error> = Lowered::on(bigstep_jit::run_in_process);

#[test]
fn the_corpus_agrees_under_each_option() {
    LOWERED.assert_the_corpus_agrees();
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
        let mut choices = Choices::new(Lang24::INFO);
        let chosen = settings.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
        for (id, option) in chosen.map(|(_, setting)| setting).chain(&[("string-write", "allowed")]) {
            choices.set(id, option).unwrap();
        }
        let end = LOWERED.compare("characters", &Source::new("characters", CHARACTERS), b"", choices);
        assert_eq!(end, Some(End::Exited(0)));
    }
}
