//! The arguments that adjust the limits on people's programs.

use anyhow::{Result, ensure};
use bigstep_kernel::{Bounds, Limits};
use clap::value_parser;

const USUAL: Limits = Bounds::DEFAULT.run;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArguments {
    /// The size of a source or input file; sizes take a unit, such as 64MiB
    #[arg(long, value_name = "SIZE", value_parser = size::<{ Bounds::MOST_FILE_SIZE }>)]
    #[arg(default_value_t = Bounds::DEFAULT.file_size)]
    max_file_size: u64,
    /// The depth of phrases and types, where each link of `a + b + c` is a level
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=Bounds::MOST_NESTING as i64))]
    #[arg(default_value_t = Bounds::DEFAULT.nesting as u32)]
    max_nesting: u32,
    /// The size of a type [default: at least 1TiB, by language]
    #[arg(long, value_name = "SIZE", value_parser = size::<{ Bounds::MOST_TYPE_SIZE }>)]
    max_type_size: Option<u64>,
    /// The depth of calls
    #[arg(long, value_name = "N", default_value_t = USUAL.call_depth)]
    max_call_depth: u32,
    /// The number of statements, loop iterations and calls that are run
    #[arg(long, value_name = "N", default_value_t = USUAL.fuel)]
    max_fuel: u64,
    /// The memory that the semantics takes for a program's data, and again for its calls
    #[arg(long, value_name = "SIZE", value_parser = size::<{ 1 << 48 }>, default_value_t = USUAL.memory)]
    max_memory: u64,
    /// The size of a program's output
    #[arg(long, value_name = "SIZE", value_parser = size::<{ 1 << 40 }>, default_value_t = USUAL.output as u64)]
    max_output: u64,
}

fn size<const MOST: u64>(text: &str) -> Result<u64> {
    let bytes = parse_size::parse_size(text)?;
    ensure!(bytes <= MOST, "it can be at most {MOST} bytes");
    Ok(bytes)
}

impl LimitArguments {
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds {
            file_size: self.max_file_size,
            nesting: self.max_nesting as usize,
            type_size: self.max_type_size,
            run: Limits {
                fuel: self.max_fuel,
                call_depth: self.max_call_depth,
                memory: self.max_memory,
                output: self.max_output as usize,
            },
        }
    }
}
