//! Counts each object's requests in single bytes, which stay in the processor's cache, with a list of their overflows.

#[derive(Default)]
pub struct Counter {
    low_bytes: Vec<u8>,
    overflows: Vec<u32>,
}

impl Counter {
    pub fn objects(&self) -> usize {
        self.low_bytes.len()
    }

    /// `objects` is how many there are with these requests.
    pub fn add(&mut self, requests: &[u32], objects: usize) {
        self.low_bytes.resize(objects, 0);
        let low_bytes = &mut self.low_bytes[..];
        for &object in requests {
            let count = &mut low_bytes[object as usize];
            *count = count.wrapping_add(1);
            if *count == 0 {
                self.overflows.push(object);
            }
        }
    }

    /// Keeps the objects that have a new number.
    pub fn retain(&mut self, renumbered: &[Option<u32>]) {
        let mut kept = renumbered.iter();
        self.low_bytes.retain(|_| kept.next().is_some_and(Option::is_some));
        self.overflows = self.overflows.iter().filter_map(|&object| renumbered[object as usize]).collect();
    }

    pub fn counts(&self) -> Vec<u32> {
        let mut counts: Vec<u32> = self.low_bytes.iter().copied().map(u32::from).collect();
        self.overflows.iter().for_each(|&object| counts[object as usize] += 256);
        counts
    }
}
