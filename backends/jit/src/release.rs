//! All that differs between the Cranelift that we ship and 0.123, which `benchmarks/cranelift-0.123` builds.

#[cfg(cranelift_0_123)]
pub(crate) use cranelift_codegen::ir::MemFlags as MemoryFlags;
#[cfg(not(cranelift_0_123))]
pub(crate) use cranelift_codegen::ir::MemFlagsData as MemoryFlags;
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::FunctionBuilder;

#[cfg(not(cranelift_0_123))]
pub(crate) fn finish(builder: FunctionBuilder<'_>, target: TargetFrontendConfig) {
    builder.finalize(target);
}

#[cfg(cranelift_0_123)]
pub(crate) fn finish(builder: FunctionBuilder<'_>, _: TargetFrontendConfig) {
    builder.finalize();
}
