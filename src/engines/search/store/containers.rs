//! Containers that grow in small steps, so that no insertion stalls the page or doubles the memory.

use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::task::Id;

const CHUNK: usize = 1 << 15;
const BYTE_CHUNK: usize = 1 << 20;
const SHARDS: usize = 128;

/// A vector in chunks.
pub struct Pile<T> {
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T> Default for Pile<T> {
    fn default() -> Self {
        Self { chunks: Vec::new(), len: 0 }
    }
}

impl<T> Pile<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push<I: Id>(&mut self, item: T) -> I {
        if self.len.is_multiple_of(CHUNK) {
            self.chunks.push(Vec::with_capacity(self.len.min(CHUNK)));
        }
        self.chunks[self.len / CHUNK].push(item);
        self.len += 1;
        I::new(self.len - 1)
    }
}

impl<T, I: Id> Index<I> for Pile<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.chunks[id.index() / CHUNK][id.index() % CHUNK]
    }
}

impl<T, I: Id> IndexMut<I> for Pile<T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.chunks[id.index() / CHUNK][id.index() % CHUNK]
    }
}

/// Where a string of bytes starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address {
    chunk: u16,
    start: u32,
}

/// Strings of bytes, end to end.
#[derive(Default)]
pub struct Arena {
    chunks: Vec<Vec<u8>>,
    size: usize,
}

impl Arena {
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> Address {
        if self.chunks.last().is_none_or(|chunk| chunk.len() + bytes.len() > BYTE_CHUNK) {
            self.chunks.push(Vec::with_capacity(self.size.min(BYTE_CHUNK)));
        }
        let last = self.chunks.len() - 1;
        let address = Address { chunk: last as u16, start: self.chunks[last].len() as u32 };
        self.chunks[last].extend_from_slice(bytes);
        self.size += bytes.len();
        address
    }

    /// The bytes from an address to the end of its chunk.
    #[inline]
    pub fn from(&self, address: Address) -> &[u8] {
        &self.chunks[usize::from(address.chunk)][address.start as usize..]
    }
}

/// A hash set of ids whose keys are kept elsewhere, in shards that grow one at a time.
pub struct Table<I> {
    /// Each id comes with half of its hash, so that growing need not read the keys.
    shards: Vec<HashTable<(u32, I)>>,
}

impl<I> Default for Table<I> {
    fn default() -> Self {
        Self { shards: (0..SHARDS).map(|_| HashTable::new()).collect() }
    }
}

impl<I: Copy> Table<I> {
    /// The place of the id whose key is these bytes. `matches` says whether an id has that key.
    #[inline]
    pub fn entry(&mut self, key: &[u8], mut matches: impl FnMut(I) -> bool) -> Place<'_, I> {
        let hash = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, key);
        let hash = (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let (half, shard) = ((hash >> 32) as u32, &mut self.shards[(hash >> 25) as usize % SHARDS]);
        Place(
            half,
            shard.entry(spread(half), |kept| kept.0 == half && matches(kept.1), |kept| spread(kept.0)),
        )
    }
}

/// A key's slot in a [`Table`], with the half of its hash that is kept.
pub struct Place<'a, I>(u32, Entry<'a, (u32, I)>);

impl<I: Copy> Place<'_, I> {
    #[inline]
    pub fn get(&self) -> Option<I> {
        match &self.1 {
            Entry::Occupied(entry) => Some(entry.get().1),
            Entry::Vacant(_) => None,
        }
    }

    #[inline]
    pub fn set(self, id: I) {
        self.1.insert((self.0, id));
    }
}
