//! Edits that keep the brackets of PDDL and JSON balanced, so that most inputs get past the parser.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Words with a meaning somewhere, and letters that one reader might take for a blank or fold differently.
const AWKWARD_WORDS: &str = "and or not when forall exists either imply increase = object number total-cost _team define \
    - :private :agent ?x () 0 -1 0.1 1e13 1e308 18446744073709551615 null a@al a_al is-a a\u{2003}b a\u{85} İ Σ ẞ a\"b a[";

/// Changes the first `size` bytes of `data`, and gives the new size. A third of the edits are libFuzzer's own.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut dice = ChaCha8Rng::seed_from_u64(seed.into());
    let edited = dice.random_ratio(2, 3).then(|| edit(&data[..size], &mut dice)).flatten();
    match edited.filter(|edited| edited.len() <= most) {
        Some(edited) => {
            data[..edited.len()].copy_from_slice(&edited);
            edited.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
}

fn edit(text: &[u8], dice: &mut ChaCha8Rng) -> Option<Vec<u8>> {
    let (words, lists) = forms(text);
    let kind = if dice.random() { &words } else { &lists };
    let (target, other) = (kind.choose(dice)?.clone(), &text[kind.choose(dice)?.clone()]);
    let awkward = Vec::from_iter(AWKWARD_WORDS.split(' ')).choose(dice)?.as_bytes();
    let (old, gap) = (&text[target.clone()], if other.starts_with(b"{") { b"," } else { b" " });
    let with = |new: &[&[u8]]| [&text[..target.start], &new.concat(), &text[target.end..]].concat();
    Some(match dice.random_range(0..8) {
        0 => with(&[]),
        1 | 2 => with(&[other]),
        3 => with(&[old, gap, other]),
        4 => with(&[awkward]),
        5 => with(&[b"(", awkward, b" ", old, b" ", if dice.random() { other } else { b"" }, b")"]),
        _ => {
            let [from, to] = [words.choose(dice)?, words.choose(dice)?].map(|word| &text[word.clone()]);
            renamed(text, &words, from, if dice.random() { to } else { awkward })
        }
    })
}

/// The places of the words, and of the lists in brackets.
fn forms(text: &[u8]) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let (mut words, mut lists, mut open, mut start) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (at, byte) in text.iter().enumerate().filter(|(_, byte)| b"()[]{}\", \n".contains(byte)) {
        words.extend((start < at).then_some(start..at));
        start = at + 1;
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => lists.extend(open.pop().map(|first| first..at + 1)),
            _ => {}
        }
    }
    (words, lists)
}

fn renamed(text: &[u8], words: &[Range<usize>], from: &[u8], to: &[u8]) -> Vec<u8> {
    let mut renamed = text.to_vec();
    for word in words.iter().rev().filter(|&word| text[word.clone()] == *from) {
        renamed.splice(word.clone(), to.iter().copied());
    }
    renamed
}
