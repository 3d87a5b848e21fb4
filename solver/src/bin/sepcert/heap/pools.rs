//! An allocator that keeps small blocks in one free list per size, and leaves the rest to the system.
//!
//! Invariant: a block of class `c` has `c * GRAIN` bytes, is aligned to `GRAIN`, and lies in a chunk
//! that is never freed. While it is free, its first word points to the next free one. Each thread
//! has its own lists, and any of them may take a block.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};

const GRAIN: usize = 16;
const LARGEST_BLOCK: usize = 512;
const LARGEST_CHUNK: usize = 64 << 10;

pub struct Pools;

struct Lists {
    /// By class: the first free block, or null.
    free: [Cell<*mut u8>; LARGEST_BLOCK / GRAIN + 1],
    /// The part of the last chunk that was never handed out, and its length.
    rest: Cell<(*mut u8, usize)>,
    /// The length of that chunk. Lengths double, so a thread that allocates little strands little.
    chunk: Cell<usize>,
}

thread_local! {
    static LISTS: Lists = const {
        let free = [const { Cell::new(null_mut()) }; LARGEST_BLOCK / GRAIN + 1];
        Lists { free, rest: Cell::new((null_mut(), 0)), chunk: Cell::new(0) }
    };
}

/// The class of the blocks for a request, unless it is left to the system.
#[inline]
fn class(size: usize, align: usize) -> Option<usize> {
    (size <= LARGEST_BLOCK && align <= GRAIN).then(|| size.div_ceil(GRAIN))
}

impl Lists {
    /// A block that was never used, or null if memory has run out.
    #[inline]
    fn fresh(&self, size: usize) -> *mut u8 {
        let (mut block, mut length) = self.rest.get();
        if length < size {
            length = (2 * self.chunk.get()).clamp(size, LARGEST_CHUNK);
            // SAFETY: the length is neither 0 nor huge, and `GRAIN` is a power of two.
            block = unsafe { System.alloc(Layout::from_size_align_unchecked(length, GRAIN)) };
            if block.is_null() {
                return block;
            }
            self.chunk.set(length);
        }
        self.rest.set((block.wrapping_add(size), length - size));
        block
    }
}

// SAFETY: a block is handed out from a chunk once, and again only after it was given back. Callers
// give a block back with the layout that they asked for, so it returns to its class, or to the system.
unsafe impl GlobalAlloc for Pools {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system needs.
        let Some(class) = class(layout.size(), layout.align()) else { return unsafe { System.alloc(layout) } };
        LISTS.with(|lists| {
            let block = lists.free[class].get();
            if block.is_null() {
                return lists.fresh(class * GRAIN);
            }
            // SAFETY: a free block starts with a pointer.
            lists.free[class].set(unsafe { block.cast::<*mut u8>().read() });
            block
        })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match class(layout.size(), layout.align()) {
            // SAFETY: the block is ours again, and it is aligned and long enough for a pointer.
            Some(class) => {
                LISTS.with(|lists| unsafe { block.cast::<*mut u8>().write(lists.free[class].replace(block)) })
            }
            // SAFETY: the block came from the system, with this layout.
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (class(layout.size(), layout.align()), class(size, layout.align())) {
            // SAFETY: the block came from the system, with this layout.
            (None, None) => unsafe { System.realloc(block, layout, size) },
            (old, new) if old == new => block,
            // SAFETY: the caller promises that the new layout is valid. The two blocks are distinct,
            // and each has the bytes that are copied.
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        /// The test runs under [`super::Pools`], as all of this binary does.
        #[test]
        fn blocks_keep_their_bytes_as_they_are_resized_and_change_threads(sizes in vec((0..16_u8, 0..700_usize), 0..200)) {
            let mut blocks: Vec<Vec<u8>> = vec![Vec::new(); 16];
            let mut resize = |sizes: &[(u8, usize)]| {
                for &(mark, size) in sizes {
                    let block = &mut blocks[usize::from(mark)];
                    block.resize(size, mark);
                    block.shrink_to_fit();
                    assert!(blocks.iter().zip(0..).all(|(block, mark)| block.iter().all(|byte| *byte == mark)));
                }
            };
            for part in sizes.chunks(100) {
                resize(part);
                std::thread::scope(|scope| scope.spawn(|| resize(&part[..part.len() / 2])).join()).unwrap();
            }
        }
    }

    #[test]
    fn wide_alignments_are_kept() {
        #[repr(align(64))]
        struct Line(#[expect(dead_code)] u8);
        let lines = Vec::from_iter((0..9).map(|byte| (Box::new(byte), Box::new(Line(byte)))));
        assert!(lines.iter().all(|(_, line)| std::ptr::from_ref::<Line>(line).addr().is_multiple_of(64)));
    }
}
