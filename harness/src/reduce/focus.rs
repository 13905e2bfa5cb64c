//! Follows the first wrong line of output through edits, without calling the compiler.

/// One line of a program's expected output, which the compiler gets wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Focus {
    line: usize,
}

fn lines(output: &[u8]) -> Vec<&[u8]> {
    output.split_inclusive(|byte| *byte == b'\n').collect()
}

impl Focus {
    /// `None` if all of the expected output is there.
    pub(super) fn find(expected: &[u8], actual: &[u8]) -> Option<Focus> {
        let right = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
        (right < expected.len())
            .then(|| Focus { line: expected[..right].iter().filter(|byte| **byte == b'\n').count() })
    }

    /// How many bytes of `output` have been written when the line is complete.
    pub(super) fn end(self, output: &[u8]) -> usize {
        lines(output).iter().take(self.line + 1).map(|line| line.len()).sum()
    }

    /// Where the line is after an edit has changed the output, if it is still there.
    pub(super) fn follow(self, before: &[u8], after: &[u8]) -> Option<Focus> {
        let (before, after) = (lines(before), lines(after));
        let same = |(a, b): &(&&[u8], &&[u8])| a == b;
        let prefix = before.iter().zip(&after).take_while(same).count();
        if self.line < prefix {
            return Some(self);
        }
        let suffix = before[prefix..].iter().rev().zip(after[prefix..].iter().rev()).take_while(same).count();
        if self.line >= before.len() - suffix {
            return Some(Focus { line: self.line + after.len() - before.len() });
        }
        let changed = &after[prefix..after.len() - suffix];
        changed.iter().rposition(|line| *line == before[self.line]).map(|at| Focus { line: prefix + at })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_is_followed_and_an_equal_line_elsewhere_is_not_taken_for_it() {
        let output = b"7\n1\n7\n2\n";
        let focus = Focus::find(output, b"7\n1\n8\n2\n").unwrap();
        assert_eq!(focus.end(output), 6);
        assert_eq!(focus.follow(output, b"1\n7\n2\n"), Some(Focus { line: 1 }));
        assert_eq!(focus.follow(output, b"7\n1\n7\n"), Some(focus));
        assert_eq!(focus.follow(output, b"7\n1\n2\n"), None);
    }
}
