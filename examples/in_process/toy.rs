//! The compiler under test: Tiny's integers, variables, `if` and `while`, to the code of a stack machine.

use std::iter::Peekable;

/// Whether the compiler has its planted bug.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Version {
    /// Turns a division by a power of two into a shift, which rounds a negative quotient the wrong way.
    Optimising,
    Plain,
}

#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    Push(i32),
    Load(usize),
    Store(usize),
    Apply(fn(i32, i32) -> i32),
    Jump(usize),
    JumpUnless(usize),
    Write,
}
use Instruction::*;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Int,
    Bool,
}

type Operator = (&'static str, fn(i32, i32) -> i32);

/// By priority, loosest first.
const OPERATORS: [&[Operator]; 3] = [
    &[
        ("==", |a, b| (a == b).into()),
        ("!=", |a, b| (a != b).into()),
        ("<", |a, b| (a < b).into()),
        ("<=", |a, b| (a <= b).into()),
        (">", |a, b| (a > b).into()),
        (">=", |a, b| (a >= b).into()),
    ],
    &[("+", i32::wrapping_add), ("-", i32::wrapping_sub)],
    &[("*", i32::wrapping_mul), ("/", i32::wrapping_div), ("%", i32::wrapping_rem)],
];
const KEYWORDS: &str = "and do else end float for if int not or read then to var while write";

struct Compiler<'a> {
    version: Version,
    tokens: Peekable<std::vec::IntoIter<&'a str>>,
    /// The variables in scope. Each one's place is its slot.
    variables: Vec<&'a str>,
    code: Vec<Instruction>,
}

pub(crate) fn compile(source: &str, version: Version) -> Result<Vec<Instruction>, String> {
    let tokens = tokens(source).into_iter().peekable();
    let mut compiler = Compiler { version, tokens, variables: Vec::new(), code: Vec::new() };
    compiler.block()?;
    compiler.tokens.next().map_or(Ok(compiler.code), |token| Err(format!("unexpected `{token}`")))
}

fn tokens(source: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while let Some(first) = rest.chars().next() {
        let until = |ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let length = match first {
            '0'..='9' => until(|c| !c.is_ascii_digit()),
            'a'..='z' | 'A'..='Z' | '_' => until(|c| !c.is_ascii_alphanumeric() && c != '_'),
            ':' | '=' | '!' | '<' | '>' if rest[1..].starts_with('=') => 2,
            _ => first.len_utf8(),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

impl Compiler<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.tokens.next_if_eq(&token).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(format!("expected `{token}`")) }
    }

    fn slot(&self, name: &str) -> Result<usize, String> {
        self.variables.iter().rposition(|known| *known == name).ok_or(format!("unknown name `{name}`"))
    }

    fn block(&mut self) -> Result<(), String> {
        let outer = self.variables.len();
        while let Some(first) = self.tokens.next_if(|token| !["end", "else"].contains(token)) {
            match first {
                "var" => self.declaration(outer)?,
                "if" | "while" => self.conditional(first == "while")?,
                _ => {
                    let last = if first == "write" { Write } else { Store(self.slot(first)?) };
                    if first != "write" {
                        self.expect(":=")?;
                    }
                    self.typed(0, Type::Int)?;
                    self.code.push(last);
                }
            }
            self.expect(";")?;
        }
        self.variables.truncate(outer);
        Ok(())
    }

    fn declaration(&mut self, outer: usize) -> Result<(), String> {
        let is_name = |word: &&str| {
            word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && KEYWORDS.split(' ').all(|keyword| keyword != *word)
        };
        let name = self.tokens.next_if(is_name).ok_or("expected a name")?;
        if self.variables[outer..].contains(&name) {
            return Err(format!("`{name}` is declared twice"));
        }
        self.variables.push(name);
        self.expect(":").and_then(|()| self.expect("int"))
    }

    fn conditional(&mut self, repeats: bool) -> Result<(), String> {
        let start = self.code.len();
        self.typed(0, Type::Bool)?;
        self.expect(if repeats { "do" } else { "then" })?;
        let test = self.code.len();
        self.code.push(JumpUnless(0));
        self.block()?;
        let leave = self.code.len();
        self.code.push(Jump(start));
        self.code[test] = JumpUnless(self.code.len());
        if !repeats {
            if self.eat("else") {
                self.block()?;
            }
            self.code[leave] = Jump(self.code.len());
        }
        self.expect("end")
    }

    fn typed(&mut self, priority: usize, wanted: Type) -> Result<(), String> {
        if self.expression(priority)? == wanted { Ok(()) } else { Err("wrong type".to_owned()) }
    }

    fn expression(&mut self, priority: usize) -> Result<Type, String> {
        let Some(operators) = OPERATORS.get(priority) else { return self.operand() };
        let mut left = self.expression(priority + 1)?;
        while let Some(&(symbol, operation)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            if left != Type::Int {
                return Err("wrong type".to_owned());
            }
            self.typed(priority + 1, Type::Int)?;
            match (self.version, symbol, self.code.last_mut()) {
                (Version::Optimising, "/", Some(Push(divisor))) if divisor.count_ones() == 1 => {
                    *divisor = divisor.trailing_zeros() as i32;
                    self.code.push(Apply(|dividend, bits| dividend >> bits));
                }
                _ => self.code.push(Apply(operation)),
            }
            left = if priority == 0 { Type::Bool } else { Type::Int };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Type, String> {
        match self.tokens.next().ok_or("unexpected end")? {
            "(" => return self.expression(0).and_then(|inner| self.expect(")").map(|()| inner)),
            "-" => {
                self.typed(OPERATORS.len(), Type::Int)?;
                self.code.extend([Push(-1), Apply(i32::wrapping_mul)]);
            }
            token => self.code.push(token.parse().map(Push).or_else(|_| self.slot(token).map(Load))?),
        }
        Ok(Type::Int)
    }
}

/// The code's output, or `None` if it runs for too long: nothing else could stop it.
pub(crate) fn execute(code: &[Instruction]) -> Option<String> {
    let (mut stack, mut output): (Vec<i32>, String) = Default::default();
    let mut slots: std::collections::HashMap<usize, i32> = Default::default();
    let mut next = 0;
    for _ in 0..1_000_000 {
        let Some(&instruction) = code.get(next) else { return Some(output) };
        let mut pop = || stack.pop().expect("an operand was pushed");
        next += 1;
        match instruction {
            Push(value) => stack.push(value),
            Load(slot) => stack.push(slots.get(&slot).copied().unwrap_or(0)),
            Store(slot) => drop(slots.insert(slot, pop())),
            Apply(operation) => {
                let (right, left) = (pop(), pop());
                stack.push(operation(left, right));
            }
            Jump(target) => next = target,
            JumpUnless(target) => next = if pop() == 0 { target } else { next },
            Write => output += &format!("{}\n", pop()),
        }
    }
    None
}
