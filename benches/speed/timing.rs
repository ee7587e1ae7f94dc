//! Times two pieces of work in turns, so that a noisy machine slows both alike.

use std::time::{Duration, Instant};

const BUDGET: Duration = Duration::from_millis(1500);
/// A pass this long is well above the clock's resolution.
const PASS: Duration = Duration::from_micros(200);

/// Some work, and the points that it evaluates.
pub struct Work<'a> {
    points: usize,
    run: Box<dyn FnMut() + 'a>,
    repeats: u32,
    best: f64,
}

impl<'a> Work<'a> {
    pub fn new(points: usize, run: impl FnMut() + 'a) -> Self {
        Self { points, run: Box::new(run), repeats: 1, best: f64::INFINITY }
    }

    fn pass(&mut self) {
        let start = Instant::now();
        (0..self.repeats).for_each(|_| (self.run)());
        let elapsed = start.elapsed();
        self.best = self
            .best
            .min(elapsed.as_secs_f64() * 1e9 / f64::from(self.repeats) / self.points as f64);
        if elapsed < PASS {
            self.repeats *= 2;
        }
    }
}

/// Whether the command line names no section, or this one. Prints its heading if so.
pub fn section(name: &str, other: &str) -> bool {
    let names: Vec<_> = std::env::args().skip(1).filter(|name| !name.starts_with('-')).collect();
    let wanted = names.is_empty() || names.iter().any(|wanted| wanted == name);
    if wanted {
        println!("\n{name:<58} {:>10} {other:>12} {:>8}", "nuexact", "ratio");
    }
    wanted
}

/// Prints each one's best time for a point, and the other's over ours.
pub fn compare(label: &str, mut ours: Work, mut other: Work) {
    let (start, mut passes) = (Instant::now(), 0);
    while start.elapsed() < BUDGET || passes < 2 {
        // The first of each two passes refills the caches.
        (0..2).for_each(|_| ours.pass());
        (0..2).for_each(|_| other.pass());
        passes += 1;
    }
    println!(
        "{label:<58} {:>10.2} {:>12.2} {:>8.2}",
        ours.best,
        other.best,
        other.best / ours.best
    );
}
