//! How many random theories get a smoothness verdict within three seconds.
//!
//! `cargo bench --bench smoothness [-- COUNT [FIRST_SEED]]`

// The tests use the rest of these.
#[allow(dead_code)]
#[path = "../tests/all/support"]
mod support {
    pub mod brute;
    pub mod random;
}

use combo_repl::Session;
use std::time::{Duration, Instant};
use support::random::Theory;

fn main() {
    let numbers: Vec<u64> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    let (count, first) =
        (numbers.first().map_or(500, |&count| count as usize), numbers.get(1).copied().unwrap_or(0));
    for (kind, draw) in
        [("relational", Theory::relational as fn(&mut _) -> _), ("equational", Theory::equational)]
    {
        let (mut verdicts, mut times) = (Vec::new(), Vec::new());
        for seed in first.. {
            let (declaration, mut session) =
                (draw(&mut fastrand::Rng::with_seed(seed)).declaration("T"), Session::new());
            session.set_timeout(Some(Duration::from_secs(3)));
            if session.run(&format!("{declaration}:sat card(U) >= 3 & card(U) <= 4"))[0].answer()
                != Some("sat")
            {
                continue;
            }
            let start = Instant::now();
            verdicts.extend(session.run(":smooth")[0].answer().map(String::from));
            times.push(start.elapsed());
            if start.elapsed() > Duration::from_secs(1) {
                print!(
                    "# seed {seed}, {} after {:.1?}\n{declaration}",
                    verdicts[verdicts.len() - 1],
                    start.elapsed()
                );
            }
            if verdicts.len() == count / 2 {
                break;
            }
        }
        times.sort();
        let [yes, no, unknown] =
            ["yes", "no", "unknown"].map(|word| verdicts.iter().filter(|own| *own == word).count());
        println!("{kind}: {yes} yes, {no} no, {unknown} unknown; median {:.1?}", times[times.len() / 2]);
    }
}
