//! One test binary, since each would link the whole program.

mod brute_force;
mod certificates;
mod command_line;
mod datatypes;
mod editor;
mod formats;
mod fuzz;
mod limits;
#[cfg(unix)]
mod manual;
mod methods;
mod notation;
mod peers;
mod repair;
mod safety;
mod scale;
mod schemas;
mod scripts;
mod snapshots;
mod standards;
mod support;
#[cfg(unix)]
mod terminal;
mod textbook;
mod wide;
