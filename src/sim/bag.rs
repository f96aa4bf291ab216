//! Held objects in no order, to be drawn at random.

use rand::RngExt;

use super::store::{BySlot, Slot};
use crate::workload::{Rng, seeded};

pub struct Bag {
    slots: Vec<Slot>,
    places: BySlot<u32>,
    pub rng: Rng,
}

impl Bag {
    pub fn new(seed: u64) -> Self {
        Self { slots: Vec::new(), places: BySlot::default(), rng: seeded(seed, u64::MAX) }
    }

    #[inline]
    pub fn insert(&mut self, slot: Slot) {
        self.places.set(slot, self.slots.len() as u32);
        self.slots.push(slot);
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        let place = self.places.get(slot);
        self.slots.swap_remove(place as usize);
        if let Some(&moved) = self.slots.get(place as usize) {
            self.places.set(moved, place);
        }
    }

    /// The bag must not be empty.
    #[inline]
    pub fn draw(&mut self) -> Slot {
        // Drawn as a u32, because usize has a different width in the browser.
        self.slots[self.rng.random_range(0..self.slots.len() as u32) as usize]
    }
}
