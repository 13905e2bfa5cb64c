//! The commands in the README and the tutorial work, and the manual's links lead somewhere.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{BIGSTEP, Folder};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, kind: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(kind)?.strip_prefix('\n'))
}

/// What the reader brings: a program, and a correct compiler in both shapes.
fn readers_folder() -> Folder {
    let folder = Folder::new();
    let run = format!("exec '{BIGSTEP}' run");
    let compile = format!(
        "'{BIGSTEP}' check \"$1\" || exit 1\nprintf '#!/bin/sh\\n%s\\n' \"{run} '$1'\" >\"$3\"\nchmod +x \"$3\""
    );
    for (name, script) in [("compile-and-run", format!("{run} \"$1\"")), ("mycc", compile)] {
        folder.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    folder.write("program.lang24", "main(): int = return 0;\n");
    folder
}

/// Runs a page's commands in order, and counts them. Searches are cut short, and `make` only shows its plan.
fn follow(name: &str) -> usize {
    let (page, folder) = (page(name), readers_folder());
    blocks(&page, "toml").for_each(|text| _ = folder.write("bigstep.toml", text));
    let lines: Vec<&str> = blocks(&page, "sh").flat_map(str::lines).collect();
    for line in &lines {
        let mut words = shlex::split(line).unwrap();
        if let Some(at) = words.iter().position(|word| word == "--time") {
            words.drain(at..at + 2);
        }
        if words.iter().any(|word| word == "fuzz" || word == "--discover") {
            words.extend(["--count", "20"].map(String::from));
        }
        let output = match &words[0][..] {
            "make" => Command::new("make").arg("-n").args(&words[1..]).current_dir(ROOT).output(),
            "bigstep" => Command::new(BIGSTEP).args(&words[1..]).current_dir(folder.0.path()).output(),
            other => panic!("{name} runs {other}"),
        };
        let output = output.unwrap();
        let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(i32::from(line.contains("refute"))), "{line}\n{said}");
    }
    lines.len()
}

#[test]
fn the_readmes_commands_work() {
    assert!(follow("README.md") >= 6);
}

#[test]
fn the_tutorials_commands_work() {
    assert!(follow("docs/testing-a-compiler.md") >= 5);
}

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] }).collect()
}

fn anchor(heading: &str) -> String {
    let kept =
        heading.trim_start_matches(['#', ' ']).chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken: Vec<String> = Vec::new();
    for path in pages(&Path::new(ROOT).join("docs")).into_iter().chain([Path::new(ROOT).join("README.md")]) {
        let text = fs::read_to_string(&path).unwrap();
        let prose: String =
            text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.parent().unwrap().join(file) };
            let has_place =
                |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == place);
            if !target.exists() || !place.is_empty() && !fs::read_to_string(target).is_ok_and(has_place) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
