//! Each policy again, as plainly as its description: vectors and scans.

use std::collections::HashMap;

use rand::RngExt;

use crate::sim::Request;
use crate::workload::{Rng, seeded};

#[derive(Clone, Copy)]
struct Copy {
    request: Request,
    mark: u8,
}

/// `held` has the oldest first. The lists of keys serve the policies that need them.
pub struct Naive {
    name: &'static str,
    capacity: u64,
    held: Vec<Copy>,
    counts: HashMap<u64, (u64, u64)>,
    names: Vec<Request>,
    hand: usize,
    rng: Rng,
    lists: [Vec<u64>; 4],
    target: f64,
    has_filled: bool,
}

fn take(list: &mut Vec<u64>, key: u64) -> bool {
    list.iter().position(|&other| other == key).map(|index| list.remove(index)).is_some()
}

impl Naive {
    pub fn new(name: &'static str, capacity: u64, seed: u64) -> Self {
        let (held, counts, names, lists) = Default::default();
        Self {
            name,
            capacity,
            held,
            counts,
            names,
            hand: 0,
            rng: seeded(seed, u64::MAX),
            lists,
            target: 0.0,
            has_filled: false,
        }
    }

    fn lacks_room(&self, new: &Request) -> bool {
        self.held.iter().map(|copy| copy.request.space).sum::<u64>() + new.space > self.capacity
    }

    fn index_of(&self, key: u64) -> usize {
        self.held.iter().position(|copy| copy.request.key == key).unwrap()
    }

    /// Whether it hits.
    pub fn request(&mut self, new: &Request) -> bool {
        if new.space > self.capacity {
            return false;
        }
        let count = self.counts.entry(new.key).or_default();
        *count = (count.0 + 1, new.now);
        let named =
            self.names.iter().position(|name| name.key == new.key).map(|index| self.names.remove(index)).is_some();
        self.names.push(*new);
        while self.names.iter().map(|name| name.space).sum::<u64>() > self.capacity {
            self.names.remove(0);
        }
        let Some(index) = self.held.iter().position(|copy| copy.request.key == new.key) else {
            if (self.name != "2lru" || named) && (self.name != "qlru" || self.rng.random::<f64>() < 0.5) {
                self.admit(new);
            }
            return false;
        };
        let copy = &mut self.held[index];
        let fresh = new.now < copy.request.expires;
        copy.request = Request { expires: if fresh { copy.request.expires } else { new.expires }, ..*new };
        copy.mark = (copy.mark + 1).min(if self.name == "s3fifo" { 3 } else { 1 });
        match self.name {
            "lru" | "qlru" | "2lru" | "m-lru" | "mru" => self.held[index..].rotate_left(1),
            "climb" if index + 1 < self.held.len() => self.held.swap(index, index + 1),
            "arc" => {
                let _ = take(&mut self.lists[0], new.key) || take(&mut self.lists[1], new.key);
                self.lists[1].push(new.key);
            }
            _ => {}
        }
        fresh
    }

    fn value(&self, request: &Request, now: u64) -> (f64, f64) {
        match self.name {
            "lfu" => (self.counts[&request.key].0 as f64, self.counts[&request.key].1 as f64),
            "belady" => (-(request.next_use as f64), request.key as f64),
            "leh" => (request.p * (request.expires - 1).saturating_sub(now) as f64, -(request.key as f64)),
            _ => (request.p, -(request.key as f64)),
        }
    }

