"""OpenTURNS' subset simulation drives the model, beside slipfield's own."""

from pathlib import Path

import numpy as np
import openturns as ot

import slipfield

study = Path(__file__).with_name("slope.json")
coarse = {"analysis.element_size": 2, "analysis.mesh_error": False}
model = slipfield.Model(study, coarse)

# A whole block at a time keeps every lane and core busy.
fs = ot.PythonFunction(
    model.dimension, 1, func_sample=lambda normals: model.factor_of_safety(normals)[:, np.newaxis]
)
normals = ot.RandomVector(ot.Normal(model.dimension))
failure = ot.ThresholdEvent(ot.CompositeRandomVector(fs, normals), ot.Less(), 1.0)
subset = ot.SubsetSampling(failure)
subset.setBlockSize(200)
subset.setMaximumOuterSampling(20)
subset.run()
theirs = subset.getResult()
pf, cov = theirs.getProbabilityEstimate(), theirs.getCoefficientOfVariation()
print(f"OpenTURNS: pf = {pf:.2e} with a COV of {cov:.2f}")

by_subset = {"reliability.method": "subset", "reliability.realisations": 4000}
ours = slipfield.run(study, settings=coarse | by_subset, progress=False).points[0]
print(f"slipfield: pf = {ours['pf']:.2e} with a COV of {ours['pf_cov']:.2f}")
