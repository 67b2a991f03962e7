//! The one memory limit of the process. The budget polls it.
//!
//! It is held against resident memory, which also counts what CaDiCaL allocates.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const MEGABYTE: usize = 1 << 20;

static LIMIT: OnceLock<usize> = OnceLock::new();

/// Only the first call counts.
pub fn set_limit(bytes: usize) {
    let _ = LIMIT.set(bytes);
}

/// Without a flag, a third of what the machine or container has: a table that grows needs twice its size for a moment.
pub fn limit() -> usize {
    *LIMIT.get_or_init(|| {
        let total = sysinfo::System::new().ok().and_then(|mut system| {
            system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
            let bytes = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
            Some(system.cgroup_limits().map_or(bytes, |own| own.total_memory.min(bytes)))
        });
        total.and_then(|bytes| usize::try_from(bytes / 3).ok()).unwrap_or(2000 * MEGABYTE)
    })
}

/// What `ulimit -v` allows.
pub fn address_space() -> usize {
    #[cfg(unix)]
    if let Ok(bytes) = rlimit::Resource::AS.get_soft() {
        return bytes.try_into().unwrap_or(usize::MAX);
    }
    usize::MAX
}

/// For work that polls no budget. It may overshoot the limit, but not so far that an allocation fails.
pub fn has_room_for(bytes: usize) -> bool {
    let is_free = |used: memory_stats::MemoryStats| used.virtual_mem + bytes < address_space();
    bytes < 16 * MEGABYTE
        || (bytes / 2 < limit().max(500 * MEGABYTE) && memory_stats::memory_stats().is_none_or(is_free))
}

/// Megabytes, or a number with `M` or `G`; 0 is no limit.
pub fn parse(text: &str) -> Result<usize, &'static str> {
    let upper = text.trim().to_ascii_uppercase();
    let digits = upper.trim_end_matches(char::is_alphabetic);
    let unit = match &upper[digits.len()..] {
        "" | "M" | "MB" | "MIB" => MEGABYTE,
        "G" | "GB" | "GIB" => 1024 * MEGABYTE,
        _ => 0,
    };
    match digits.trim().parse::<f64>() {
        Ok(0.0) if unit > 0 => Ok(usize::MAX),
        Ok(count) if unit > 0 && count > 0.0 => Ok((count * unit as f64) as usize),
        _ => Err("expected megabytes, such as 500, or gigabytes, such as 2G"),
    }
}

/// Tells when one command has gone past the limit.
#[derive(Default)]
pub struct Watch {
    /// At the first look. The allocator keeps what an earlier command has freed, and this one may use that.
    start: AtomicUsize,
}

impl Watch {
    pub fn restart(&self) {
        self.start.store(0, Relaxed);
    }

    pub fn is_exceeded(&self) -> bool {
        let Some(now) = memory_stats::memory_stats() else { return false };
        let (resident, slack) = (now.physical_mem, 8 * MEGABYTE);
        let start = self.start.compare_exchange(0, resident, Relaxed, Relaxed).err().unwrap_or(resident);
        // Asking for the default takes longer than most commands.
        let is_large = (LIMIT.get().is_some() || resident > 32 * MEGABYTE) && resident > limit();
        let has_grown = resident > start + slack;
        has_grown && (is_large || now.virtual_mem + resident + 16 * slack > address_space())
    }
}