    fn admit(&mut self, new: &Request) {
        match self.name {
            "m-lru" | "m-lp" => self.held.retain(|copy| copy.request.expires > new.now + 1),
            "arc" => self.arc(new.key),
            "s3fifo" => self.s3fifo(new),
            _ => {}
        }
        let before = self.held.clone();
        while self.lacks_room(new) {
            let victim = match self.name {
                "random" => {
                    let index = self.rng.random_range(0..self.held.len() as u32) as usize;
                    let last = self.held.len() - 1;
                    self.held.swap(index, last);
                    last
                }
                "mru" => self.held.len() - 1,
                "clock" | "clock-set" => {
                    while std::mem::take(&mut self.held[0].mark) == 1 {
                        self.held.rotate_left(1);
                    }
                    0
                }
                "sieve" => {
                    while std::mem::take(&mut self.held[self.hand].mark) == 1 {
                        self.hand = (self.hand + 1) % self.held.len();
                    }
                    let victim = self.hand;
                    self.hand %= (self.held.len() - 1).max(1);
                    victim
                }
                "a0" | "lp" | "m-lp" | "lfu" | "leh" | "belady" => {
                    let value = |index: usize| self.value(&self.held[index].request, new.now);
                    let lowest =
                        (0..self.held.len()).min_by(|&a, &b| value(a).partial_cmp(&value(b)).unwrap()).unwrap();
                    if !matches!(self.name, "a0" | "belady") && value(lowest).0 >= self.value(new, new.now).0 {
                        if self.name != "leh" {
                            self.held = before;
                        }
                        return;
                    }
                    lowest
                }
                _ => 0,
            };
            self.held.remove(victim);
        }
        self.held.insert(
            if self.name == "climb" { 0 } else { self.held.len() },
            Copy { request: *new, mark: u8::from(self.name == "clock-set") },
        );
    }

    /// Figure 4 of the ARC paper, with lists T1, T2, B1, B2. For unit sizes.
    fn arc(&mut self, key: u64) {
        let c = self.capacity as usize;
        let [t1, t2, b1, b2] = self.lists.each_ref().map(Vec::len);
        let (in_b1, in_b2) = (take(&mut self.lists[2], key), take(&mut self.lists[3], key));
        let mut replace = in_b1 || in_b2;
        if in_b1 {
            self.target = (self.target + (b2 as f64 / b1 as f64).max(1.0)).min(c as f64);
        } else if in_b2 {
            self.target = (self.target - (b1 as f64 / b2 as f64).max(1.0)).max(0.0);
        } else if t1 + b1 == c {
            replace = t1 < c;
            self.lists[if t1 < c { 2 } else { 0 }].remove(0);
        } else if t1 + t2 + b1 + b2 >= c {
            replace = true;
            if t1 + t2 + b1 + b2 == 2 * c {
                self.lists[3].remove(0);
            }
        }
        if replace {
            let from =
                usize::from(!(t1 > 0 && (t1 as f64 > self.target || (in_b2 && t1 as f64 == self.target) || t2 == 0)));
            let victim = self.lists[from].remove(0);
            self.lists[from + 2].push(victim);
        }
        self.held.retain(|copy| self.lists[..2].iter().any(|list| list.contains(&copy.request.key)));
        self.lists[usize::from(in_b1 || in_b2)].push(key);
    }

    /// With lists small, main and ghost. For unit sizes.
    fn s3fifo(&mut self, new: &Request) {
        let small = (self.capacity as usize / 10).max(1);
        let main = self.capacity as usize - small;
        let returning = take(&mut self.lists[2], new.key);
        let from_main = |naive: &Self| naive.lists[1].len() > main || naive.lists[0].is_empty();
        let mut from = usize::from(from_main(self));
        while self.lacks_room(new) {
            self.has_filled = true;
            from = from.max(usize::from(self.lists[0].is_empty()));
            let key = self.lists[from].remove(0);
            let index = self.index_of(key);
            let mark = &mut self.held[index].mark;
            if *mark >= [2, 1][from] {
                *mark = [0, *mark - 1][from];
                self.lists[1].push(key);
                continue;
            }
            self.held.remove(index);
            if from == 0 {
                self.lists[2].push(key);
                let excess = self.lists[2].len().saturating_sub(self.capacity as usize * 9 / 10);
                self.lists[2].drain(..excess);
            }
        }
        let overflows = !self.has_filled && self.lists[0].len() >= small;
        self.lists[usize::from(returning || overflows)].push(new.key);
    }
}
