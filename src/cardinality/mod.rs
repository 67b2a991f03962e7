//! How large models are: mincard, minimal size vectors, spectra, enumeration, witnesses and colouring.

pub mod colouring;
pub mod count;
pub mod enumerate;
pub mod mincard;
pub mod minmods;
pub mod papers;
pub mod spectrum;
pub mod witness;
