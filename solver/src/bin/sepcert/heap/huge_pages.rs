//! Asks Linux to back the start of `malloc`'s heap, which CaDiCaL uses too, with huge pages.
//!
//! One huge page costs as much as 50 faults on small ones, and saves 512.

use std::hint::black_box;

const HUGE_PAGE: usize = 2 << 20;
/// What is used first, in small pages. The smallest problems need no more.
const SMALL_PART: usize = 256 << 10;
/// Room for what `malloc` writes behind a block, which must not touch the first huge page.
const HEADERS: usize = 64;
/// How much address space the heap takes at first. Only what is touched becomes memory.
const RESERVE: i32 = 64 << 20;
/// From this size on, a block is a mapping of its own, which grows without being copied.
const OWN_MAPPING: i32 = 4 << 20;

/// Call this before anything else allocates. Where it fails, nothing but speed is lost.
pub fn prefer_huge_pages() {
    // SAFETY: `mallopt` and this advice change no contents, and `sbrk(0)` only asks where the heap ends.
    // The two blocks are never accessed, and `realloc` and `free` take null too.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, RESERVE);
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * RESERVE);
        // The first block makes the heap grow. The second then fills it up to where a huge page can begin.
        let [small_part, filler] = [SMALL_PART, 1 << 12].map(|size| black_box(libc::malloc(size)));
        let (start, end) = ((filler.addr() + 2 * HEADERS).next_multiple_of(HUGE_PAGE), libc::sbrk(0).addr());
        if !filler.is_null()
            && start < end
            && libc::madvise(filler.with_addr(start), end - start, libc::MADV_HUGEPAGE) == 0
        {
            black_box(libc::realloc(filler, start - filler.addr() - HEADERS));
        }
        libc::free(small_part);
        libc::mallopt(libc::M_TOP_PAD, HUGE_PAGE as i32);
    }
}
