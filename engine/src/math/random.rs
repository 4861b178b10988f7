//! WIMS's random stream: MT19937, read as `rand()` would be.

const WORDS: usize = 624;
const SHIFT: usize = 397;
const LARGEST_DRAW: f64 = 2_147_483_647.0;

/// The generator is written out so that its state can be seeded and twisted word by word:
/// most runs draw a few dozen numbers, and the usual full set-up would cost more than they do.
#[derive(Debug, Clone)]
pub(crate) struct Random {
    seed: u32,
    state: Vec<u32>,
    next: usize,
}

impl Random {
    pub(crate) fn new(seed: u32) -> Self {
        Self { seed, state: Vec::new(), next: 0 }
    }

    fn seed_up_to(&mut self, last: usize) {
        if self.state.is_empty() {
            self.state.reserve_exact(WORDS);
            self.state.push(self.seed);
        }
        for index in self.state.len()..=last {
            let previous = self.state[index - 1];
            self.state.push((previous ^ (previous >> 30)).wrapping_mul(1_812_433_253).wrapping_add(index as u32));
        }
    }

    /// One draw, from 0 to 2^31 - 1.
    pub(crate) fn draw(&mut self) -> u32 {
        let index = self.next;
        self.next = (index + 1) % WORDS;
        if self.state.len() < WORDS {
            self.seed_up_to(index + SHIFT);
        }
        let mixed = (self.state[index] & 0x8000_0000) | (self.state[self.next] & 0x7fff_ffff);
        let mut word = self.state[(index + SHIFT) % WORDS] ^ (mixed >> 1) ^ ((mixed & 1) * 0x9908_b0df);
        self.state[index] = word;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c_5680;
        word ^= (word << 15) & 0xefc6_0000;
        (word ^ (word >> 18)) >> 1
    }

    /// An integer from 0 towards `bound`, which is left out. A bound of 0 draws nothing.
    pub(crate) fn integer(&mut self, bound: f64) -> f64 {
        if bound == 0.0 {
            return 0.0;
        }
        let size = f64::from(super::number::to_int(bound.abs()));
        let drawn = (f64::from(self.draw()) * size / LARGEST_DRAW).trunc();
        let drawn = if drawn == bound { drawn - 1.0 } else { drawn };
        if bound > 0.0 { drawn + 0.0 } else { 0.0 - drawn }
    }

    /// An integer from 0 to `most`, which is below 2^31.
    pub(crate) fn up_to(&mut self, most: u32) -> u32 {
        ((u64::from(self.draw()) * (u64::from(most) + 1)) >> 31) as u32
    }

    /// An index below `count`.
    pub(crate) fn index(&mut self, count: usize) -> usize {
        self.integer(count as f64) as usize
    }

    /// A real number between 0 and `bound`.
    pub(crate) fn real(&mut self, bound: f64) -> f64 {
        let (high, low) = (f64::from(self.draw()), f64::from(self.draw()));
        (high + low / LARGEST_DRAW) / LARGEST_DRAW * bound
    }

    /// A permutation of `0..count`, and whether it is odd.
    pub(crate) fn permutation(&mut self, count: usize) -> (Vec<usize>, bool) {
        let mut order: Vec<usize> = (0..count).collect();
        let mut odd = false;
        for place in 0..count.saturating_sub(1) {
            let offset = self.index(count - place);
            order.swap(place, place + offset);
            odd ^= offset != 0;
        }
        (order, odd)
    }
}

#[cfg(test)]
mod tests {
    use super::Random;

    #[test]
    fn the_stream_is_the_standard_mersenne_twister() {
        // The C++ standard fixes the 10,000th output for the default seed.
        let mut random = Random::new(5489);
        let last = (0..10_000).map(|_| random.draw()).last();
        assert_eq!(last, Some(4_123_659_995 >> 1));
    }
}
