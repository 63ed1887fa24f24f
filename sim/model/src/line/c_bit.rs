//! A DS3 with C-bit parity (ANSI T1.107), a bit at a time.

use super::ds3::FRAME_BITS;
use super::multiplex::Multiplex;

/// The place in an M-frame of C bit `j` of subframe `i`, each from 1.
pub const fn place(i: usize, j: usize) -> usize {
    85 * (8 * (i - 1) + 2 * j)
}

/// The place of the first P bit.
pub const P1: usize = 85 * 16;

/// Whole M-frames of 28 DS1s, each at its own offset from `ppm`, with no FEAC word and no FEBE.
pub fn multiplex(ds1s: &[Vec<bool>], ppm: &[f64]) -> Vec<bool> {
    // Against a DS2 that is always stuffed, and so slow, each DS1 is that much faster.
    let slow = 1.0 + Multiplex::M23.offset_ppm(1.0) * 1e-6;
    let faster = |ppm: &f64| ((1.0 + ppm * 1e-6) / slow - 1.0) * 1e6;
    let ppm: Vec<_> = ppm.iter().map(faster).collect();
    let fours = ds1s.chunks(4).zip(ppm.chunks(4));
    let ds2s: Vec<_> = fours
        .map(|(four, ppm)| Multiplex::M12.multiplex(four, ppm))
        .collect();
    let mut line = Multiplex::M23.multiplex(&ds2s, &[-1000.0; 7]);
    let mut flags = "01111110".bytes().cycle();
    for frame in line.chunks_mut(FRAME_BITS) {
        for j in 1..=3 {
            frame[place(3, j)] = frame[P1];
            frame[place(5, j)] = flags.next() == Some(b'1');
        }
    }
    line
}

/// The 28 DS1s of a line that starts with an M-frame and keeps it.
pub fn demultiplex(line: &[bool]) -> Vec<Vec<bool>> {
    let mut stuffed = line.to_vec();
    for frame in stuffed.chunks_exact_mut(FRAME_BITS) {
        (0..21).for_each(|at| frame[place(at / 3 + 1, at % 3 + 1)] = true);
    }
    let ds2s = Multiplex::M23.demultiplex(&stuffed);
    let ds1s = ds2s.iter().flat_map(|ds2| Multiplex::M12.demultiplex(ds2));
    ds1s.collect()
}
