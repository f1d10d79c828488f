//! Counts the host's work in tests, so that they can check how it grows without asserting on a time.

#[cfg(test)]
thread_local! {
    static SPENT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// Notes a loop over this many items. Outside tests it does nothing.
#[inline(always)]
pub fn note(_items: usize) {
    #[cfg(test)]
    SPENT.set(SPENT.get() + _items);
}

/// Asserts that a job of ten times the size takes at most twenty times the work.
#[cfg(test)]
pub fn assert_nearly_linear(case: &str, size: u32, job: impl Fn(u32)) {
    let [small, large] = [size, 10 * size].map(|size| {
        SPENT.set(0);
        job(size);
        SPENT.get()
    });
    assert!(small > 0 && large <= 20 * small, "{case}: work grew from {small} to {large}");
}
