//! Meshing, which the points of a sweep can often share.

use std::sync::Arc;

use slipfield_lem::Solution;
use slipfield_mesh::{Focus, Grading, Mesh};
use slipfield_slope::Slope;
use slipfield_study::{ElementAnalysis, Problem, SlopeCase};

use super::features::{self, Feature};
use crate::flows::mesh_problem;

/// The most elements of a graded mesh. Its error can then still be measured on one four times as large.
pub const MOST_GRADED: usize = 10_000;
/// The smallest elements are a 64th of the rest. Smaller ones would lose accuracy in `f32`.
const MOST_HALVINGS: u32 = 6;

/// Keeps the latest mesh, for as long as the slope and the sizes stay the same.
#[derive(Default)]
pub struct MeshCache(Option<Meshed>);

struct Meshed {
    slope: Slope,
    element_size: f64,
    /// As it was asked for, which may be finer than the mesh could be.
    grading: Grading,
    mesh: Arc<Mesh>,
}

impl MeshCache {
    /// Without `circles` it is uniform, as it is if no grading keeps within the `most` elements.
    pub(super) fn mesh(
        &mut self,
        section: &SlopeCase,
        analysis: &ElementAnalysis,
        circles: &[Solution],
        most: usize,
    ) -> Result<Arc<Mesh>, Problem> {
        let slope = &section.slope;
        let element_size = analysis.element_size;
        let mut features = features::find(section, circles, element_size);
        if analysis.follows_theta && analysis.extrusion.is_none() {
            features.extend(features::of_fields(section, circles, element_size));
        }
        let floors = features::floors(slope, circles, element_size);
        let seepage = slope.conditions.seepage.as_ref().filter(|_| analysis.is_graded);
        let tips = seepage.map_or(Vec::new(), |seepage| slipfield_seepage::foci(slope, seepage));
        let eased_tips = |easing: u32| {
            let kept = tips.iter().filter(|tip| tip.halvings > easing);
            kept.map(|&tip| Focus { halvings: tip.halvings - easing, ..tip }).collect()
        };
        let eased = |easing: u32| Grading {
            foci: [foci(&features, element_size, easing), eased_tips(easing)].concat(),
            floors: floors.clone(),
        };
        let wanted = eased(0);
        if let Some(latest) = &self.0
            && (latest.element_size, &latest.grading, &latest.slope)
                == (element_size, &wanted, slope)
        {
            return Ok(latest.mesh.clone());
        }
        let mut gradings: Vec<Grading> = (0..=MOST_HALVINGS + 2).map(eased).collect();
        gradings.dedup();
        let mut graded = gradings.into_iter().filter(|grading| *grading != Grading::default());
        let graded =
            graded.find_map(|grading| Mesh::graded(slope, element_size, &grading, most).ok());
        let mesh = graded.map_or_else(|| Mesh::new(slope, element_size), Ok);
        let mesh = Arc::new(mesh.map_err(|error| mesh_problem(section, &error))?);
        self.0 = Some(Meshed {
            slope: slope.clone(),
            element_size,
            grading: wanted,
            mesh: mesh.clone(),
        });
        Ok(mesh)
    }
}

/// Each step of `easing` doubles some sizes: twice those of the lesser features, and then all.
fn foci(features: &[Feature], element_size: f64, easing: u32) -> Vec<Focus> {
    let foci = |feature: &Feature| {
        let wanted = ((element_size / feature.size).log2().round() as u32).min(MOST_HALVINGS);
        let halvings = wanted.saturating_sub(if feature.is_critical {
            easing.saturating_sub(2)
        } else {
            easing
        });
        let rectangles = feature.rectangles.iter().filter(|_| halvings > 0);
        rectangles.map(|&corners| Focus { corners, halvings }).collect::<Vec<_>>()
    };
    joined(features.iter().flat_map(foci).collect())
}

/// Makes one of each stack of like foci, such as thin beds give. The mesher asks every focus about every point.
fn joined(mut foci: Vec<Focus>) -> Vec<Focus> {
    let stack = |focus: &Focus| (focus.halvings, focus.corners.map(|[x, _]| x.to_bits()));
    foci.sort_by(|a, b| stack(a).cmp(&stack(b)).then(a.corners[0][1].total_cmp(&b.corners[0][1])));
    foci.dedup_by(|upper, lower| {
        let touches = stack(upper) == stack(lower) && upper.corners[0][1] <= lower.corners[1][1];
        if touches {
            lower.corners[1][1] = lower.corners[1][1].max(upper.corners[1][1]);
        }
        touches
    });
    foci
}
