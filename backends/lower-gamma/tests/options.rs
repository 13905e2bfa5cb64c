//! Lowered programs behave as the semantics says, under every option of every reading.

use bigstep_backend_suite::Lowered;
use bigstep_gamma::Gamma;
use bigstep_lower_gamma::Lower;

const LOWERED: Lowered<Gamma, Lower, bigstep_jit::Error> = Lowered::on(bigstep_jit::run_in_process);

#[test]
fn the_corpus_agrees_under_each_option() {
    LOWERED.assert_the_corpus_agrees();
}
