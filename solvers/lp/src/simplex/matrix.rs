//! A sparse matrix, stored line by line. A line is a row or a column, as its user has it.

/// An index and the value there.
pub type Entry = (u32, f64);

pub struct Matrix {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Matrix {
    pub fn lines(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries of all lines together.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn line(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }

    pub fn push(&mut self, line: impl IntoIterator<Item = Entry>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len());
    }

    pub fn truncate(&mut self, lines: usize) {
        self.starts.truncate(lines + 1);
        self.entries.truncate(self.starts[lines]);
    }

    /// Replaces each index by its entry in `new`.
    pub fn renumber(&mut self, new: &[u32]) {
        self.entries.iter_mut().for_each(|(index, _)| *index = new[*index as usize]);
    }

    /// All indices must be below `width`.
    pub fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0; width + 2];
        self.entries.iter().for_each(|&(index, _)| starts[index as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(0, 0.0); self.size()];
        for line in 0..self.lines() {
            for &(index, value) in self.line(line) {
                let next = &mut starts[index as usize + 1];
                entries[*next] = (line as u32, value);
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}
