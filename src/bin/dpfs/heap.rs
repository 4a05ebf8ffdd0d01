//! Each segment allocates and frees the same large vectors. By default glibc hands every one back to
//! the kernel, and faulting them in again takes a quarter of the running time.

/// Makes the allocator keep freed memory for the next segment. Call it before any thread starts.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (option, value) in
        [(libc::M_ARENA_MAX, 1), (libc::M_MMAP_MAX, 0), (libc::M_TRIM_THRESHOLD, i32::MAX)]
    {
        // SAFETY: `mallopt` takes plain integers, and no other thread is allocating yet.
        unsafe { libc::mallopt(option, value) };
    }
}
