//! Whether bricks fit in memory, and what size would.

use slipfield_fem::InstructionSet;
use slipfield_mesh::Mesh;
use slipfield_slope::Extrusion;
use slipfield_solid::Size;
use slipfield_study::{ElementAnalysis, Problem, SlopeCase};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use super::slabs;

/// No workstation holds the factor of more, and even to number them takes a while.
pub const MAX_BRICKS: f64 = 200_000.0;
pub const GIGABYTE: f64 = 1e9;
/// A search for a size that fits begins with no more bricks than this.
const FIRST_TRIED: f64 = 40_000.0;
const MOST_TRIED: usize = 12;
/// The program, its threads' stacks and what the allocator holds back.
const OVERHEAD_BYTES: usize = 60_000_000;

/// The bytes that so many copies of a model need on so many threads, with fields that take so many `normals` in all.
pub fn needed(
    size: Size,
    normals: usize,
    threads: usize,
    copies: usize,
    instruction_set: InstructionSet,
) -> usize {
    /// Each lane may keep its normals, and a thread draws a field in a few arrays as large.
    const FIELD_ARRAYS: usize = 8;
    let lanes = instruction_set.lanes();
    let fields = threads * (lanes + FIELD_ARRAYS) * normals * size_of::<f32>();
    OVERHEAD_BYTES + copies * (size.bytes(threads, lanes) + fields)
}

/// `SLIPFIELD_MEMORY_GB` if it is set, and otherwise what is free within any limit on this job.
pub fn available() -> Result<f64, Problem> {
    if let Some(text) = std::env::var("SLIPFIELD_MEMORY_GB").ok().filter(|text| !text.is_empty()) {
        let gigabytes = text.trim().parse().ok().filter(|&gigabytes: &f64| gigabytes > 0.0);
        let cause = format!("SLIPFIELD_MEMORY_GB is \"{text}\", which is no number of gigabytes");
        return gigabytes
            .map(|gigabytes| gigabytes * GIGABYTE)
            .ok_or_else(|| Problem::new(&[], cause));
    }
    let Ok(mut system) = System::new() else { return Ok(f64::INFINITY) };
    system.refresh_memory();
    let job = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing().with_memory(),
        );
        system.process(pid)
    });
    let within_addresses = addresses_left(job.map_or(0, |job| job.virtual_memory()));
    let job = job.and_then(|job| job.cgroup_limits());
    let within_job = job.map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    // A system that does not tell gives zero.
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0).unwrap_or(u64::MAX);
    Ok(free.min(within_job).min(within_addresses) as f64)
}

/// Even to mesh the section and count its bricks takes some.
pub fn check_room_to_start() -> Result<(), Problem> {
    if addresses_left(OVERHEAD_BYTES as u64) < OVERHEAD_BYTES as u64 {
        let cause = "the limit on this process's memory (ulimit -v or -d) leaves none for bricks; raise it, or use fewer threads";
        return Err(Problem::new(&["slope", "length"], cause));
    }
    Ok(())
}

/// What `ulimit -v` and `ulimit -d` leave a process that has mapped so many bytes.
#[cfg(target_os = "linux")]
fn addresses_left(mapped: u64) -> u64 {
    use rustix::process::{Resource, getrlimit};
    /// The allocator sets so many addresses aside for each thread that is still to start.
    const PER_THREAD: u64 = 70 << 20;
    /// Besides the workers, a job sets its model up on threads of its own.
    const POOLS: u64 = 3;
    let reserved = mapped + PER_THREAD * (1 + POOLS * rayon::current_num_threads() as u64);
    let addresses = getrlimit(Resource::As).current.map(|limit| limit.saturating_sub(reserved));
    addresses.into_iter().chain(getrlimit(Resource::Data).current).min().unwrap_or(u64::MAX)
}

#[cfg(not(target_os = "linux"))]
fn addresses_left(_: u64) -> u64 {
    u64::MAX
}

/// The refusal of a mesh of so many `bricks`. `bytes_of` gives what one of another size would take.
pub fn refusal(
    cause: &str,
    (section, analysis, extrusion): (&SlopeCase, &ElementAnalysis, Extrusion),
    bricks: f64,
    bytes_of: &dyn Fn(Size) -> usize,
) -> Problem {
    let room = available().unwrap_or(f64::INFINITY);
    // Slabs that are shorter than usual are lengthened before anything else is made coarser.
    let usual_length = analysis.element_length.max(2.0 * analysis.element_size);
    let key =
        if usual_length > analysis.element_length { "element_length" } else { "element_size" };
    let bricks = bricks * analysis.element_length / usual_length;
    let coarsest = section.slope.height() / 2.0;
    let mut factor = (bricks / FIRST_TRIED).cbrt().max(1.0);
    let mut advice = "no mesh of this slope would fit, so shorten slope.length".to_string();
    for _ in 0..MOST_TRIED {
        let size = rounded_up(factor * analysis.element_size).min(coarsest);
        let length = rounded_up(factor * usual_length);
        let Ok(mesh) = Mesh::new(&section.slope, size) else { break };
        let counts = slabs::counts(&section.slope, extrusion, size, length);
        let count = mesh.elements.len() as f64 * counts.iter().sum::<f64>();
        let drawn = (count <= MAX_BRICKS / 2.0)
            .then(|| slabs::extrude(section, &mesh, extrusion, &counts).ok());
        let bytes = drawn.flatten().map(|drawn| bytes_of(Size::of(&drawn)) as f64);
        if let Some(bytes) = bytes.filter(|&bytes| bytes <= room) {
            advice = format!(
                "an element_size of {size} and an element_length of {length} would fit, as {count} bricks in {:.2} GB",
                bytes / GIGABYTE
            );
            break;
        }
        // The factor grows as the fourth power of the number of bricks along each side.
        factor *= 1.05 * bytes.map_or(2.0, |bytes| (bytes / room).powf(0.25));
    }
    Problem::new(&["analysis", key], format!("{cause}; {advice}"))
}

/// Rounds up to two significant figures.
fn rounded_up(value: f64) -> f64 {
    let power = value.log10().floor() as i32 - 1;
    format!("{}e{power}", (value / 10f64.powi(power) - 1e-9).ceil()).parse().unwrap_or(value)
}
