//! The VMTF order of decisions: a move-to-front queue, the most recently conflicting variable first.

#[derive(Clone, Copy, Default)]
struct Link {
    older: u32,
    newer: u32,
    stamp: u64,
}

/// A ring through variable 0, which stands for both ends.
#[derive(Default)]
pub struct Order {
    links: Vec<Link>,
    /// No newer variable is free.
    cursor: u32,
}

impl Order {
    pub fn new(variables: u32) -> Self {
        let link = |var: u32| Link {
            older: var.checked_sub(1).unwrap_or(variables),
            newer: if var == variables { 0 } else { var + 1 },
            stamp: var.into(),
        };
        Self { links: (0..=variables).map(link).collect(), cursor: variables }
    }

    /// Moves the variables to the front, keeping their order.
    pub fn bump(&mut self, vars: &mut Vec<u32>) {
        vars.retain(|&var| (var as usize) < self.links.len());
        vars.sort_unstable_by_key(|&var| self.links[var as usize].stamp);
        for &var in vars.iter() {
            let Link { older, newer, .. } = self.links[var as usize];
            self.links[older as usize].newer = newer;
            self.links[newer as usize].older = older;
            let front = self.links[0].older;
            let stamp = self.links[front as usize].stamp + 1;
            self.links[var as usize] = Link { older: front, newer: 0, stamp };
            self.links[front as usize].newer = var;
            self.links[0].older = var;
            self.cursor = var;
        }
    }

    /// Notes that `var` has lost its value.
    pub fn release(&mut self, var: u32) {
        let cursor = self.links[self.cursor as usize];
        if self.links.get(var as usize).is_some_and(|link| link.stamp > cursor.stamp) {
            self.cursor = var;
        }
    }

    /// The newest variable that has no value.
    pub fn first(&mut self, is_free: impl Fn(u32) -> bool) -> Option<u32> {
        while self.cursor != 0 && !is_free(self.cursor) {
            self.cursor = self.links[self.cursor as usize].older;
        }
        (self.cursor != 0).then_some(self.cursor)
    }
}
