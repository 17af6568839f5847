//! What is written to a journal or a results file is what is read back.

use std::path::Path;

use serde_json::json;
use slipfield_outcome::{Mode, Outcome, Status};
use slipfield_store::{
    Entry, Journal, JournalReader, Manifest, MeshTables, PendingFile, PointHeader, PointManifest,
    Proposal, RefinedLimits, ResultsReader, ResultsWriter, Setup, Shard, StoreError,
};

fn manifest() -> Manifest {
    let point = PointManifest {
        parameters: [("field.theta".to_string(), json!(4))].into_iter().collect(),
        study: json!({ "name": "土" }),
        defaults: Some(vec![vec!["analysis".into(), "method".into()]]),
    };
    Manifest {
        format_version: slipfield_store::FORMAT_VERSION,
        study: json!({}),
        shard: Shard::WHOLE,
        numerics_revision: 7,
        points: vec![point],
        tables: Default::default(),
    }
}

fn mesh() -> MeshTables {
    MeshTables {
        slabs: None,
        nodes: (0..8).map(|k| [0.1 * f64::from(k), 4.5e6]).collect(),
        elements: vec![[7, 6, 5, 4, 3, 2, 1, 0]],
        materials: vec![1],
        material_names: vec!["soft clay".into(), "sand".into()],
    }
}

/// Every third is screened, and so has nothing but its bound.
fn outcome(index: u64) -> Outcome {
    let value = 1.0 + index as f64 / 7.0;
    if index.is_multiple_of(3) {
        return Outcome { fs_lower: value, status: Status::Screened, ..Outcome::default() };
    }
    Outcome {
        fs: value,
        fs_lower: 0.9 * value,
        failed: index.is_multiple_of(2),
        status: Status::NotConverged,
        mode: Mode::ALL[index as usize % Mode::ALL.len()],
        iterations: index as u32,
        clipped: 3,
        slip_depth: 2.0 * value,
        entry_x: -value,
        exit_x: 3.0 * value,
        sliding_area: 4.0 * value,
        dissipation_share: vec![0.25, 0.75],
        weight: 1e-9 * value,
        ..Outcome::default()
    }
}

fn proposal() -> Proposal {
    Proposal {
        streams: vec![0, 1 << 32],
        dimensions: vec![9, 1],
        shares: vec![0.5, 0.4],
        spreads: vec![1.0, 2.5],
        lengths: vec![1, 2],
        places: vec![3, 0, 9],
        steps: vec![-600, 1, 512],
    }
}

/// Writes a value as text, in which a NaN equals itself.
fn text(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}

fn entries() -> Vec<Entry> {
    let limits = RefinedLimits { low: vec![1.01], best: vec![1.02], high: vec![1.03] };
    let setup = Setup {
        warning_codes: Vec::new(),
        assumptions: vec!["rests on this".into()],
        extension: Some([0.0, 7.5]),
        element_limits: vec![1.02],
        has_mesh: true,
        warnings: vec!["Take care.".into()],
        pilot_evaluations: 768,
        refined_limits: Some(limits),
    };
    vec![
        Entry::Start { manifest: manifest(), afresh: true },
        Entry::Mesh(mesh()),
        Entry::Setup { point: 0, setup },
        Entry::Outcomes { point: 0, first: 1 << 40, outcomes: (0..5).map(outcome).collect() },
        Entry::Trials { point: 0, outcomes: (0..4).map(|id| (id << 33, outcome(id))).collect() },
        Entry::Proposal { point: 0, proposal: proposal() },
        Entry::Summary { point: 0, summary: json!({ "pf": 0.1 }) },
    ]
}

fn append(path: &Path, entries: &[Entry]) -> Vec<u64> {
    let mut journal = Journal::lock(path).expect("the lock");
    entries.iter().map(|entry| journal.append(entry).expect("room")).collect()
}

fn read_journal(path: &Path) -> Vec<Entry> {
    let mut reader = JournalReader::open(path).expect("a sound start");
    std::iter::from_fn(|| Some(reader.as_mut()?.next_entry()?.1)).collect()
}

#[test]
fn a_journal_cut_at_any_byte_keeps_its_whole_entries_and_carries_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    let journal = folder.path().join("a.h5.journal");
    let offsets = append(&path, &entries());
    assert_eq!(text(read_journal(&path)), text(entries()));
    let bytes = std::fs::read(&journal).unwrap();
    for length in 0..bytes.len() {
        std::fs::write(&journal, &bytes[..length]).unwrap();
        let whole = offsets[1..].iter().filter(|&&end| end <= length as u64).count();
        assert_eq!(text(read_journal(&path)), text(&entries()[..whole]));
        append(&path, &entries()[whole..]);
        assert_eq!(std::fs::read(&journal).unwrap(), bytes);
    }
}

#[test]
fn a_changed_byte_ends_the_journal_at_its_entry() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    let journal = folder.path().join("a.h5.journal");
    let offsets = append(&path, &entries());
    let mut bytes = std::fs::read(&journal).unwrap();
    bytes[offsets[3] as usize + 40] ^= 1;
    std::fs::write(&journal, bytes).unwrap();
    assert_eq!(read_journal(&path).len(), 3);
}

#[test]
fn a_journal_has_one_writer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    let first = Journal::lock(&path).unwrap();
    assert!(matches!(Journal::lock(&path), Err(StoreError::Locked(_))));
    drop(first);
    assert!(Journal::lock(&path).is_ok());
}

#[test]
fn a_results_file_gives_back_its_records_across_chunks() {
    const COUNT: u64 = 40_001;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    let manifest = manifest();
    let mesh = mesh();
    let mut writer = ResultsWriter::create(PendingFile::new(&path).unwrap(), &manifest).unwrap();
    let header = PointHeader {
        is_shaken: false,
        has_survived: false,
        is_solid: false,
        times: None,
        count: COUNT as usize,
        materials: &mesh.material_names,
        setup: None,
        mesh: Some(&mesh),
        proposal: Some(&proposal()),
        numerics_revision: 7,
    };
    let mut point = writer.begin_point(&header).unwrap();
    (0..COUNT).for_each(|index| writer.push(&mut point, index, outcome(index)).unwrap());
    writer.end_point(point, json!({ "pf": 0.25 })).unwrap();
    assert!(!path.exists());
    writer.finish(true).unwrap().commit().unwrap();

    let reader = ResultsReader::open(&path).unwrap();
    assert_eq!((&reader.manifest, reader.complete), (&manifest, true));
    assert_eq!(reader.mesh(0, mesh.material_names.clone()).unwrap(), mesh);
    assert_eq!(reader.proposal(0).unwrap(), Some(proposal()));
    assert_eq!(reader.additions().unwrap(), [""; 0]);
    assert_eq!(reader.points[0].summary["pf"], 0.25);
    let read = reader.outcomes(0, 1).map(|outcome| text(outcome.unwrap()));
    assert!(read.eq((0..COUNT).map(|index| text(outcome(index)))));
    let least = reader.least_safe(0, 3, |fs| fs).unwrap();
    assert_eq!(least.iter().map(|found| found.0).collect::<Vec<_>>(), [1, 2, 4]);
}

#[test]
fn a_file_that_is_given_up_leaves_the_earlier_one_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.h5");
    std::fs::write(&path, "earlier").unwrap();
    drop(ResultsWriter::create(PendingFile::new(&path).unwrap(), &manifest()).unwrap());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
