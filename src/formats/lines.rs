//! The line numbers of places in a text.

/// It counts on from the last offset, and so is quick where each is near that.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        let between = &self.text[self.offset.min(offset)..self.offset.max(offset)];
        let lines = between.iter().filter(|&&byte| byte == b'\n').count();
        self.line = if offset < self.offset { self.line - lines } else { self.line + lines };
        self.offset = offset;
        self.line
    }
}
