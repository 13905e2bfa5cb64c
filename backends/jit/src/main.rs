//! The worker alone, for tests and for whoever uses this crate without the `bigstep` command.

fn main() -> std::io::Result<()> {
    bigstep_jit::serve()
}
