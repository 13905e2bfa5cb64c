//! Prints how soon each planted fault is found, or how fast the generators write.

use std::time::Duration;

use anyhow::{Result, ensure};
use bigstep_faults::{Compiler, Hunt, Outcome, faults};
use bigstep_gen::{Technique, Techniques};
use bigstep_language::Language;
use bigstep_process::thread_cpu_time;
use clap::Parser;

/// A fault counts as found if a campaign finds it this soon.
const GOAL: Duration = Duration::from_secs(60);

/// Plants faults in front of the JIT, and measures the CPU time that a campaign takes to find each.
#[derive(Parser)]
struct Arguments {
    /// The languages, which get equal shares of the time
    #[arg(long, value_delimiter = ',', default_value = "lang24,tiny,gamma", value_parser = language)]
    lang: Vec<&'static dyn Language>,
    /// The campaign's CPU time
    #[arg(long, default_value_t = 60)]
    seconds: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Statements in a program
    #[arg(long, default_value_t = 100)]
    size: usize,
    /// How often to find each fault
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    finds: u16,
    /// Techniques to switch off
    #[arg(long, value_delimiter = ',', value_parser = technique)]
    without: Vec<Technique>,
    /// Compile only the programs that apply a new pair of evaluation rules
    #[arg(long)]
    only_new_pairs: bool,
    /// Plant only these faults
    #[arg(long, value_delimiter = ',')]
    fault: Vec<String>,
    /// Only generate, this many programs of each language, and print the rate
    #[arg(long, value_name = "COUNT")]
    speed: Option<u64>,
    #[arg(long, hide = true)]
    worker: bool,
}

fn language(name: &str) -> Result<&'static dyn Language, String> {
    bigstep_registry::find(name).ok_or_else(|| "there is no such language".to_owned())
}

fn technique(name: &str) -> Result<Technique, String> {
    let found = Technique::NAMES.into_iter().find(|(_, known)| *known == name);
    let names = || Technique::NAMES.map(|(_, name)| name).join(", ");
    found.map(|(technique, _)| technique).ok_or_else(|| format!("the techniques are {}", names()))
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.worker {
        return Ok(bigstep_jit::serve()?);
    }
    let hunt = Hunt {
        languages: arguments.lang,
        seed: arguments.seed,
        size: arguments.size,
        techniques: arguments.without.into_iter().fold(Techniques::default(), Techniques::without),
        time: Duration::from_secs(arguments.seconds),
        count: u64::MAX,
        finds: arguments.finds.into(),
        only_new_pairs: arguments.only_new_pairs,
    };
    if let Some(count) = arguments.speed {
        print_speed(&hunt, count);
        return Ok(());
    }
    let mut faults = faults();
    for name in &arguments.fault {
        ensure!(faults.iter().any(|fault| fault.name == name), "there is no fault `{name}`");
    }
    faults
        .retain(|fault| arguments.fault.is_empty() || arguments.fault.iter().any(|name| name == fault.name));
    let mut compiler = Compiler::new(vec![std::env::current_exe()?.into(), "--worker".into()]);
    let outcome = hunt.run(&mut compiler, &faults)?;
    print_faults(&outcome);
    print_summary(&hunt, &outcome);
    Ok(())
}

fn print_speed(hunt: &Hunt, count: u64) {
    for &language in &hunt.languages {
        let start = thread_cpu_time();
        let bytes: usize = (1..=count).map(|number| hunt.program(language, number).text.len()).sum();
        let megabytes = bytes as f64 / 1e6;
        let rate = megabytes / (thread_cpu_time() - start).as_secs_f64();
        println!("{:8} {megabytes:.1} MB at {rate:.1} MB per CPU-second", language.info().name);
    }
}

fn seconds(time: Option<Duration>) -> String {
    time.map_or_else(|| "-".to_owned(), |time| format!("{:.2}", time.as_secs_f64()))
}

fn print_faults(outcome: &Outcome) {
    println!("{:14} {:28} {:>7} {:>7} {:>5}", "kind", "fault", "first", "median", "finds");
    for record in &outcome.records {
        let (kind, name) = (format!("{:?}", record.fault.kind).to_lowercase(), record.fault.name);
        let (first, median) = (seconds(record.found_at.first().copied()), seconds(record.median()));
        println!("{kind:14} {name:28} {first:>7} {median:>7} {:5}", record.found_at.len());
    }
}

fn print_summary(hunt: &Hunt, Outcome { records, time, programs, compiled, unplanted }: &Outcome) {
    println!("\n{programs} programs, {compiled} compiled, in {} CPU-seconds", seconds(Some(*time)));
    if let Some((language, number)) = unplanted.first() {
        let count = unplanted.len();
        println!(
            "{count} go wrong with no fault planted and are left out, first {language}'s program {number}"
        );
    }
    let mut medians: Vec<Duration> = records.iter().map(|it| it.median().unwrap_or(Duration::MAX)).collect();
    medians.sort();
    let median = medians.get(medians.len() / 2).copied().filter(|median| *median < Duration::MAX);
    println!("median time to find a fault: {} s", seconds(median));
    let logarithms = records.iter().map(|record| record.mean(hunt.finds, *time).as_secs_f64().ln());
    println!("geometric mean: {:.2} s", (logarithms.sum::<f64>() / records.len() as f64).exp());
    let limit = GOAL.min(hunt.time);
    let found = records.iter().filter(|it| it.found_at.first().is_some_and(|first| *first <= limit)).count();
    let share = 100.0 * found as f64 / records.len() as f64;
    println!("found within {} s: {found} of {} ({share:.1}%)", limit.as_secs(), records.len());
}
