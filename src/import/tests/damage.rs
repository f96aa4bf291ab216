use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::tests::cases;

/// Hands its bytes over in pieces of the given lengths, in turn.
struct Chunked<'a>(&'a [u8], std::iter::Cycle<std::slice::Iter<'a, usize>>);

impl Read for Chunked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(*self.1.next().unwrap());
        self.0.read(&mut buffer[..length])
    }
}

type Outcome = Result<(Data, Reading, Option<Vec<u32>>), String>;

fn outcome(source: impl Read) -> Outcome {
    comparable(read(source, "test", &options(&[])))
}

fn comparable(imported: Result<Imported, Refusal>) -> Outcome {
    let imported = imported.map_err(|refusal| refusal.message.split(" (").next().unwrap().to_string())?;
    let objects = imported.trace.is_some().then(|| sequence(&imported));
    Ok((imported.data, imported.reading, objects))
}

fn damaged(mut bytes: Vec<u8>, edits: &[(Index, u8, u8)]) -> Vec<u8> {
    for &(place, kind, byte) in edits {
        let at = place.index(bytes.len() + 1);
        match kind {
            0 => bytes.insert(at, byte),
            1 => bytes.insert(at, b"\n\r,;\"\t []{}\\-0"[usize::from(byte) % 14]),
            2 => drop(bytes.drain(at..bytes.len().min(at + usize::from(byte) % 8))),
            _ => bytes.truncate(at),
        }
    }
    bytes
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn slow_damage_causes_no_panic_and_chunks_make_no_difference(
        sample in 0..SAMPLES.len() + 2,
        // Some files are longer than the part that formats are detected from.
        copies in prop_oneof![12 => 1..4usize, 1 => Just(3000)],
        edits in prop::collection::vec((any::<Index>(), 0..4u8, any::<u8>()), 0..5),
        packing in 0..8,
        chunks in prop::collection::vec(1..200usize, 1..5),
    ) {
        let others = [oracle(&[1, 2, 1]), b"name;count;size\nA;1,5;10\nB;2;20\n".to_vec()];
        let plain = SAMPLES.get(sample).map_or_else(|| others[sample - SAMPLES.len()].clone(), |sample| sample.1.into()).repeat(copies);
        let file = match packing {
            0 => damaged(gzip(&plain), &edits),
            1 => damaged(zstd(&plain), &edits),
            2 => damaged(xz(&plain), &edits),
            _ => damaged(plain, &edits),
        };
        prop_assert_eq!(outcome(&file[..]), outcome(Chunked(&file, chunks.iter().cycle())));
    }

    #[test]
    fn slow_records_in_pieces_read_as_a_whole_file_does(
        ids in prop::collection::vec(prop_oneof![0..9u64, any::<u64>()], 1..60),
        cut in prop_oneof![3 => Just(0), 1 => 1..24usize],
        piece in 1..100usize,
    ) {
        let whole = oracle(&ids);
        let (file, options) = (&whole[..whole.len() - cut], options(&[("format", "oracleGeneral")]));
        let in_pieces = comparable(read(Chunked(file, [piece].iter().cycle()), "test", &options));
        prop_assert_eq!(in_pieces.is_ok(), cut == 0);
        prop_assert_eq!(in_pieces, comparable(read(file, "test", &options)));
    }
}

/// The page can fetch ahead only between steps. Text goes to other threads natively, so a log's first step is all
/// that can be seen of it here.
#[test]
fn a_step_takes_only_a_part_of_a_long_file() {
    let ids: Vec<u64> = (0..200_000u64).map(|id| id.wrapping_mul(0x9E37_79B9_7F4A_7C15)).collect();
    let text: String = ids.iter().map(|id| format!("/{id:x}\n")).collect();
    for file in [oracle(&ids), gzip(text.as_bytes()), text.into_bytes()] {
        let (options, mut rest) = (options(&[]), &file[..]);
        assert!(Importer::new(&options).steps("test", Box::new(&mut rest), false).take_one().is_none());
        assert!(file.len() - rest.len() < 1 << 20 && !rest.is_empty());
    }
}

#[test]
fn a_line_feed_inside_a_wrapped_line_does_not_end_its_row() {
    let wrapped = |line: &str| format!("{{\"log\":{line:?},\"stream\":\"stdout\"}}\n");
    let file = ["key,note", "a,\"x\"\ny", "b,\"x\"", "a,\"x\""].map(wrapped).concat();
    assert_eq!(sequence(&read_with(file, &[])), [0, 1, 0]);
}

#[test]
fn a_row_that_is_repeated_0_times_takes_no_time_for_its_blocks() {
    let mut options = options(&[("columns", "key,repeat,blocks")]);
    options.journaling = Journaling::Always;
    let imported = read(&b"1,1,1\n2,0,999999999999999\n1,1,1\n"[..], "test", &options).unwrap();
    assert_eq!(sequence(&imported), [0, 0]);
}

#[test]
fn values_that_pass_for_endless_ones_do_not_add_up_to_a_small_size() {
    let half = format!("\"(long text 0123456789abcdef {})\"", usize::MAX / 2 + 1);
    let file = format!("1.0 [0 lua] \"get\" \"a\"\n2.0 [0 lua] \"hset\" \"b\" {half} {half}\n");
    assert_eq!(read_with(file, &[]).reading.skipped[0].reason, "a size that is not a number of bytes");
}
