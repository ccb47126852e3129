//! A dense vector that knows where it may be non-zero.

/// Smaller entries are taken for rounding errors.
pub const ZERO: f64 = 1e-12;

/// A bit for each entry that was written, so that a walk in order skips 64 zeros at a time.
#[derive(Default)]
pub struct Vector {
    values: Vec<f64>,
    written: Vec<u64>,
}

impl Vector {
    /// The vector must be zero.
    pub fn resize(&mut self, length: usize) {
        self.values.resize(length, 0.0);
        self.written.resize(length.div_ceil(64), 0);
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    #[inline]
    pub fn add(&mut self, index: usize, amount: f64) {
        self.values[index] += amount;
        self.written[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: f64) {
        self.values[index] = 0.0;
        self.add(index, value);
    }

    /// The first written entry from `index` on.
    #[inline]
    pub fn next_from(&self, index: usize) -> Option<usize> {
        let (mut word, mut bits) =
            (index / 64, self.written.get(index / 64)? & (!0 << (index % 64)));
        while bits == 0 {
            word += 1;
            bits = *self.written.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// The last written entry before `index`.
    #[inline]
    pub fn last_before(&self, index: usize) -> Option<usize> {
        let index = index.checked_sub(1)?;
        let (mut word, mut bits) =
            (index / 64, self.written[index / 64] & (!0 >> (63 - index % 64)));
        while bits == 0 {
            word = word.checked_sub(1)?;
            bits = self.written[word];
        }
        Some(64 * word + bits.ilog2() as usize)
    }

    /// Visits the non-zero entries in order, and leaves the vector zero.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for (word, bits) in self.written.iter_mut().enumerate() {
            while *bits != 0 {
                let index = 64 * word + bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                let value = std::mem::take(&mut self.values[index]);
                if value.abs() > ZERO {
                    visit(index, value);
                }
            }
        }
    }
}
