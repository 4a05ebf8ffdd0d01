//! The race's clock, in seconds.

/// This thread's CPU time, which other programs do not add to.
#[cfg(unix)]
pub fn now() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "this system has no CPU clock");
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

/// The time on the wall.
#[cfg(not(unix))]
pub fn now() -> f64 {
    use std::{sync::LazyLock, time::Instant};
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_secs_f64()
}
