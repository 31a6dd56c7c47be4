//! A list of vertices for each vertex, all in one allocation.

use std::ops::{Index, IndexMut};

/// Adjacency lists in compressed sparse row form: `lists[v]` is the list of vertex `v`.
pub struct Lists {
    /// Where each list starts in `items`, followed by where the last one ends.
    starts: Vec<usize>,
    items: Vec<usize>,
}

impl Lists {
    /// Builds `count` lists from `(list, item)` pairs. The items keep their order.
    pub fn new(count: usize, pairs: &[(usize, usize)]) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.iter().for_each(|&(list, _)| starts[list] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let mut items = vec![0; pairs.len()];
        for &(list, item) in pairs.iter().rev() {
            starts[list] -= 1;
            items[starts[list]] = item;
        }
        Self { starts, items }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }
}

impl Index<usize> for Lists {
    type Output = [usize];

    fn index(&self, list: usize) -> &[usize] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

impl IndexMut<usize> for Lists {
    fn index_mut(&mut self, list: usize) -> &mut [usize] {
        &mut self.items[self.starts[list]..self.starts[list + 1]]
    }
}
