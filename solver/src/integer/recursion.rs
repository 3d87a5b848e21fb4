//! Terms can be nested tens of thousands deep, which is more than the stack of a thread holds.

/// Runs one level of a recursion whose depth the input decides, on more stack if that is running out.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}
