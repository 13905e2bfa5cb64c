//! What the cargo-fuzz targets share.

#[cfg(feature = "jit")]
mod programs;
mod text;

#[cfg(feature = "jit")]
pub use programs::compare;
pub use text::read;
