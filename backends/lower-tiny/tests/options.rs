//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_backend_suite::Lowered;
use bigstep_kernel::{Choices, Semantics, Source};
use bigstep_lower_tiny::Lower;
use bigstep_tiny::Tiny;

const LOWERED: Lowered<Tiny, Lower, bigstep_jit::Error> = Lowered::on(bigstep_jit::run_in_process);

#[test]
fn the_corpus_agrees_under_each_option() {
    LOWERED.assert_the_corpus_agrees();
}

#[test]
fn all_short_inputs_are_read_or_refused_alike() {
    let alphabet = *b"7.- x";
    let inputs =
        (0..alphabet.len().pow(3)).map(|number| [1, 5, 25].map(|place| alphabet[number / place % 5]));
    let mut anywhere = Choices::new(Tiny::INFO);
    anywhere.set("read-end", "anywhere").unwrap();
    for input in inputs {
        for ty in ["int", "float"] {
            let source = Source::new("read", format!("var a : {ty}; read a; write a; read a; write a;"));
            for choices in [Choices::new(Tiny::INFO), Choices::profile(Tiny::INFO, "spec").unwrap(), anywhere]
            {
                let name = format!("{ty} from \"{}\"", input.escape_ascii());
                assert!(LOWERED.compare(&name, &source, &input, choices).is_some(), "{name}");
            }
        }
    }
}
