//! Reading little-endian numbers off the front of a slice.

pub fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let head;
    (head, *bytes) = bytes.split_first_chunk()?;
    Some(*head)
}

/// Reads as many items as there are bytes for.
pub fn take_all<T>(bytes: &mut &[u8], item: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    std::iter::from_fn(|| (!bytes.is_empty()).then(|| item(bytes))).collect()
}

/// Bytes that follow their own length.
pub fn take_counted<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(take(bytes)?);
    bytes.split_off(..length as usize)
}

pub fn put_counted(bytes: &mut Vec<u8>, part: &[u8]) {
    bytes.extend((part.len() as u32).to_le_bytes());
    bytes.extend(part);
}
