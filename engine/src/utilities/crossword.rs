//! `crossword`: lays words out so that they cross.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::math::random::Random;

const MOST_WORDS: usize = 100;
const LONGEST_WORD: usize = 50;
/// Layouts that are tried, of which the best is kept.
const TRIES: usize = 24;

/// A row and a column.
type Place = [i32; 2];

#[derive(Clone, Copy)]
struct Cell {
    letter: char,
    /// Whether a word runs through it along each axis.
    is_used: [bool; 2],
}

#[derive(Default)]
struct Grid {
    cells: BTreeMap<Place, Cell>,
    word_count: usize,
}

fn moved(mut place: Place, axis: usize, distance: i32) -> Place {
    place[axis] += distance;
    place
}

impl Grid {
    /// How many words `word` would cross, if it fits there and spells nothing else.
    fn crossings(&self, word: &[char], start: Place, axis: usize) -> Option<usize> {
        let is_free = |place| !self.cells.contains_key(&place);
        let mut count = 0;
        for (offset, letter) in (0..).zip(word) {
            let place = moved(start, axis, offset);
            match self.cells.get(&place) {
                Some(cell) if cell.letter == *letter && !cell.is_used[axis] => count += 1,
                None if [-1, 1].into_iter().all(|side| is_free(moved(place, 1 - axis, side))) => {}
                _ => return None,
            }
        }
        [-1, word.len() as i32].into_iter().all(|end| is_free(moved(start, axis, end))).then_some(count)
    }

    /// Puts a word where it crosses the most others, and tells whether it has a place.
    fn add(&mut self, word: &[char], random: &mut Random) -> bool {
        let mut places = Vec::from_iter(self.cells.is_empty().then_some((0, 0, [0, 0], 1)));
        for (&place, cell) in &self.cells {
            let axis = usize::from(cell.is_used[0]);
            for (offset, _) in (0..).zip(word).filter(|(_, letter)| **letter == cell.letter) {
                let start = moved(place, axis, -offset);
                places.extend(self.crossings(word, start, axis).map(|count| (count, random.draw(), start, axis)));
            }
        }
        let Some((.., start, axis)) = places.into_iter().max() else { return false };
        for (offset, &letter) in (0..).zip(word) {
            let cell = self.cells.entry(moved(start, axis, offset)).or_insert(Cell { letter, is_used: [false; 2] });
            cell.is_used[axis] = true;
        }
        self.word_count += 1;
        true
    }

    fn span(&self, axis: usize) -> std::ops::Range<i32> {
        let values = || self.cells.keys().map(|place| place[axis]);
        values().min().unwrap_or(0)..values().max().map_or(0, |last| last + 1)
    }

    /// More words are better, and then a grid that is smaller and squarer.
    fn merit(&self) -> impl Ord + use<> {
        (self.word_count, Reverse(self.span(0).len().pow(2) + self.span(1).len().pow(2)))
    }

    fn print(&self) -> String {
        let cell = |place| self.cells.get(&place).map(|cell| cell.letter.to_string()).unwrap_or_default();
        let row = |row| self.span(1).map(|column| cell([row, column])).collect::<Vec<_>>().join(",");
        self.span(0).map(row).collect::<Vec<_>>().join("\n")
    }
}

/// The grid as lines of items. A word that crosses no other is left out.
pub(crate) fn lay_out(text: &str, seed: u32, budget: &mut Budget) -> Result<String> {
    let words = BTreeSet::from_iter(text.split_whitespace().map(|word| Vec::from_iter(word.to_lowercase().chars())));
    let words = Vec::from_iter(words.into_iter().filter(|word| word.len() > 1));
    if words.len() > MOST_WORDS || words.iter().any(|word| word.len() > LONGEST_WORD) {
        return Err(Error::limit(format!("a crossword has at most {MOST_WORDS} words of {LONGEST_WORD} letters")));
    }
    let (mut random, mut best) = (Random::new(seed), Grid::default());
    for _ in 0..TRIES {
        let (mut grid, mut left) = (Grid::default(), random.permutation(words.len()).0);
        // A word that has no place yet may cross one that comes later.
        loop {
            budget.work(left.len() * grid.cells.len())?;
            let Some(added) = left.iter().position(|&index| grid.add(&words[index], &mut random)) else { break };
            left.remove(added);
        }
        best = std::cmp::max_by_key(grid, best, Grid::merit);
    }
    Ok(best.print())
}
