//! Changing single bytes seldom turns a number into a valid extreme one, so half of the mutations do just that.

const EDGES: &str = "0 1 2 3 -1 -0 0.5 1.0000000000000002 0.9999999999999999 1e-6 1e-9 1e-15 1e-300 5e-324 5 100 1e6 \
    1e9 1e12 1e15 1e18 1e30 1e308 65536 2147483648 4294967295 4294967296 9007199254740993 9223372036854775807 \
    9999999999999999999 18446744073709551615 0xffffffffffffffff inf NaN";

/// Returns the new size.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let changed = with_edge(&buffer[..size], seed as usize / 2);
    match changed.filter(|text| seed.is_multiple_of(2) && text.len() <= max_size) {
        Some(text) => {
            buffer[..text.len()].copy_from_slice(&text);
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(buffer, size, max_size),
    }
}

/// The text with one of its numbers replaced, if it has any.
fn with_edge(text: &[u8], choice: usize) -> Option<Vec<u8>> {
    let edges: Vec<&str> = EDGES.split(' ').collect();
    let edge = edges[choice % edges.len()];
    let is_in_number = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let mut pieces: Vec<&[u8]> = text.chunk_by(|a, b| is_in_number(a) == is_in_number(b)).collect();
    let numbers: Vec<usize> = (0..pieces.len()).filter(|&place| pieces[place][0].is_ascii_digit()).collect();
    let chosen = (choice / edges.len()).checked_rem(numbers.len())?;
    pieces[numbers[chosen]] = edge.as_bytes();
    Some(pieces.concat())
}
