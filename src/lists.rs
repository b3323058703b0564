//! Many short lists in one block of memory.

use std::ops::Index;

/// Lists that are numbered from 0 as they are added, and then never change.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    /// List `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Adds a list, and returns its number.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(list);
        self.starts.push(u32::try_from(self.items.len()).expect("fewer than 2^32 items"));
        self.count() - 1
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> Option<&[T]> {
        let bounds = self.starts.get(list..list + 2)?;
        Some(&self.items[bounds[0] as usize..bounds[1] as usize])
    }
}

impl<T: Copy> Lists<T> {
    /// `count` lists, from items with the numbers of their lists. Each list keeps their order.
    pub fn grouped(count: usize, items: &[(usize, T)]) -> Self {
        let mut starts = vec![0; count + 2];
        items.iter().for_each(|&(list, _)| starts[list + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        // While the items are placed, `starts[list + 1]` moves from the start of the list to its end.
        let mut grouped: Vec<T> = items.iter().map(|&(_, item)| item).collect();
        for &(list, item) in items {
            grouped[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        }
        starts.pop();
        Self { starts, items: grouped }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        self.get(list).expect("the list exists")
    }
}

impl<T, List: IntoIterator<Item = T>> FromIterator<List> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = List>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.push(list);
        }
        all
    }
}
