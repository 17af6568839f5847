//! Pictures of a results file, for the report and for notebooks.

use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;
use slipfield_reliability::Counts;
use slipfield_slope::{Point as Position, Slip};
use slipfield_store::{Mode, ResultsReader, Status};

use crate::model::{Engine, Finding, Sampler, Values};
use crate::picture::chart::{Bins, COLOURS, Chart, Mark};
use crate::picture::{Panel, Quantity, Scene};
use crate::study::Point;
use crate::{Error, PointSummary};

/// An open results file.
pub struct Figures {
    file: ResultsReader,
    points: Vec<Point>,
}

/// One of a point's least safe realisations.
#[allow(missing_docs, reason = "as in the results file")]
pub struct Worst {
    pub realisation: u64,
    pub fs: f64,
    pub mode: &'static str,
    /// Depth, entry, exit and area.
    pub slip: Vec<f64>,
}

/// Where a slope slips.
pub struct SlipMap {
    scene: Scene,
    shares: Vec<f32>,
    /// How many realisations it is drawn from.
    pub count: usize,
}

impl Figures {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = ResultsReader::open(path)?;
        Ok(Self {
            points: file
                .manifest
                .points
                .iter()
                .map(|point| Point::stored(point, &[]))
                .collect::<Result<_, _>>()?,
            file,
        })
    }

    /// The resolved study, and the version that ran it.
    pub fn provenance(&self) -> (&Value, &str) {
        (&self.file.manifest.study, &self.file.slipfield_version)
    }

    /// Whether a point has realisations to draw, and whether it has a slope.
    pub fn kind(&self, point: usize) -> [bool; 2] {
        let spec = &self.points[point].spec;
        [spec.reliability.samples() && self.file.counts[point] > 0, spec.slope.is_some()]
    }

    /// The first point's section, if it has one.
    pub fn section(&self) -> Result<Option<String>, Error> {
        let scene = self.scene(0)?;
        scene
            .engine
            .slope()
            .map(|_| Ok(scene.drawing()?.to_svg("", &[Panel::Materials])))
            .transpose()
    }

    /// pf against the swept value that takes the most numbers, with a line for each combination of the others.
    pub fn sweep(summaries: &[PointSummary]) -> Option<String> {
        let numbers = |path: &&String| {
            summaries
                .iter()
                .filter_map(|point| point.parameters.get(*path)?.as_f64().map(f64::to_bits))
                .collect::<std::collections::HashSet<_>>()
                .len()
        };
        let path = summaries
            .iter()
            .flat_map(|point| point.parameters.keys())
            .max_by_key(numbers)
            .filter(|path| numbers(path) > 1)?;
        let mut series: Vec<(String, Vec<(f64, &PointSummary)>)> = Vec::new();
        for (x, point) in summaries
            .iter()
            .filter_map(|point| Some((point.parameters.get(path)?.as_f64()?, point)))
        {
            let others: Vec<String> = point
                .parameters
                .iter()
                .filter(|(other, _)| *other != path)
                .map(|(_, value)| value.to_string().chars().take(16).collect())
                .collect();
            let place =
                series.iter().position(|line| line.0 == others.join(", ")).unwrap_or_else(|| {
                    series.push((others.join(", "), Vec::new()));
                    series.len() - 1
                });
            series[place].1.push((x, point));
        }
        let [least, most] = [f64::min, f64::max].map(|pick| {
            series.iter().flat_map(|line| &line.1).map(|point| point.0).reduce(pick).unwrap_or(0.0)
        });
        let mut chart = Chart {
            logarithmic: [least > 0.0 && most > 20.0 * least, true],
            ..Chart::new(path, "pf with its 95% interval; a triangle is an upper limit")
        };
        for ((name, mut points), colour) in series.into_iter().zip(COLOURS.into_iter().cycle()) {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (seen, unseen): (Vec<_>, Vec<_>) =
                points.into_iter().partition(|(_, point)| point.pf.is_some_and(|pf| pf > 0.0));
            let estimates: Vec<Position> =
                seen.iter().filter_map(|(x, point)| Some([*x, point.pf?])).collect();
            for interval in seen
                .iter()
                .filter_map(|(x, point)| Some(vec![[*x, point.pf_low?], [*x, point.pf_high?]]))
            {
                chart.add(Mark::Line(interval), colour, "");
            }
            chart.add(
                Mark::Arrows(
                    unseen.iter().filter_map(|(x, point)| Some([*x, point.pf_high?])).collect(),
                ),
                colour,
                "",
            );
            chart.add(Mark::Dashed(estimates.clone()), colour, "");
            chart.add(Mark::Dots(estimates), colour, &name);
        }
        Some(Chart::page("pf over the sweep", &[chart]))
    }

    /// The histogram of FS by mode, and pf against the number of realisations.
    pub fn distribution(&self, point: usize) -> Result<String, Error> {
        let (total, mut resolved, mut counts, mut history) =
            (self.file.counts[point], Vec::new(), Counts::default(), Vec::new());
        let mut next_look = 10.0;
        for (record, number) in self.file.records(point, 1).zip(1..) {
            let record = record?;
            resolved.extend(record.fs.is_finite().then_some((record.fs, record.mode)));
            counts.trials += u64::from(record.status != Status::FailsStatically);
            counts.failures += u64::from(record.failed && record.status != Status::FailsStatically);
            if number as f64 >= next_look || number == total {
                history.extend(counts.estimate().map(|estimate| (number as f64, estimate)));
                next_look = 1.04 * number as f64;
            }
        }
        let range = [f64::min, f64::max]
            .map(|pick| resolved.iter().map(|value| value.0).reduce(pick).unwrap_or(1.0));
        let label = if resolved.len() as u64 == total {
            "Realisations".into()
        } else {
            format!("The {} resolved realisations only", resolved.len())
        };
        let (bins, mut histogram) =
            (Bins::new(range, resolved.len()), Chart::new("factor of safety", &label));
        let mut heights = vec![0.0; bins.count];
        for (mode, colour) in Mode::ALL
            .into_iter()
            .cycle()
            .skip(1)
            .zip(COLOURS)
            .filter(|(mode, _)| resolved.iter().any(|value| value.1 == *mode))
        {
            let bottoms = heights.clone();
            resolved
                .iter()
                .filter(|value| value.1 == mode)
                .for_each(|value| heights[bins.of(value.0)] += 1.0);
            let name = if mode == Mode::Unresolved { "" } else { mode.name() };
            histogram.add(
                Mark::Bars(
                    (0..bins.count)
                        .map(|bin| bins.bar(bin, [bottoms[bin], heights[bin]]))
                        .collect(),
                ),
                colour,
                name,
            );
        }
        let mut convergence = Chart {
            logarithmic: [true; 2],
            ..Chart::new("realisations", "pf so far, with its 95% interval")
        };
        let floor = 0.3 / total as f64;
        let edge = |end: usize| {
            history.iter().map(move |(count, estimate)| [*count, estimate.interval[end].max(floor)])
        };
        convergence.add(Mark::Band(edge(0).chain(edge(1).rev()).collect()), COLOURS[0], "");
        convergence.add(
            Mark::Line(
                history
                    .iter()
                    .filter(|(_, estimate)| estimate.pf > 0.0)
                    .map(|(count, estimate)| [*count, estimate.pf])
                    .collect(),
            ),
            COLOURS[0],
            "",
        );
        Ok(Chart::page(
            "The distribution of FS, and the convergence of pf",
            &[histogram, convergence],
        ))
    }

    /// The least safe first.
    pub fn worst(&self, point: usize, count: usize) -> Result<Vec<Worst>, Error> {
        let limit = self.points[point].spec.limit();
        let worst = |(realisation, record): (u64, slipfield_store::Record)| Worst {
            realisation,
            fs: record.fs,
            mode: record.mode.name(),
            slip: record.measures.into_iter().take(4).collect(),
        };
        Ok(self
            .file
            .least_safe(point, count, |fs| limit.safety(fs))?
            .into_iter()
            .map(worst)
            .collect())
    }

    /// Solves again the first `count` realisations, or up to that many of the failures.
    pub fn slip_map(
        &self,
        point: usize,
        count: usize,
        of_failures: bool,
    ) -> Result<SlipMap, Error> {
        if point >= self.points.len() || self.kind(point) != [true; 2] {
            return Err(Error::bad_input(format!(
                "point {point} has no realisations of a slope to map"
            )));
        }
        let (scene, stored) = (self.scene(point)?, &self.points[point]);
        let indices: Vec<u64> = match of_failures {
            true => self
                .file
                .least_safe(point, count, |fs| if fs < 1.0 { 0.0 } else { f64::NAN })?
                .into_iter()
                .map(|failure| failure.0)
                .collect(),
            false => (0..stored.spec.reliability.count()).take(count).collect(),
        };
        let sampler =
            Sampler::new(&stored.spec, &scene.engine).map_err(|problem| stored.error(problem))?;
        let slips_of = |indices: &[u64]| {
            let values: Vec<Values> = indices
                .iter()
                .map(|&index| sampler.realisation(stored.spec.reliability.sampling(), index))
                .collect();
            Ok(scene
                .engine
                .solve_all(&values)
                .map_err(|problem| stored.error(problem))?
                .iter()
                .filter_map(Finding::slip)
                .cloned()
                .collect())
        };
        let slips: Vec<Slip> = indices
            .par_chunks(32)
            .map(slips_of)
            .collect::<Result<Vec<Vec<Slip>>, Error>>()?
            .concat();
        let mesh = scene.drawing()?.mesh;
        let share = |element: usize| {
            let centre = mesh.centre(element);
            let passes = |slip: &&Slip| {
                slip.line
                    .windows(2)
                    .any(|pair| is_near(centre, [pair[0], pair[1]], 0.75 * mesh.element_size))
            };
            slips.iter().filter(passes).count() as f32 / slips.len().max(1) as f32
        };
        Ok(SlipMap {
            shares: (0..mesh.elements.len()).into_par_iter().map(share).collect(),
            count: slips.len(),
            scene,
        })
    }

    fn scene(&self, point: usize) -> Result<Scene, Error> {
        let point = &self.points[point];
        Ok(Scene {
            spec: point.spec.clone(),
            engine: Engine::new(point)?,
            values: Values::mean(&point.spec),
            finding: None,
        })
    }
}

fn is_near([x, y]: Position, [a, b]: [Position; 2], reach: f64) -> bool {
    let (run, rise) = (b[0] - a[0], b[1] - a[1]);
    let share =
        (((x - a[0]) * run + (y - a[1]) * rise) / (run * run + rise * rise)).clamp(0.0, 1.0);
    (x - a[0] - share * run).powi(2) + (y - a[1] - share * rise).powi(2) < reach * reach
}

impl SlipMap {
    /// As a picture.
    pub fn to_svg(&self) -> Result<String, Error> {
        let caption = format!(
            "Where it slips: the share of {} slip surfaces that pass each place",
            self.count
        );
        Ok(self.scene.drawing()?.to_svg(
            "",
            &[Panel::Field(Quantity { caption, values: self.shares.clone(), is_hot: true })],
        ))
    }

    /// For ParaView, as the cell array `slip_share`.
    pub fn to_vtk(&self, xml: bool) -> Result<String, Error> {
        Ok(self.scene.drawing()?.to_vtk(xml, Some(&self.shares)))
    }
}
