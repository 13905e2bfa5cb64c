//! Reading `bigstep.toml` and `--exec`.

use std::path::Path;

use bigstep_target::{Config, EXAMPLE, Error, Target};

fn parse(text: &str) -> Result<Config, Error> {
    Config::parse(text, Path::new("bigstep.toml"))
}

fn example_with_every_key() -> Target {
    let uncommented = regex::Regex::new(r"(?m)^# (\w+ = )").unwrap().replace_all(EXAMPLE, "$1");
    parse(&uncommented).unwrap().target("mine").unwrap()
}

#[test]
fn the_example_parses_and_shows_the_true_defaults() {
    let (plain, full) = (parse(EXAMPLE).unwrap().target("mine").unwrap(), example_with_every_key());
    assert_eq!(plain.describe(), "./mycompiler {src} -o {exe} && {exe}");
    assert_eq!(
        (plain.limits(), &plain.rejected, plain.compare_status),
        (full.limits(), &full.rejected, full.compare_status)
    );
}

#[test]
fn the_example_and_the_manual_name_every_key() {
    let manual = include_str!("../../../docs/configuration.md");
    let stored = toml::Table::try_from(example_with_every_key()).unwrap();
    for key in stored.keys().filter(|key| *key != "name") {
        assert!(EXAMPLE.contains(&format!("{key} = ")) && manual.contains(&format!("| `{key}` |")), "{key}");
    }
    assert_eq!(stored.try_into::<Target>().unwrap(), example_with_every_key());
}

#[test]
fn a_written_target_means_the_same_in_another_folder() {
    let target = example_with_every_key();
    let moved = Config::parse(&target.to_toml().unwrap(), Path::new("/elsewhere/bigstep.toml")).unwrap();
    assert_eq!(moved.target("mine").unwrap(), target);
}

#[test]
fn each_mistake_is_named() {
    for (lines, problem) in [
        ("run = ['x']\ncompil = ['y']", "target `t`: unknown key `compil`; did you mean `compile`?"),
        ("run = ['x']\nname = 'y'", "unknown key `name`; expected one of: lang,"),
        ("run = 'x {src}'", "line 2"),
        ("lang = 'tiny'", "it needs `compile`, `run` or both"),
        ("run = []", "the `run` command is empty"),
        ("run = ['x', '{scr}']", "unknown placeholder `scr`; did you mean `src`?"),
        ("run = ['x']\nrun_timeout = -1", "`run_timeout` must be a positive number"),
        ("run = ['x']\ncompile_timeout = nan", "`compile_timeout` must be a positive number"),
        ("run = ['x']\nrejected = [0]", "`rejected` cannot hold 0"),
        ("run = ['x']\nbanner = ['(']", "`banner`: regex parse error"),
        ("run = ['x']\n[targets.u]", "unknown key `targets`; did you mean `target`?"),
    ] {
        let found = parse(&format!("[target.t]\n{lines}")).unwrap_err().to_string();
        assert!(found.starts_with("bigstep.toml: ") && found.contains(problem), "{found}");
    }
    assert!(parse("version = 2").unwrap_err().to_string().contains("only version 1"));
    assert!(parse(EXAMPLE).unwrap().target("mien").unwrap_err().to_string().contains("did you mean `mine`?"));
    assert!(Config::load("no-such.toml").unwrap_err().to_string().starts_with("cannot read no-such.toml"));
}

#[test]
fn a_command_line_is_split_like_a_shells() {
    let target = Target::exec(r#"cc "a b" it\'s {src}"#).unwrap();
    assert_eq!(target.run.as_deref().unwrap(), ["cc", "a b", "it's", "{src}"]);
    assert_eq!(Target::exec(&target.describe()).unwrap(), target);
    for (line, problem) in
        [("", "empty"), ("cc 'a", "not closed"), ("cc", "`{src}`"), ("cc {src} && ./a.out", "needs a shell")]
    {
        assert!(Target::exec(line).unwrap_err().to_string().contains(problem), "{line}");
    }
}
