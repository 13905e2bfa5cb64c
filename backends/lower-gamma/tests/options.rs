//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_backend_suite::Lowered;
use bigstep_gamma::Gamma;
use bigstep_kernel::Semantics;
use bigstep_lower_gamma::Lower;

const LOWERED: Lowered<Gamma, Lower, bigstep_jit::Error> = Lowered::on(bigstep_jit::run_in_process);

#[test]
fn the_corpus_agrees_under_each_option() {
    for case in bigstep_corpus::cases(Gamma::INFO).unwrap() {
        let end = LOWERED.compare_under_each_option(&case.name, &case.source, &case.stdin, case.choices);
        let is_defined = matches!(&case.expected.outcome[..], "exited" | "trapped");
        assert_eq!(end.is_some(), is_defined, "{}", case.name);
    }
}
