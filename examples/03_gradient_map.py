"""Where strength matters: the gradient of FS, which comes with the solve."""

from pathlib import Path

import numpy as np
from matplotlib import pyplot

import slipfield

model = slipfield.Model(Path(__file__).with_name("slope.json"))
soil = model.soil(model.normals(range(300)))
solved = model.solve(cohesion=soil["cohesion"], gradient=True)
rise = solved.gradient["cohesion"]

# Undrained FS is in proportion to strength, so these sums give it back.
print(f"FS = {solved.fs[0]:.3f}, and from its gradient {np.dot(rise[0], soil['cohesion'][0]):.3f}")

figure, axes = pyplot.subplots(2, figsize=(8, 4.5), layout="constrained")
maps = {"One realisation": rise[0], "The mean of 300": rise.mean(axis=0)}
for ax, (title, values) in zip(axes, maps.items(), strict=True):
    slipfield.plot.field(model, values / model.areas, "FS per kPa and m²", ax=ax, cmap="YlOrRd")
    ax.set_title(title)
figure.savefig("gradient-map.png")
