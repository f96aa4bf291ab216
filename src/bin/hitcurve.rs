fn main() -> std::process::ExitCode {
    hitcurve::programs::command_line()
}

/// A replay reaches all over a few large arrays. With small pages each reach also misses the table of addresses.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
mod huge_pages {
    use std::alloc::{GlobalAlloc, Layout, System};

    const PAGE: usize = 4096;
    const HUGE_PAGE: usize = 2 << 20;

    /// The system's allocator, asking for huge pages where one fits.
    struct Advised;

    #[global_allocator]
    static ALLOCATOR: Advised = Advised;

    fn advised(start: *mut u8, bytes: usize) -> *mut u8 {
        if bytes >= HUGE_PAGE && !start.is_null() {
            let offset = start.addr() % PAGE;
            // SAFETY: this advice changes no contents, and a refusal changes nothing.
            unsafe { libc::madvise(start.wrapping_sub(offset).cast(), offset + bytes, libc::MADV_HUGEPAGE) };
        }
        start
    }

    /// A block of just one huge page gets it only by beginning on its boundary.
    fn aligned(layout: Layout) -> Layout {
        layout.align_to(HUGE_PAGE).ok().filter(|_| layout.size() == HUGE_PAGE).unwrap_or(layout)
    }

    // SAFETY: every block is the system's, which always hears of it by the same aligned layout.
    unsafe impl GlobalAlloc for Advised {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            advised(unsafe { System.alloc(aligned(layout)) }, layout.size())
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            advised(unsafe { System.alloc_zeroed(aligned(layout)) }, layout.size())
        }

        unsafe fn realloc(&self, start: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
            if layout.size() != HUGE_PAGE && bytes != HUGE_PAGE {
                return advised(unsafe { System.realloc(start, layout, bytes) }, bytes);
            }
            // The system's own would keep the former alignment.
            unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(bytes, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(start, bytes.min(layout.size()));
                    self.dealloc(start, layout);
                }
                moved
            }
        }

        unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
            unsafe { System.dealloc(start, aligned(layout)) }
        }
    }
}
