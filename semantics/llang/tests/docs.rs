//! The examples in the manual print what their comments say.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Source, interpret};
use bigstep_llang::{INFO, Llang};

const MANUAL: &str = concat!(
    include_str!("../../../docs/languages/llang.md"),
    include_str!("../../../docs/languages/llang/compile-time.md"),
    include_str!("../../../docs/languages/llang/constants.md"),
    include_str!("../../../docs/languages/llang/extending.md"),
    include_str!("../../../docs/languages/llang/lifetimes.md"),
    include_str!("../../../docs/languages/llang/modules.md"),
);

#[test]
fn examples_print_their_comments() {
    let examples: Vec<&str> =
        MANUAL.split("```llang\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let comments = example.lines().filter_map(|line| line.strip_prefix("// "));
        let expected: String = comments.flat_map(|line| [line, "\n"]).collect();
        let machine = Machine::new(Consulting::new(Choices::new(INFO)), (&[][..]).into(), Limits::CAMPAIGN);
        let run = interpret::<Llang>(&Source::new("example", example), machine);
        assert_eq!((run.outcome, String::from_utf8(run.stdout).unwrap()), (Outcome::Exited(0), expected));
    }
}
