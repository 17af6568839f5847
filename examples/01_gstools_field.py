"""A field from GSTools on slipfield's mesh: bedding that dips out of the slope."""

from pathlib import Path

import gstools
import numpy as np
from matplotlib import pyplot

import slipfield

model = slipfield.Model(Path(__file__).with_name("slope.json"))

# The logarithm of a strength whose mean is 38 kPa and whose COV is 0.3.
variance = np.log(1 + 0.3**2)
bedding = gstools.Matern(dim=2, var=variance, len_scale=[15, 1.5], angles=np.radians(-15), nu=1.5)
field = gstools.SRF(bedding, mean=np.log(38) - variance / 2, mode_no=300)
# Values at the centroids stand for the elements while the field is smooth across each one.
cohesion = np.exp([field(model.centroids.T, seed=seed) for seed in range(100)])

solved = model.solve(cohesion=cohesion, mechanisms=True)
worst = solved.fs.argmin()
print(f"FS has a mean of {solved.fs.mean():.2f} and an sd of {solved.fs.std():.2f}")

figure, (above, below) = pyplot.subplots(2, figsize=(8, 4.5), layout="constrained")
slipfield.plot.field(model, cohesion[worst], "cohesion", ax=above)
above.set_title(f"The least safe of 100: FS = {solved.fs[worst]:.2f}")
assert solved.dissipation is not None
work = solved.dissipation[worst] / model.areas
slipfield.plot.field(model, work, "share of work per m²", ax=below, cmap="YlOrRd")
figure.savefig("gstools-field.png")
