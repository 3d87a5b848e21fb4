//! Finds names that differ, but that a person would take for one: `q` and `q `, or a Latin and a
//! Cyrillic `x`. The readers warn of them, and the statement writes them so that they differ.

use foldhash::HashMap;
use unicode_security::skeleton;

/// The positions of names that look alike, in pairs. The first of a pair is the earlier.
pub(crate) fn lookalikes(names: &[&str]) -> Vec<[usize; 2]> {
    // Unicode also counts `l` and `1` as confusable, which programmers have learnt to live with.
    let is_plain = |name: &str| name.bytes().all(|byte| byte.is_ascii_graphic());
    if names.iter().all(|name| is_plain(name)) {
        return Vec::new();
    }
    let (mut first_with, mut pairs) = (HashMap::default(), Vec::new());
    for (position, name) in names.iter().enumerate() {
        let alike: &mut Vec<usize> = first_with.entry(appearance(name)).or_default();
        // It is enough to remember the first name of an appearance, and the first that is not plain.
        let earlier = alike.iter().find(|&&earlier| !(is_plain(name) && is_plain(names[earlier])));
        pairs.extend(earlier.map(|&earlier| [earlier, position]));
        if alike.is_empty() || (alike.len() == 1 && !is_plain(name)) {
            alike.push(position);
        }
    }
    pairs
}

/// What is seen of `name`: its skeleton as Unicode defines it, with single spaces between its words.
fn appearance(name: &str) -> String {
    Vec::from_iter(String::from_iter(skeleton(name)).split_whitespace()).join(" ")
}

/// Whether `c` would mislead in any name: it cannot be seen, it passes for a sign, or it is written
/// from right to left and so moves the text around it.
pub(crate) fn is_deceptive(c: char) -> bool {
    if c.is_ascii() {
        return c.is_control();
    }
    let right_to_left = matches!(u32::from(c), 0x590..=0x8FF | 0xFB1D..=0xFDFF | 0xFE70..=0xFEFF)
        || matches!(u32::from(c), 0x10800..=0x10FFF | 0x1E800..=0x1EFFF);
    let seen = appearance(c.encode_utf8(&mut [0; 4]));
    right_to_left || c.escape_debug().len() > 1 || seen.is_empty() || seen.contains(|c: char| c.is_ascii_punctuation())
}
