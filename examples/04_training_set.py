"""A training set of fields, FS and gradients, written in batches; and a baseline to beat."""

from pathlib import Path

import h5py
import numpy as np

import slipfield

COUNT, BATCH = 2000, 500

model = slipfield.Model(Path(__file__).with_name("slope.json"))
with h5py.File("training.h5", "w") as file:
    file["centroids"] = model.centroids
    for name in ("cohesion", "gradient"):
        file.create_dataset(name, (COUNT, len(model.areas)), "f4")
    file.create_dataset("fs", (COUNT,), "f8")
    for start in range(0, COUNT, BATCH):
        rows = slice(start, start + BATCH)
        cohesion = model.soil(model.normals(range(COUNT)[rows]))["cohesion"]
        solved = model.solve(cohesion=cohesion, gradient=True)
        file["cohesion"][rows], file["fs"][rows] = cohesion, solved.fs
        file["gradient"][rows] = solved.gradient["cohesion"]
    fields, fs, gradients = (file[name][:] for name in ("cohesion", "fs", "gradient"))

# In undrained clay each gradient is a mechanism, and the least safe of them comes close to FS.
known, unseen = slice(0, 1500), slice(1500, None)
foretold = (fields[unseen] @ gradients[known].T).min(axis=1)
error = np.abs(foretold / fs[unseen] - 1).mean()
print(f"On unseen fields the baseline errs by {error:.1%} on average")
