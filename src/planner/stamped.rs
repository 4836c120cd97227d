//! A map from small indices that is emptied in constant time.

pub(crate) struct Stamped<T> {
    stamp: u32,
    entries: Vec<(u32, T)>,
}

impl<T: Copy + Default> Stamped<T> {
    pub(crate) fn new(size: usize) -> Self {
        Self {
            stamp: 1,
            entries: vec![(0, T::default()); size],
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.stamp == u32::MAX {
            *self = Self::new(self.entries.len());
        }
        self.stamp += 1;
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<T> {
        let (stamp, value) = self.entries[index];
        (stamp == self.stamp).then_some(value)
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: T) {
        self.entries[index] = (self.stamp, value);
    }

    /// Stores `value`, combined with the one that is there.
    #[inline]
    pub(crate) fn merge(&mut self, index: usize, value: T, combine: impl FnOnce(T, T) -> T) {
        let merged = self.get(index).map_or(value, |old| combine(old, value));
        self.set(index, merged);
    }
}
