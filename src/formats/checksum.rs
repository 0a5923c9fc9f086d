//! The checksum that saved files carry.

/// Returns the 64-bit FNV-1a hash (Fowler, Noll and Vo) in hexadecimal. Unlike a hash map's hasher,
/// it is the same in every release and on every machine.
pub fn fnv1a(text: &str) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    format!("{hash:016x}")
}
