//! How many objects of a trace were requested how often. Of a sampled trace the hottest keys are known one by one,
//! and each other sampled key stands for those that were left out.

use hashbrown::HashMap;

use super::{Run, Table, Trace};

/// Objects with the same number of requests and the same size.
#[derive(Clone, Copy)]
pub struct Alike {
    pub count: u64,
    pub size: u64,
    pub objects: u64,
}

impl Trace {
    /// The stored objects, the rarest first.
    pub fn stored_census(&self) -> Vec<Alike> {
        let first_size = self.size_of(0);
        let has_one_size = self.sizes.iter().all(|&size| size == first_size);
        let (mut rare, mut others): ([u64; 1024], HashMap<(u32, u64), u64>) = ([0; 1024], HashMap::new());
        for (&count, object) in self.counts.iter().zip(0..) {
            match rare.get_mut(count as usize).filter(|_| has_one_size) {
                Some(objects) => *objects += 1,
                None => *others.entry((count, self.size_of(object))).or_default() += 1,
            }
        }
        let rare = (0..).zip(rare).map(|(count, objects)| Alike { count, size: first_size, objects });
        let others = others.into_iter().map(|((count, size), objects)| Alike { count: count.into(), size, objects });
        let mut census: Vec<Alike> = rare.chain(others).filter(|alike| alike.objects > 0).collect();
        census.sort_unstable_by_key(|alike| (alike.count, alike.size));
        census
    }

    /// The objects of the whole file, the rarest first.
    pub fn census(&self) -> Vec<Alike> {
        let mut census = self.stored_census();
        if self.sampling == 1.0 {
            return census;
        }
        let cold = census.partition_point(|alike| alike.count < self.hot_floor);
        census.extend(self.hot_left_out.iter().map(|&(count, size)| Alike { count, size, objects: 1 }));
        let moment = |part: &[Alike], power: i32| -> f64 {
            part.iter().map(|alike| alike.objects as f64 * (alike.count as f64).powi(power)).sum()
        };
        // The requests must add up to the file's. What is missing is most likely of the more requested keys.
        let missing = self.requests as f64 - moment(&census[cold..], 1) - moment(&census[..cold], 1) / self.sampling;
        let tilt = missing * self.sampling / moment(&census[..cold], 2);
        let mut carried = 0.0;
        for alike in census[..cold].iter_mut().rev() {
            let objects = carried + alike.objects as f64 / self.sampling * (1.0 + tilt * alike.count as f64).max(0.0);
            alike.objects = objects.round() as u64;
            carried = objects - alike.objects as f64;
        }
        census.retain(|alike| alike.objects > 0);
        census.sort_unstable_by_key(|alike| (alike.count, alike.size));
        census
    }

    /// A census as a popularity law.
    pub fn table(&self, census: &[Alike]) -> Table {
        let has_sizes = !self.sizes.is_empty();
        let run = |alike: &Alike| Run {
            popularity: alike.count as f64,
            size: has_sizes.then_some(alike.size),
            objects: alike.objects,
        };
        Table::new(census.iter().map(run).collect())
    }
}

/// As (requests, objects with that many), whatever their sizes.
pub fn spectrum(census: &[Alike]) -> Vec<(u64, u64)> {
    let by_count = census.chunk_by(|a, b| a.count == b.count);
    by_count.map(|same| (same[0].count, same.iter().map(|alike| alike.objects).sum())).collect()
}
