//! Keeps out of a campaign the features that one of our backends cannot take with its compiler.

use bigstep_gen::FeatureSet;
use bigstep_process::End;

use crate::{Bench, Error, Truth, probe};

/// Leaves out each feature whose smallest use is beyond one of the benches. They share their programs, and
/// with a C compiler that lacks 128-bit integers most of some languages' would be skipped.
pub fn avoid_gaps(benches: &mut [Bench<'_>]) -> Result<(), Error> {
    let mut beyond = FeatureSet::default();
    for bench in benches.iter() {
        if !bench.compiler.has_gaps()? {
            continue;
        }
        let cases = bigstep_corpus::cases(bench.dialect.language.info())?;
        let uses = probe::feature_cases(bench, &cases);
        let truths: Vec<Truth> = uses.iter().map(|(_, case)| probe::truth_of(bench, case)).collect();
        let executions = bench.run_all(&truths.iter().collect::<Vec<&Truth>>())?;
        let skipped = uses.iter().zip(executions).filter(|(_, it)| matches!(it.end, End::TooLarge(_)));
        beyond = beyond.union(skipped.map(|((feature, _), _)| *feature).collect());
    }
    benches.iter_mut().for_each(|bench| bench.dialect.without = bench.dialect.without.union(beyond));
    Ok(())
}
