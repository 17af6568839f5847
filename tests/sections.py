"""Short ways to write a section, for the tests that need many."""

from conftest import result, save, settings


def section(surface, base, soil, **slope):
    weight, cohesion, angle = soil
    return {
        "slope": {"surface": surface, "base": base, "layers": [{"material": "soil"}], **slope},
        "materials": {
            "soil": {"unit_weight": weight, "cohesion": cohesion, "friction_angle": angle}
        },
        "analysis": {"method": "bishop"},
    }


def fs(study, changes=None):
    return result("fs", save(study), *settings(changes or {}))


def points(xs, ys):
    return [[x, y] for x, y in zip(xs, ys, strict=True)]


DITCH = section(
    points(
        [0, 30, 65, 70, 75, 80, 154, 160, 160.2, 162, 166, 169, 245, 250, 260],
        [9, 9, 2, 2, 2.3, 2, 2, 2, 0.6, 0.6, 2, 2, 1.8, 2.3, 2],
    ),
    -6,
    (18, 3, 26),
)

# A rockfill dam. Its steepest face, the third on the right, sheds its skin first.
BENCHES = points(
    [0, 315.5, 327.6, 386.9, 394.1, 453.4, 460.6, 515, 521.1, 577.9, 585.1, 648],
    [0, 162, 162, 130.6, 130.6, 97.9, 97.9, 65.3, 65.3, 31.4, 31.4, 0],
)
