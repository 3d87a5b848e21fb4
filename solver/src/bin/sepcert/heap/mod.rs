//! The heap of the command, on Linux with glibc. On a small problem, `malloc` and the faults on fresh
//! pages would take a quarter of the time.
//!
//! This is all the `unsafe` code of the project. Neither the libraries nor `sepcert-check` have it.

#![allow(unsafe_code)]

mod huge_pages;
mod pools;

pub use self::huge_pages::prefer_huge_pages;

#[global_allocator]
static ALLOCATOR: pools::Pools = pools::Pools;
