//! Random programs that move pointers about, with checked memory as the judge of the lifetime rules.

use bigstep_kernel::{Choices, Consulting, Limits, Machine, Outcome, Source, interpret};
use bigstep_llang::{INFO, Llang};

const PROGRAMS: u64 = 400;
const POINTER: &str = "ap *READ-WRITE* node";

#[derive(Default)]
struct Writer {
    state: u64,
    text: String,
    indent: usize,
    names: usize,
    pointers: Vec<String>,
    /// How many of the pointers belong to an enclosing function, so that `next` cannot name them.
    foreign: usize,
    functions: Vec<String>,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn line(&mut self, line: String) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.indent));
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    /// One of the pointers from `first` on. The newest is the likeliest.
    fn among(&mut self, first: usize) -> String {
        let count = self.pointers.len() - first;
        let at = self.below(count + 1).min(count - 1);
        self.pointers[first + at].clone()
    }

    fn pointer(&mut self) -> String {
        let (a, b, function) = (self.among(0), self.among(0), self.below(self.functions.len().max(1)));
        match self.below(8) {
            0 => format!("{a}.@link"),
            1 => format!("@{a} if {a}.n > 3 else @{b}"),
            2..=4 if !self.functions.is_empty() => format!("{} ( @{a} )", self.functions[function]),
            _ => format!("@{a}"),
        }
    }

    /// A node links to itself at first, so that no pointer is null.
    fn allocation(&mut self, lifetime: &str) {
        let name = self.name();
        self.line(format!("ap {lifetime} *READ-WRITE* node @{name}"));
        self.line(format!("{name}.@link = @{name}"));
        self.pointers.push(name);
    }

    fn block(&mut self, head: String, last: impl FnOnce(&mut Self) -> String) {
        self.line(head);
        let outer = self.pointers.len();
        self.indent += 1;
        self.allocation("");
        (0..self.below(3)).for_each(|_| self.statement());
        let last = last(self);
        self.line(last);
        self.indent -= 1;
        self.pointers.truncate(outer);
    }

    fn statement(&mut self) {
        let (name, target, own) = (self.name(), self.among(0), self.among(self.foreign));
        let (value, source) = (self.pointer(), self.among(0));
        match self.below(if self.indent < 3 { 10 } else { 7 }) {
            0 => self.allocation("*GLOBAL*"),
            1 | 2 => {
                self.line(format!("{POINTER} @{name} = {value}"));
                self.pointers.push(name);
            }
            3 => self.line(format!("{target}.@link = {value}")),
            4 => self.line(format!("{target} = {source}")),
            5 => {
                self.line(format!("node {name}:"));
                self.line(format!("  {name}.@link = {value}"));
                self.line(format!("{target} = {name}"));
            }
            6 => self.line(format!("{target}.link.link.n += 1")),
            7 => self.block("do 6 times:".into(), |this| {
                format!("if {target}.n < 1: next @{own}, {target}.n = {}, 1", this.pointer())
            }),
            8 => self.block("do:".into(), |this| format!("next @{own} = {}", this.pointer())),
            _ => self.block(format!("next @{own} @= allocate = do 6 times:"), |_| {
                format!("next {own}.@link = @{own}")
            }),
        }
    }

    fn function(&mut self) {
        let (name, argument) = (self.name(), self.name());
        let kind = if self.below(4) == 0 { "function" } else { "out-of-line function" };
        self.pointers.push(argument.clone());
        self.foreign = self.pointers.len();
        let head = format!("{kind} {POINTER} @r = {name} ( {POINTER} @{argument} ):");
        self.block(head, |this| {
            if this.below(2) == 0 { format!("@r = @{argument}") } else { format!("@r = {}", this.pointer()) }
        });
        self.pointers.pop();
        self.foreign = 0;
        self.functions.push(name);
    }
}

fn program(seed: u64) -> String {
    let mut writer = Writer { state: seed.wrapping_mul(0x9E37_79B9_7F4A_7C15), ..Writer::default() };
    writer.line(format!("type node:\n  int n\n  {POINTER} @link"));
    writer.allocation("");
    (0..writer.below(3)).for_each(|_| writer.function());
    (0..2).for_each(|_| writer.statement());
    for name in writer.pointers.clone() {
        writer.line(format!("{name}.link.link.link.link.link.n += 1"));
    }
    writer.text
}

/// `exited`, or the rule that stopped the program.
fn end(text: &str, profile: &str) -> &'static str {
    let readings = Consulting::new(Choices::profile(INFO, profile).unwrap());
    let outcome: Outcome = interpret::<Llang>(
        &Source::new("random", text),
        Machine::new(readings, (&[][..]).into(), Limits::CAMPAIGN),
    )
    .outcome;
    outcome.diagnostic().map_or(outcome.name(), |why| why.rule.id)
}

#[test]
fn what_dangles_by_the_letter_is_rejected_by_the_repairs() {
    let (mut dangling, mut sound) = (0, 0);
    for text in (0..PROGRAMS).map(program) {
        match end(&text, "default") {
            "dangling" => {
                assert_eq!(end(&text, "sound"), "lifetime-escape", "{text}");
                dangling += 1;
            }
            "exited" => sound += u64::from(end(&text, "sound") == "exited"),
            other => assert!(["lifetime-target", "target-type", "match"].contains(&other), "{other}: {text}"),
        }
    }
    println!("{dangling} dangle, and {sound} pass the repairs");
    assert!(dangling >= PROGRAMS / 50 && sound >= PROGRAMS / 10);
}
