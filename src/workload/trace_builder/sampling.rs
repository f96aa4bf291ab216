//! Keeps a trace within its memory limit, by sampling keys by their hash (Waldspurger et al., "Efficient MRC
//! Construction with SHARDS").

use super::TraceBuilder;
use crate::workload::blocks::thin;
use crate::workload::numbering::hash;

/// The table's entry at its emptiest and while it grows, with a size, a count and a replay's index.
const BYTES_PER_OBJECT: u64 = 72;

impl TraceBuilder {
    pub(super) fn memory(&self) -> u64 {
        let stored =
            self.all_blocks().map(|block| (4 * block.objects.len() + block.gaps.0.len() + block.skips.0.len()) as u64);
        stored.sum::<u64>() + BYTES_PER_OBJECT * self.counter.objects() as u64 + 32 * self.written.len() as u64
    }

    /// Drops the waiting requests whose keys are not sampled, and notes how many before each that is left.
    pub(super) fn sample(&mut self) {
        self.pending.retain(|record| {
            let is_sampled = hash(record.key) & self.sampling_mask == 0;
            if is_sampled {
                self.batch.block.skips.push(std::mem::take(&mut self.skipped));
            } else {
                self.skipped += 1;
                self.heavy.add(record.key, record.size);
            }
            is_sampled
        });
    }

    /// The unused bit of the hash that splits the keys so far most evenly. A sample's error comes from which
    /// fairly popular keys it catches, so what is balanced is the requests that find no earlier one of their
    /// key within a window, for windows of several lengths.
    fn fairest_bit(&self, counts: &[u32]) -> u64 {
        let stored: f64 = counts.iter().map(|&count| f64::from(count)).sum();

        let mut imbalances = [[0.0; 4]; 32];
        for (key, object) in self.numbers.iter() {
            let (hash, count) = (hash(key), f64::from(counts[object as usize]));
            let unrepeated =
                [256.0, 1024.0, 4096.0, 16384.0].map(|window| count / (1.0 + count * window / stored).powi(2));
            for (imbalance, bit) in imbalances.iter_mut().zip(32..) {
                let sign = (hash >> bit & 1) as f64 - 0.5;
                imbalance.iter_mut().zip(unrepeated).for_each(|(sum, requests)| *sum += sign * requests);
            }
        }
        let scored = imbalances
            .iter()
            .zip(32..)
            .map(|(imbalance, bit)| (imbalance.iter().map(|sum| sum * sum).sum::<f64>(), 1 << bit));
        scored
            .filter(|(_, bit)| self.sampling_mask & bit == 0)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, bit)| bit)
    }

    pub(super) fn halve(&mut self) {
        self.fill_sizes();
        let counts = self.counter.counts();
        self.sampling_mask |= self.fairest_bit(&counts);
        for (key, object) in self.numbers.iter().filter(|&(key, _)| hash(key) & self.sampling_mask != 0) {
            let size = self.sizes.get(object as usize).copied().unwrap_or(1);
            self.heavy.adopt(key, counts[object as usize].into(), size);
        }
        self.written.retain(|&key, _| hash(key) & self.sampling_mask == 0);
        let renumbered = self.numbers.retain(|key| hash(key) & self.sampling_mask == 0);
        self.counter.retain(&renumbered);
        let mut kept = renumbered.iter();
        self.sizes.retain(|_| kept.next().is_some_and(Option::is_some));

        for part in &mut self.earlier {
            thin(&mut part.blocks, &renumbered, self.has_times);
        }
        let after_last = thin(&mut self.blocks, &renumbered, self.has_times);
        self.stored_ticks -= after_last.gap;
        self.skipped += after_last.skip;
    }
}
