//! The edits are enough to bring any program down to a few lines, and they run out.

use bigstep_gen::{Config, Edit, Generated, Generator};
use bigstep_gen_lang24::Lang24Generator;
use bigstep_kernel::{Consulting, Outcome, Semantics};
use bigstep_lang24::Lang24;

use crate::{config, features, generate, names, run, source};

fn applied(text: &str, edit: &Edit) -> String {
    let (mut splices, mut text) = (edit.splices.clone(), text.to_owned());
    splices.sort();
    assert!(splices.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start), "{edit:?}");
    splices.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    text
}

/// Takes edits, the last in the text first, for as long as any keeps the program `interesting`.
fn reduce(mut program: Generated, config: &Config, interesting: impl Fn(&Generated) -> bool) -> String {
    let (choices, mut next) = (config.choices, 0);
    for _ in 0..3_000 {
        let run = run(&program, choices);
        let mut edits = Lang24Generator.edits(&source(&program.text), &choices, run.trace.as_ref());
        edits.sort_by_key(|edit| (edit.kind, std::cmp::Reverse(edit.anchor.end)));
        let attempt = |at: usize| {
            let text =
                Lang24::format(&source(&applied(&program.text, &edits[at])), &Consulting::new(choices))
                    .ok()?;
            Some((at, Generated { text, input: program.input.clone() })).filter(|(_, it)| interesting(it))
        };
        match (next.min(edits.len())..edits.len()).chain(0..next.min(edits.len())).find_map(attempt) {
            Some(better) => (next, program) = better,
            None => return program.text,
        }
    }
    panic!("the edits go round in circles:\n{}", program.text)
}

#[test]
fn a_program_with_any_feature_reduces_to_a_few_lines() {
    let config = config("default", 25);
    let programs: Vec<Generated> = (0..300).map(|seed| generate(seed, &config)).collect();
    let all: Vec<_> = programs.iter().map(|program| features(&program.text, &config.choices)).collect();
    let mut lengths: Vec<usize> = Vec::new();
    for (index, feature) in Lang24Generator.features().iter().enumerate() {
        let Some(found) = (index..300).chain(0..index).find(|&at| all[at].contains(index)) else { continue };
        let reduced = reduce(programs[found].clone(), &config, |program| {
            let run = run(program, config.choices);
            run.outcome.is_defined()
                && !run.stdout.is_empty()
                && features(&program.text, &config.choices).contains(index)
        });
        assert!(reduced.lines().count() <= 15, "{}:\n{reduced}", feature.name);
        lengths.push(reduced.lines().count());
    }
    lengths.sort();
    assert!(lengths.len() > 100 && lengths[lengths.len() / 2] <= 6, "{lengths:?}");
}

#[test]
fn printing_through_helpers_reduces_away() {
    let putint = Lang24Generator.features().iter().position(|feature| feature.name == "putint");
    let config = Config { avoid: putint.into_iter().collect(), ..config("default", 30) };
    let text = "putchar(c: char): void
        digits(n: int): void = { if n > 9 then digits(n / 10); putchar(<char>(n % 10 + 48)); }
        main(): void = digits(6 * 7);";
    let reduced = reduce(Generated { text: text.to_owned(), input: Vec::new() }, &config, |program| {
        program.text.contains("6 * 7") && !run(program, config.choices).stdout.is_empty()
    });
    assert!(!names(features(&reduced, &config.choices)).contains(&"function"), "{reduced}");
}

#[test]
fn an_ill_typed_program_reduces_too() {
    let config = config("default", 40);
    for seed in 0..10 {
        let mut program = generate(seed, &config);
        program.text = program.text.replacen("putchar('\\n');", "if 1 + 'a' > 0 then putchar('b');", 1);
        let reduced = reduce(
            program,
            &config,
            |program| matches!(run(program, config.choices).outcome, Outcome::Rejected(why) if why.rule.id == "v5"),
        );
        assert!(reduced.lines().count() <= 5, "{reduced}");
    }
}
