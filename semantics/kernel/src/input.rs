//! A running program's standard input.

/// A stream of bytes with one byte of look-ahead. Bytes are pulled only when the program asks for them, so
/// a program that reads nothing never waits.
pub struct Input<'a> {
    bytes: Box<dyn Iterator<Item = u8> + 'a>,
    ahead: Option<Option<u8>>,
}

impl<'a> Input<'a> {
    pub fn new(bytes: impl Iterator<Item = u8> + 'a) -> Input<'a> {
        Input { bytes: Box::new(bytes.fuse()), ahead: None }
    }

    pub fn peek(&mut self) -> Option<u8> {
        *self.ahead.get_or_insert_with(|| self.bytes.next())
    }

    pub fn take(&mut self) -> Option<u8> {
        self.ahead.take().unwrap_or_else(|| self.bytes.next())
    }

    pub fn take_if(&mut self, wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        if self.peek().is_some_and(wanted) { self.take() } else { None }
    }

    /// Skips what C's `isspace` accepts.
    pub fn skip_space(&mut self) {
        while self.take_if(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).is_some() {}
    }
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(bytes: &'a [u8]) -> Input<'a> {
        Input::new(bytes.iter().copied())
    }
}
